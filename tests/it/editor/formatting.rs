//! `schemaglot fmt`

use std::fs;

use crate::support::{Desk, medea};

const CROOKED: &str =
    "\n$schema  $start \n  $type\n\t\tword\n\n    $null\n$schema word\n$string-values\n \"a\"";

#[test]
fn a_layout_is_mended_once() {
    let straight =
        medea("$schema $start|>$type|>>word|>>$null||$schema word|>$string-values|>>\"a\"");
    let desk = Desk::new().with("all/a.medea", CROOKED).with("all/b.teleport.json", " \"JSON\"");
    assert_eq!(desk.run("fmt --check all").status, 1);
    assert_eq!(fs::read_to_string(desk.path("all/a.medea")).unwrap(), CROOKED);
    assert_eq!(desk.run("fmt all").status, 0);
    assert_eq!(fs::read_to_string(desk.path("all/a.medea")).unwrap(), straight);
    assert_eq!(desk.run("fmt --check all").status, 0);

    let piped = desk.feed("fmt -", CROOKED.replace('\n', "\r\n").as_bytes());
    assert_eq!(piped.out, straight.replace('\n', "\r\n"));
}

#[test]
fn a_file_with_other_faults_is_left_alone() {
    for text in ["$schema $start\n  # Any.\n", "$schema $start\n  $min-length many\n"] {
        let desk = Desk::new().with("a.medea", text);
        assert_eq!(desk.run("fmt a.medea").status, 1, "{text}");
        assert_eq!(fs::read_to_string(desk.path("a.medea")).unwrap(), text);
    }
}

#[test]
fn a_wrong_indent_has_one_error_for_all_its_lines() {
    let text = medea("$schema $start|>$type|>>$null|>>$string|>$string-values|>>\"a\"");
    for (indent, count) in [("  ", 2), ("\t", 1)] {
        let desk = Desk::new().with("a.medea", text.replace("    ", indent));
        assert_eq!(desk.run("check a.medea --format json").rows(&["code"]).len(), count);
    }
}

#[test]
fn a_folder_with_nothing_to_mend_is_a_mistake() {
    let desk = Desk::new().with("all/b.teleport.json", "\"JSON\"");
    assert_eq!(desk.run("fmt --check all").status, 2);
}
