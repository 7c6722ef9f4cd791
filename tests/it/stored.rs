//! What users have stored with a release opens. The files in `tests/stored` never change.

use crate::support::{Run, command_in, repository};

fn run_in(folder: &str, args: &str) -> Run {
    Run::from(command_in(&repository().join("tests/stored").join(folder), args).output().unwrap())
}

#[test]
fn a_cached_download_opens() {
    let url = "http://127.0.0.1:18321/flags.json";
    let run = run_in("", &format!("validate {url} repository/data/host.json --cache cache"));
    assert!(run.status == 1 && run.out.contains("expected an array"), "{run:?}");
}

#[test]
fn a_repository_keeps_its_verdicts() {
    let run = run_in("repository", "validate --auto");
    assert!(run.out.contains("data/todos.txt:2:10"), "{run:?}");
    assert!(run.out.contains("8 documents: 7 valid, 1 invalid; 7 files checked"), "{run:?}");
}
