//! The checks that CI runs.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::shell::{Run, cargo, command, corpora, path_with, python_with, target};
use crate::{editors, guides, interop, new_dialect, python, release};

/// The groups of scenarios that the command passes.
const SCENARIOS: [&str; 14] = [
    "apis",
    "blame",
    "catalogs",
    "compare",
    "data",
    "defaults",
    "files",
    "limits",
    "manifests",
    "openapi",
    "python",
    "repository",
    "silence",
    "stored",
];

const PYTHON_PACKAGES: [&str; 9] = [
    "jsonschema==4.26.0",
    "openapi-schema-validator",
    "corvus-json-schema-rs",
    python::PRE_COMMIT,
    "ruff==0.17.8",
    "teleport",
    "types-jsonschema",
    "types-PyYAML",
    interop::PACKAGE,
];
const TYPED_PYTHON: [&str; 15] = [
    "bench/growth.py",
    "bench/growth_inputs.py",
    "bench/python_module.py",
    "bench/telepact_peer.py",
    "xtask/api_edits.py",
    "xtask/bundles.py",
    "xtask/catalog.py",
    "xtask/edits.py",
    "xtask/hooks.py",
    "xtask/kubernetes/agree.py",
    "xtask/kubernetes/probes.py",
    "xtask/kubernetes/server.py",
    "xtask/openapi.py",
    "xtask/repository.py",
    "xtask/telepact_calls.py",
];

pub(crate) fn run() -> Result<()> {
    for manifest in ["Cargo.toml", "bench/Cargo.toml", "fuzz/Cargo.toml"] {
        cargo("fmt --check --all --manifest-path").arg(manifest).run()?;
    }
    let python = &python_with(&[&PYTHON_PACKAGES[..], &python::PACKAGES].concat())?;
    check_python(python)?;
    editors::lint()?;
    cargo("clippy --locked --workspace --all-targets --all-features -- -D warnings").run()?;
    for manifest in ["bench/Cargo.toml", "fuzz/Cargo.toml"] {
        cargo("clippy --locked --all-features --target-dir")
            .arg(target())
            .args(["--manifest-path", manifest, "--", "-D", "warnings"])
            .run()?;
    }
    cargo("doc --workspace --no-deps --all-features").env("RUSTDOCFLAGS", "-D warnings").run()?;

    cargo("test --workspace").run()?;
    for example in ["color", "nullable", "model"] {
        cargo("run -q --example").arg(example).run()?;
    }
    command(python, "xtask/hooks.py").arg(target().join("debug/schemaglot-under-test")).run()?;
    command(python, "xtask/catalog.py").arg(target().join("debug/schemaglot-under-test")).run()?;
    python::check(python)?;
    corpora().map_or(Ok(()), |it| run_corpora(&it, python))?;
    guides::check()?;
    release::check(python)?;
    generated(Some(20))?;
    new_dialect::check()
}

fn check_python(python: &str) -> Result<()> {
    command(python, "-m ruff check --no-cache bench xtask crates/schemaglot-python").run()?;
    command(python, "-m mypy --strict --cache-dir")
        .arg(target().join("mypy"))
        .args(TYPED_PYTHON)
        .env("MYPYPATH", "crates/schemaglot-python/python")
        .run()
}

fn run_corpora(folder: &Path, python: &str) -> Result<()> {
    let runner = || {
        let mut runner = command("python3", "");
        runner.args([folder.join("run"), target().join("debug/schemaglot-under-test")]);
        runner
    };
    runner().run()?;
    runner()
        .args(
            [
                "jtd/suite.jsonl",
                "json-schema/suite.jsonl",
                "json-schema/schemastore.jsonl",
                "kubernetes/built-in.jsonl",
                "kubernetes/real.jsonl",
                "kubernetes/rules.jsonl",
                "notations/json5.jsonl",
                "notations/toml.jsonl",
                "notations/yaml.jsonl",
            ]
            .map(|it| folder.join(it)),
        )
        .run()?;
    let binary = target().join("debug/schemaglot-under-test");
    command("python3", "").arg(folder.join("json-schema/blame")).arg(&binary).run()?;
    command("python3", "")
        .arg(folder.with_file_name("scenarios").join("run"))
        .arg(&binary)
        .args(SCENARIOS)
        .env("PATH", path_with(python)?)
        .run()?;
    mock_tables(folder, &binary)?;
    command(python, "xtask/bundles.py").args([&binary, folder]).run()?;
    command(python, "xtask/repository.py")
        .args([&binary, &folder.join("json-schema/schemastore.jsonl")])
        .run()?;
    command(python, "xtask/edits.py")
        .args([&binary, &folder.join("json-schema/schemastore.jsonl")])
        .arg("100")
        .run()?;
    command(python, "xtask/api_edits.py")
        .arg(&binary)
        .arg("20")
        .arg(folder.join("openapi/twilio_messaging_v1.yaml"))
        .run()?;
    command(python, "xtask/openapi.py")
        .arg(&binary)
        .arg("5")
        .arg(folder.join("openapi/twilio_messaging_v1.yaml"))
        .run()?;
    cargo("test --workspace --test it -- --ignored --nocapture annotations:: corpora:: incremental:: stable_names:: tables::")
        .env("SCHEMAGLOT_CORPORA", folder)
        .run()
}

/// Upstream's tables over HTTP. Two groups expect its own random values, which ours need not be.
/// The test `tables` checks that ours are valid.
fn mock_tables(folder: &Path, binary: &Path) -> Result<()> {
    const GENERATED: [&str; 2] = ["  generation: ", "  resultSuppliesMissingRequiredFields: "];
    let output =
        command("python3", "").arg(folder.join("telepact-sdk/run")).arg(binary).output()?;
    let text = String::from_utf8_lossy(&output.stdout);
    let generated =
        text.lines().filter(|line| GENERATED.iter().any(|it| line.starts_with(it))).count();
    let total = text.lines().last().unwrap_or_default();
    ensure!(
        total.ends_with(&format!(" passed, {generated} failed")),
        "the mock fails its tables:\n{text}{}",
        String::from_utf8_lossy(&output.stderr)
    );
    println!("The mock's tables: {total}, each for its generated values");
    Ok(())
}

pub(crate) fn generated(schemas: Option<usize>) -> Result<()> {
    cargo("test --workspace --test it -- --ignored --nocapture generated::")
        .envs(corpora().map(|it| ("SCHEMAGLOT_CORPORA", it)))
        .envs(schemas.map(|it| ("SCHEMAGLOT_SCHEMAS", it.to_string())))
        .run()
}

pub(crate) fn patterns(thousands: u32) -> Result<()> {
    // Without optimisation, reaching a step limit takes seconds.
    let optimised = ["schemaglot-json-schema", "regex-automata", "regex-syntax"]
        .map(|it| format!("--config=profile.dev.package.{it}.opt-level=3"));
    cargo("test")
        .args(optimised)
        .args("--workspace --test it -- --ignored --nocapture patterns::".split(' '))
        .env("SCHEMAGLOT_EFFORT", thousands.to_string())
        .run()
}
