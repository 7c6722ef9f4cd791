//! The tests on 64-bit ARM, under emulation.

use anyhow::{Context, Result};

use crate::builds::KERNEL_TESTS;
use crate::shell::{Run, cargo, command, target};

const TARGET: &str = "aarch64-unknown-linux-gnu";
const NEEDS: &str = "this needs Debian's qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross, \
    and where rustup cannot add the target, Debian's rustc-web, cargo-web and rust-web-src";

pub(crate) fn run() -> Result<()> {
    let has_target = command("rustup", "target add").arg(TARGET).run().is_ok();
    let test = |selection: &str| {
        let mut test = if has_target {
            cargo("test")
        } else {
            let mut debian = command("/usr/bin/cargo", "test -Zbuild-std");
            debian.env("RUSTC", "/usr/bin/rustc").env("RUSTC_BOOTSTRAP", "1");
            debian
        };
        test.args(["--target", TARGET])
            .args(selection.split_whitespace())
            .env("CARGO_TARGET_DIR", target().join("cross"))
            .env("CARGO_PROFILE_DEV_DEBUG", "false")
            .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
            .env(
                "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER",
                "qemu-aarch64 -L /usr/aarch64-linux-gnu",
            )
            .run()
            .context(NEEDS)
    };
    KERNEL_TESTS.into_iter().try_for_each(test)
}
