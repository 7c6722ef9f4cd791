//! The other ways to build the crates. Each compiles much of the workspace again, so CI leaves them out.

use std::path::Path;

use anyhow::{Context, Result};

use crate::shell::{Run, cargo, command, conda, root, target};

const WASM: &str = "wasm32-unknown-unknown";

/// Lints each feature alone, and tests with the feature `arbitrary-precision`.
pub(crate) fn features() -> Result<()> {
    for features in [
        "",
        "cel",
        "json-schema",
        "json5",
        "jsonc",
        "jtd",
        "kubernetes",
        "medea",
        "openapi",
        "telepact",
        "telepact-binary",
        "telepact-reqwest",
        "telepact-sdk",
        "telepact-tower",
        "teleport",
        "toml",
        "yaml",
    ] {
        cargo("clippy -p schemaglot --no-default-features --features")
            .args([features, "--", "-D", "warnings"])
            .run()?;
    }
    for features in ["", "binary", "client", "http", "mock", "reqwest"] {
        cargo("clippy -p schemaglot-telepact-sdk --no-default-features --features")
            .args([features, "--", "-D", "warnings"])
            .run()?;
    }
    // Its other features only pass on to those of the facade.
    for features in ["", "json-schema", "medea", "telepact"] {
        cargo("clippy -p schemaglot-codegen --no-default-features --features")
            .args([features, "--", "-D", "warnings"])
            .run()?;
    }
    cargo("test --workspace --test it --features arbitrary-precision -- typed serde_oracle native")
        .run()
}

/// The tests that depend on the kernels: those of the libraries, and a part of `it`.
pub(crate) const KERNEL_TESTS: [&str; 2] = [
    "--workspace --lib",
    "--workspace --test it -- json:: limits:: native:: shortcuts:: tags:: typed:: \
     properties::every_path properties::logic_agrees properties::reads_of properties::documents_of",
];

/// Those again, with no vector instructions.
pub(crate) fn portable() -> Result<()> {
    KERNEL_TESTS.into_iter().try_for_each(|selection| {
        cargo("test")
            .args(selection.split_whitespace())
            .env("RUSTC_WORKSPACE_WRAPPER", root().join("xtask/portable-rustc"))
            .run()
    })
}

/// Checks the libraries for WebAssembly, with the Rust of conda-forge if this one lacks the target.
pub(crate) fn wasm() -> Result<()> {
    // These depend on every other library. The HTTP transport needs sockets, so it is left out.
    let mut check = cargo(
        "check -p schemaglot-check -p schemaglot-codegen -p schemaglot-telepact-sdk -p schemaglot",
    );
    check.args(["--features", "schemaglot/render", "--target", WASM]);
    let library = command("rustc", "--print target-libdir --target").arg(WASM).read()?;
    if !Path::new(library.trim()).is_dir() {
        let version = env!("CARGO_PKG_RUST_VERSION");
        let packages = [&*format!("rust>={version}"), &format!("rust-std-{WASM}>={version}")];
        let programs = conda("wasm-rust", &packages)
            .with_context(|| format!("run `rustup target add {WASM}`, or install micromamba"))?;
        check.env("RUSTC", programs.join("rustc")).env("CARGO_TARGET_DIR", target().join("wasm"));
    }
    check.run()
}
