//! Following the tutorial and the guide as a reader does, in a folder outside the checkout.
//!
//! A code block with `file=PATH` after its language is saved there. In a `console` block, each `$` line
//! is run by the shell and must print the lines after it, in which `...` stands for any text. A command
//! that ends with `&` is left running until the page ends.

use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::shell::{Run, cargo, outside_target, root, target};

pub(crate) const PAGES: [&str; 2] = ["docs/tutorial.md", "docs/service.md"];

/// The tests have built it already, if they have been run.
pub(crate) fn build_command() -> Result<()> {
    cargo("test --workspace --test it --no-run").run()
}

pub(crate) fn check() -> Result<()> {
    build_command()?;
    for page in PAGES {
        Desk::new()?
            .follow(&fs::read_to_string(root().join(page))?, Match::Text)
            .with_context(|| format!("{page} does not work as it is written"))?;
        println!("{page} works as it is written.");
    }
    Ok(())
}

/// The label and the content of each code block.
pub(crate) fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    // Every other piece between fences is a block.
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

/// How closely a command must print what its page shows.
#[derive(Clone, Copy)]
pub(crate) enum Match {
    Text,
    /// Messages may have been reworded since the page was written.
    Codes,
}

impl Match {
    fn holds(self, shown: &str, printed: &str) -> bool {
        matches(shown, printed) || matches!(self, Self::Codes) && has_codes_of(shown, printed)
    }
}

/// Whether two outputs have the same kinds of error, and the same last line unless `shown` cuts that.
fn has_codes_of(shown: &str, printed: &str) -> bool {
    fn errors(text: &str) -> Vec<&str> {
        text.lines().filter_map(|line| line.strip_prefix("error")?.split(':').next()).collect()
    }
    let [last_shown, last_printed] = [shown, printed].map(|it| it.lines().last().unwrap_or(""));
    errors(shown) == errors(printed) && matches(last_shown, last_printed)
}

/// Whether `printed` is `shown`, with any text in the place of each `...`.
fn matches(shown: &str, printed: &str) -> bool {
    let Some((start, later)) = shown.split_once("...") else { return shown == printed };
    let Some(rest) = printed.strip_prefix(start) else { return false };
    (0..=rest.len()).filter_map(|at| rest.get(at..)).any(|tail| matches(later, tail))
}

/// The reader's folder, the command on the `PATH`, and what is running in the background.
pub(crate) struct Desk {
    folder: PathBuf,
    scratch: tempfile::TempDir,
    servers: Vec<Child>,
}

impl Desk {
    /// In an empty folder.
    pub(crate) fn new() -> Result<Self> {
        let mut desk = Self::in_folder(Path::new(""))?;
        desk.folder = desk.scratch.path().join("work");
        fs::create_dir(&desk.folder)?;
        // With the checkout's versions, a new release of a dependency cannot fail the check.
        fs::copy(root().join("Cargo.lock"), desk.folder.join("Cargo.lock"))?;
        Ok(desk)
    }

    pub(crate) fn in_folder(folder: &Path) -> Result<Self> {
        let scratch = tempfile::tempdir()?;
        fs::copy(target().join("debug/schemaglot-under-test"), scratch.path().join("schemaglot"))?;
        Ok(Self { folder: folder.to_owned(), scratch, servers: Vec::new() })
    }

    pub(crate) fn follow(mut self, page: &str, closeness: Match) -> Result<()> {
        let free_port = TcpListener::bind("127.0.0.1:0")?.local_addr()?.port();
        let text = page
            .replace("../schemaglot/", &format!("{}/", root().display()))
            .replace("127.0.0.1:8080", &format!("127.0.0.1:{free_port}"));
        for (label, content) in blocks(&text) {
            if let Some((_, path)) = label.split_once(" file=") {
                self.save(path, content)?;
            } else if label == "console" {
                for step in format!("\n{content}").split("\n$ ").skip(1) {
                    let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
                    let printed = self.run(line)?;
                    ensure!(
                        closeness.holds(shown.trim(), printed.trim()),
                        "`{line}` prints:\n{printed}"
                    );
                }
            }
        }
        Ok(())
    }

    fn save(&self, path: &str, content: &str) -> Result<()> {
        let path = self.folder.join(path);
        fs::create_dir_all(path.parent().unwrap_or(Path::new(".")))?;
        Ok(fs::write(path, content)?)
    }

    /// What a line prints. Of one that runs in the background, that is its first line.
    fn run(&mut self, line: &str) -> Result<String> {
        eprintln!("$ {line}");
        let Some(server) = line.strip_suffix(" &") else {
            let output = self.shell(&format!("{{ {line}; }} 2>&1")).output()?;
            return Ok(String::from_utf8(output.stdout)?);
        };
        let mut child = self.shell(&format!("exec {server}")).stdout(Stdio::piped()).spawn()?;
        let output = child.stdout.take().context("it has a pipe")?;
        self.servers.push(child);
        Ok(BufReader::new(output).lines().next().transpose()?.unwrap_or_default())
    }

    fn shell(&self, script: &str) -> Command {
        let path =
            format!("{}:{}", self.scratch.path().display(), env::var("PATH").unwrap_or_default());
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).current_dir(&self.folder).stdin(Stdio::null());
        shell.env("PATH", path).env("CARGO_TARGET_DIR", outside_target());
        shell.env("NO_COLOR", "1").env("no_proxy", "127.0.0.1").env("NO_PROXY", "127.0.0.1");
        for role in ["AUTHOR", "COMMITTER"] {
            shell.env(format!("GIT_{role}_NAME"), "Test");
            shell.env(format!("GIT_{role}_EMAIL"), "test@example.invalid");
        }
        shell
    }
}

impl Drop for Desk {
    fn drop(&mut self) {
        for server in &mut self.servers {
            let _ = server.kill().and_then(|()| server.wait());
        }
    }
}

#[test]
fn dots_stand_for_any_text_and_all_else_must_be_equal() {
    assert!(matches("a\n...\nz", "a\nb\né\nz") && matches("a ...", "a b"));
    assert!(!matches("a", "a\nb") && !matches("a...z", "a b") && !matches("a...", "b"));
}
