//! Holding the dialect `kubernetes` to a real API server.

use anyhow::{Context, Result};

use crate::shell::{Run, command, conda, corpora, release_binary};

pub(crate) fn check(seed: u64) -> Result<()> {
    let corpora = corpora().context("this needs the corpora, for their definitions")?;
    let programs = conda("kubernetes", &["kubernetes-server=1.34", "etcd"])?;
    command("python3", "xtask/kubernetes/agree.py")
        .args([release_binary()?, programs, corpora])
        .arg(seed.to_string())
        .run()
}
