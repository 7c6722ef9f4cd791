//! Building the packages, and using them as others would.

mod python;

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::shell::{Run, cargo, command, outside_target, root, target};

/// For each kind of user: the crate, and the example schema and document.
const USERS: [(&str, &str, &str); 6] = [
    ("schemaglot", "order.medea", "bad-order.json"),
    ("schemaglot-json-schema", "service.schema.json", "service.json"),
    ("schemaglot-jtd", "todo.jtd.json", "todo.json"),
    ("schemaglot-medea", "order.medea", "bad-order.json"),
    ("schemaglot-telepact", "library.telepact.yaml", "search.json"),
    ("schemaglot-teleport", "todo.teleport.json", "todo.json"),
];

const PROGRAM: &str = r#"
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let args: Vec<String> = std::env::args().collect();
    let validator = CRATE::Validator::new(&CRATE::load(&args[1])?)?;
    print!("{}", validator.validate(&std::fs::read(&args[2])?).unwrap_err().violations().len());
    Ok(())
}
"#;

pub(crate) fn run() -> Result<()> {
    crate::builds::wasm()?;
    crate::editors::pack()?;
    let outside = tempfile::tempdir()?;
    let outside = outside.path();
    fs::copy(root().join("rust-toolchain.toml"), outside.join("rust-toolchain.toml"))?;

    // The crates are on no registry, so each unpacked package stands in for its release.
    let patches = unpack(outside)?;
    let config = outside.join("patches.toml");
    fs::write(&config, format!("[patch.crates-io]\n{patches}"))?;
    let from_packages = |args: &str| {
        let mut command = cargo_in(outside, args);
        command.arg("--config").arg(&config);
        command
    };
    let version = version()?;
    let cli = outside.join(format!("schemaglot-cli-{version}"));
    install(from_packages("install").arg("--path").arg(cli), &outside.join("from-packages"))?;
    for user in USERS {
        depend(outside, user, &format!("version = {version:?}"), from_packages)?;
    }

    let url = format!("file://{}", root().display());
    install(
        cargo_in(outside, "install --locked schemaglot-cli --git").arg(&url),
        &outside.join("from-git"),
    )?;
    depend(outside, USERS[0], &format!("git = {url:?}"), |args| cargo_in(outside, args))?;
    python::check(outside, &url)?;
    println!("The packages and the git repository both work from outside the checkout.");
    Ok(())
}

fn cargo_in(directory: &Path, args: &str) -> Command {
    let mut command = cargo(args);
    command.current_dir(directory).env("CARGO_TARGET_DIR", outside_target());
    command
}

fn version() -> Result<String> {
    Ok(cargo("pkgid -p schemaglot")
        .read()?
        .trim()
        .rsplit(['#', '@'])
        .next()
        .unwrap_or_default()
        .to_owned())
}

/// Unpacks every package into `directory`, and gives the lines of a `[patch]` table for them.
fn unpack(directory: &Path) -> Result<String> {
    cargo(
        "package --workspace --exclude xtask --exclude schemaglot-python --exclude schemaglot-tests --exclude schemaglot-test-kit --no-verify --allow-dirty",
    )
    .run()?;
    let (version, mut patches) = (version()?, String::new());
    for entry in fs::read_dir(root().join("crates"))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name == "schemaglot-python" {
            continue;
        }
        let package = format!("{name}-{version}");
        command("tar", "-xzf")
            .arg(target().join(format!("package/{package}.crate")))
            .current_dir(directory)
            .run()?;
        let unpacked = directory.join(package);
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            ensure!(unpacked.join(file).is_file(), "{name} has no {file}");
        }
        if name != "schemaglot-cli" {
            patches += &format!("{name} = {{ path = {unpacked:?} }}\n");
        }
    }
    Ok(patches)
}

fn example(name: &str) -> std::path::PathBuf {
    root().join("docs/examples").join(name)
}

fn install(cargo_install: &mut Command, prefix: &Path) -> Result<()> {
    cargo_install.args(["--debug", "--quiet", "--root"]).arg(prefix).run()?;
    Command::new(prefix.join("bin/schemaglot"))
        .arg("validate")
        .args(["order.medea", "order.json"].map(example))
        .run()
}

/// Builds and runs a program that has one dependency, and looks at what that brings with it.
fn depend(
    outside: &Path,
    (name, schema, document): (&str, &str, &str),
    source: &str,
    cargo: impl Fn(&str) -> Command,
) -> Result<()> {
    let project = tempfile::tempdir_in(outside)?;
    let project = project.path();
    let features = if name == "schemaglot-json-schema" { r#"["read"]"# } else { "[]" };
    fs::write(
        project.join("Cargo.toml"),
        format!(
            "[package]\nname = \"user\"\nedition = \"2024\"\n\n[dependencies.{name}]\n{source}\nfeatures = {features}\n"
        ),
    )?;
    fs::create_dir(project.join("src"))?;
    fs::write(project.join("src/main.rs"), PROGRAM.replace("CRATE", &name.replace('-', "_")))?;
    let errors = cargo("run --quiet")
        .arg("--")
        .args([schema, document].map(example))
        .current_dir(project)
        .read()?;
    ensure!(errors == "1", "{name} found {errors} errors in {document}, which has one");

    let tree = cargo("tree --quiet --prefix none").current_dir(project).read()?;
    let other_dialects =
        USERS.iter().map(|user| user.0).filter(|&other| name != "schemaglot" && other != name);
    for unwanted in other_dialects.chain([
        "clap",
        "indicatif",
        "flate2",
        "annotate-snippets",
        "axum",
        "tokio",
        "rmp",
        "ureq",
    ]) {
        ensure!(
            !tree.lines().any(|line| line.split(' ').next() == Some(unwanted)),
            "{name} brings in {unwanted}"
        );
    }
    Ok(())
}
