//! A progress bar that appears on a terminal once a run has lasted.

use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);
const WITH_TOTAL: &str =
    "{wide_bar} {decimal_bytes}/{decimal_total_bytes}, {decimal_bytes_per_sec}, {eta} left";
const WITHOUT_TOTAL: &str = "{spinner} {decimal_bytes}, {decimal_bytes_per_sec}";

pub(crate) struct Progress(Option<ProgressBar>);

impl Progress {
    pub(crate) fn new(total: Option<u64>, is_quiet: bool) -> Self {
        Self((!is_quiet && io::stderr().is_terminal()).then(|| {
            let style = ProgressStyle::with_template(if total.is_some() {
                WITH_TOTAL
            } else {
                WITHOUT_TOTAL
            });
            ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
                .with_style(style.expect("the templates are well formed"))
        }))
    }

    pub(crate) fn advance(&self, bytes: u64) {
        let Some(bar) = &self.0 else { return };
        if bar.is_hidden() && bar.elapsed() > DELAY {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.inc(bytes);
    }

    /// Takes the bar off the screen while `print` runs.
    pub(crate) fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(bar) if !bar.is_hidden() => bar.suspend(print),
            _ => print(),
        }
    }

    /// Takes the bar off the screen for good.
    pub(crate) fn finish(&self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.finish();
    }
}
