//! Every check that CI runs.

use anyhow::Result;

use crate::shell::{Run, cargo, command, root, target};
use crate::{new_dialect, release};

pub(crate) fn run() -> Result<()> {
    for manifest in ["Cargo.toml", "bench/Cargo.toml", "fuzz/Cargo.toml"] {
        cargo("fmt --check --all --manifest-path").arg(manifest).run()?;
    }
    cargo("check --locked --workspace").run()?;
    cargo("clippy --workspace --all-targets --all-features -- -D warnings").run()?;
    for manifest in ["bench/Cargo.toml", "fuzz/Cargo.toml"] {
        cargo("clippy --locked --target-dir")
            .arg(target())
            .args(["--manifest-path", manifest, "--", "-D", "warnings"])
            .run()?;
    }
    for features in ["", "jsonc", "medea", "telepact", "teleport", "toml", "yaml"] {
        cargo("clippy -p schemaglot --no-default-features --features")
            .args([features, "--", "-D", "warnings"])
            .run()?;
    }
    cargo("doc --workspace --no-deps --all-features").env("RUSTDOCFLAGS", "-D warnings").run()?;

    cargo("test --workspace").run()?;
    for example in ["color", "nullable", "model"] {
        cargo("run -q --example").arg(example).run()?;
    }
    cargo("test --workspace --test it --features arbitrary-precision -- typed serde_oracle native")
        .run()?;
    corpora()?;
    release::check()?;
    portable()?;
    new_dialect::check()
}

/// The corpora are not part of the repository, so they run only where they are at hand.
fn corpora() -> Result<()> {
    let runner = root().join("../shared/corpora/run");
    if !runner.exists() {
        return Ok(());
    }
    command("python3", "").arg(&runner).arg(target().join("debug/schemaglot-under-test")).run()?;
    cargo("test --workspace --test it -- --ignored --nocapture corpora")
        .env("SCHEMAGLOT_CORPORA", runner.with_file_name(""))
        .run()
}

/// The tests again, with no vector instructions.
fn portable() -> Result<()> {
    cargo("test --workspace --tests")
        .env("RUSTFLAGS", "--cfg schemaglot_portable")
        .env("CARGO_TARGET_DIR", target().join("portable"))
        .run()
}
