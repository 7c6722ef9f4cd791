//! Running the fuzz targets.

use std::fs;

use anyhow::Result;
use clap::ValueEnum;

use crate::shell::{Run, cargo, root, target};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The targets to run, one after another [default: all]
    #[arg(value_enum)]
    targets: Vec<Target>,
    /// How long to run each
    #[arg(long, default_value_t = 600)]
    seconds: u32,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Target {
    Binary,
    Engine,
    JsonSchema,
    Json5,
    Jsonc,
    Jtd,
    Medea,
    Patterns,
    Telepact,
    Teleport,
    Toml,
    Yaml,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    for fuzzed in if args.targets.is_empty() { Target::value_variants() } else { &args.targets } {
        let name = fuzzed.to_possible_value().expect("none is skipped").get_name().to_owned();
        let corpus = root().join("fuzz/corpus").join(&name);
        fs::create_dir_all(&corpus)?;
        // The only unsafe code takes whole blocks by reference, so a sanitizer would only slow it.
        // Without one, the stable toolchain will do.
        cargo("fuzz run --sanitizer none --debug-assertions --target-dir")
            .arg(target().join("fuzz"))
            .args([name.as_ref(), corpus.as_os_str(), "docs/examples".as_ref()])
            .args([
                "--",
                "-dict=fuzz/words.dict",
                "-max_len=2048",
                "-timeout=20",
                "-verbosity=0",
                "-print_final_stats=1",
            ])
            .arg(format!("-max_total_time={}", args.seconds))
            .run()?;
    }
    Ok(())
}
