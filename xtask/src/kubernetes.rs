//! Holding the dialect `kubernetes` to a real API server.

use anyhow::{Context, Result};

use crate::shell::{Run, command, corpora, release_binary, target};

pub(crate) fn check(seed: u64) -> Result<()> {
    let corpora = corpora().context("this needs the corpora, for their definitions")?;
    let prefix = target().join("kubernetes");
    if !prefix.join("bin/kube-apiserver").exists() {
        command("micromamba", "create --yes --quiet --channel conda-forge --prefix")
            .arg(&prefix)
            .args(["kubernetes-server=1.34", "etcd"])
            .run()?;
    }
    command("python3", "xtask/kubernetes/agree.py")
        .args([release_binary()?, prefix.join("bin"), corpora])
        .arg(seed.to_string())
        .run()
}
