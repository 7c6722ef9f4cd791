//! The project's own tasks. Run `cargo xtask --help`.

mod builds;
mod ci;
mod cross;
mod editors;
mod fuzz;
mod guides;
mod interop;
mod kubernetes;
mod new_dialect;
mod package;
mod python;
mod release;
mod shell;

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;

use shell::{Run, cargo, root, target};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the checks that CI runs
    Ci,
    /// Run the examples of the last release's manual against today's code
    Release,
    /// Run the benchmark. Pass --help for its options
    #[command(disable_help_flag = true)]
    Bench {
        #[arg(allow_hyphen_values = true)]
        args: Vec<OsString>,
    },
    /// Measure how the command's time and memory grow when each kind of input grows tenfold
    Growth {
        /// Only the rows whose table and name have one of these
        words: Vec<String>,
    },
    /// Run the tests of the scanner and the engine on 64-bit ARM, under emulation
    Cross,
    /// Use the language server in Neovim and in code-server, which it installs under target/, and take the README's picture
    Editors {
        /// The browser
        #[arg(long, default_value = "/usr/bin/chromium")]
        chromium: PathBuf,
        /// A command named schemaglot [default: a new release build]
        #[arg(long)]
        binary: Option<PathBuf>,
    },
    /// Lint each feature alone, and test with the feature `arbitrary-precision`
    Features,
    /// Run the tests of the scanner and the engine with no vector instructions
    Portable,
    /// Check that the libraries compile for WebAssembly
    Wasm,
    /// Run the fuzz targets. It needs cargo-fuzz
    Fuzz(fuzz::Args),
    /// Build the code that is generated for many schemas, and put their documents through it
    Generated {
        /// Take a seeded part of this many schemas [default: all]
        #[arg(long)]
        schemas: Option<usize>,
    },
    /// Follow the tutorial and the guide to a service, and compare what their commands print
    Guides,
    /// Check the Telepact server, mock and client against the Python package, which it installs under target/
    Interop,
    /// Compare verdicts and speed with a Kubernetes API server on loopback, which it installs under target/
    Kubernetes {
        /// Which manifests are made
        #[arg(long, default_value_t = 1)]
        seed: u64,
    },
    /// Build the crates and the Python package, and use them and the git repository from outside the checkout
    Package,
    /// Build the Python wheel, install it under target/, and run its tests and the checks of its types
    Python,
    /// Compare the verdicts of random patterns with those of `node`, which must be on the PATH
    Patterns {
        /// How many thousand patterns
        #[arg(long, default_value_t = 100)]
        thousands: u32,
    },
    /// Write a small working dialect crate in crates/
    NewDialect {
        /// Its id, in lower-case letters, digits and hyphens
        name: String,
    },
    /// Run the Spark recipe in local mode. It needs Java, and pyspark for the Python in $PYTHON
    Spark,
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Ci => ci::run(),
        Task::Growth { words } => shell::command("python3", "bench/growth.py")
            .arg(shell::release_binary()?)
            .args(words)
            .run(),
        Task::Bench { args } => {
            let binary = shell::release_binary()?;
            let data = args.iter().skip_while(|it| *it != "--data").nth(1);
            let data = data.map(std::path::absolute).transpose()?;
            // Without the Python package, its column is left out.
            let python = shell::python_with(&[interop::PACKAGE]).ok();
            // Paths among the arguments are the caller's.
            let bench = |features: &str| {
                cargo("run --release --features")
                    .args([features, "--manifest-path"])
                    .arg(root().join("bench/Cargo.toml"))
                    .arg("--target-dir")
                    .arg(target().join("bench"))
                    .args(["--", "--command"])
                    .arg(&binary)
                    .args(&args)
                    .envs(data.iter().map(|it| ("BENCH_DATA", it)))
                    .envs(python.iter().map(|it| ("BENCH_PYTHON", it)))
                    .current_dir(std::env::current_dir()?)
                    .run()
            };
            bench("")?;
            if data.as_ref().is_some_and(|it| it.join("configs").is_dir()) {
                bench("corvus")
            } else {
                Ok(())
            }
        }
        Task::Release => {
            let python = shell::python_with(&python::PACKAGES)?;
            python::install(&python)?;
            guides::build_command()?;
            release::check(&python)
        }
        Task::Cross => cross::run(),
        Task::Editors { chromium, binary } => editors::check(chromium, binary),
        Task::Features => builds::features(),
        Task::Portable => builds::portable(),
        Task::Wasm => builds::wasm(),
        Task::Fuzz(args) => fuzz::run(&args),
        Task::Generated { schemas } => ci::generated(schemas),
        Task::Guides => guides::check(),
        Task::Interop => interop::run(),
        Task::Kubernetes { seed } => kubernetes::check(seed),
        Task::Package => package::run(),
        Task::Python => python::check(&shell::python_with(&python::PACKAGES)?),
        Task::Patterns { thousands } => ci::patterns(thousands),
        Task::NewDialect { name } => {
            new_dialect::write(root(), &name).map(|path| println!("wrote {}", path.display()))
        }
        Task::Spark => {
            let python = std::env::var("PYTHON").unwrap_or_else(|_| "python3".to_owned());
            shell::command(&python, "xtask/spark_check.py").arg(shell::release_binary()?).run()
        }
    }
}
