//! What a program that reads the command's output could notice.
//!
//! Each difference is one line that starts with its sort: `status`, `verdict`, `lost`, `new` or
//! `output`. The words of a message may change, and a format may gain members.

use std::collections::BTreeSet;

use serde_json::Value;

use super::cases::Outcome;

/// The members of `--format json` whose values a program may rely on.
const STABLE_MEMBERS: [&str; 7] =
    ["severity", "code", "file", "line", "column", "pointer", "schema_pointer"];
/// The members of SARIF whose values are prose, or belong to one version.
const FREE_IN_SARIF: [&str; 3] = ["text", "version", "witness"];

pub(super) fn between(args: &[String], old: &Outcome, new: &Outcome) -> Vec<String> {
    let mut found = Vec::new();
    if old.status != new.status {
        let status = |outcome: &Outcome| outcome.status.map_or("none".into(), |it| it.to_string());
        found.push(format!("status {} became {}", status(old), status(new)));
    }
    let format = args.iter().skip_while(|arg| *arg != "--format").nth(1);
    match (args[0].as_str(), format.map(String::as_str)) {
        (_, Some("sarif")) => found.extend(in_sarif(&old.out, &new.out)),
        (_, Some("junit")) => {
            found.extend(lost_and_new(junit_facts(&old.out), junit_facts(&new.out)))
        }
        (_, Some("telepact")) => {
            let replies = |text: &str| text.lines().map(|line| format!("reply {line}")).collect();
            found.extend(lost_and_new(replies(&old.out), replies(&new.out)));
        }
        ("check" | "validate" | "compare", _) => found.extend(in_rows(&old.out, &new.out)),
        (command, _) => {
            found.extend(in_rows(&old.err, &new.err));
            found.extend(in_product(command, &old.out, &new.out));
        }
    }
    found
}

/// Compares what a command writes beside its findings.
fn in_product(command: &str, old: &str, new: &str) -> Option<String> {
    match command {
        // Samples need only be valid.
        "sample" => None,
        // Generated code may gain items, and must keep every line.
        "generate" => {
            let mut remaining = new.lines();
            let lost = old.lines().find(|&line| !remaining.any(|kept| kept == line))?;
            Some(format!("output lacks the line `{}`", lost.trim()))
        }
        _ => (old != new).then(|| "output differs".to_owned()),
    }
}

fn in_rows(old: &str, new: &str) -> Vec<String> {
    let rows = |text: &str| -> Vec<Value> {
        text.lines().map(|line| serde_json::from_str(line).unwrap_or(line.into())).collect()
    };
    let (old, new) = (rows(old), rows(new));
    let facts = |rows: &[Value]| rows.iter().map(row_facts).collect();
    let mut found = lost_and_new(facts(&old), facts(&new));

    let (refused_then, refused_now) = (refused_files(&old), refused_files(&new));
    found.extend(
        refused_then.difference(&refused_now).map(|file| format!("verdict: {file} passes")),
    );
    found
        .extend(refused_now.difference(&refused_then).map(|file| format!("verdict: {file} fails")));

    for before in &old {
        let Some(after) = new.iter().find(|row| row_facts(row) == row_facts(before)) else {
            continue;
        };
        let members = before.as_object().into_iter().flat_map(|members| members.keys());
        // Help is prose, which a finding may or may not have.
        let lost = members.filter(|&key| key != "help" && after.get(key).is_none());
        found.extend(lost.map(|key| format!("lost member `{key}` of {}", row_facts(before))));
    }
    found
}

fn row_facts(row: &Value) -> String {
    if !row.is_object() {
        return format!("line that is no JSON object: {row}");
    }
    let facts = STABLE_MEMBERS.iter().filter_map(|&key| match row.get(key)? {
        Value::String(text) if matches!(key, "severity" | "code") => Some(text.clone()),
        value => Some(format!("{key}={value}")),
    });
    facts.collect::<Vec<_>>().join(" ")
}

fn refused_files(rows: &[Value]) -> BTreeSet<&str> {
    let errors = rows.iter().filter(|row| row["severity"] == "error");
    errors.filter_map(|row| row["file"].as_str()).collect()
}

/// Every value of the old log must stand at the same path of the new one. A result or a rule is
/// known by its code and not by its index, so that one finding more does not move the others.
fn in_sarif(old: &str, new: &str) -> Vec<String> {
    let facts = |text: &str| {
        let mut facts = Vec::new();
        list_values(&serde_json::from_str(text).unwrap_or_default(), "sarif", &mut facts);
        facts
    };
    let mut found = lost_and_new(facts(old), facts(new));
    found.retain(|difference| difference.starts_with("lost") || difference.contains(".ruleId="));
    found
}

fn list_values(value: &Value, path: &str, facts: &mut Vec<String>) {
    match value {
        Value::Object(members) => {
            for (key, member) in members {
                if FREE_IN_SARIF.contains(&key.as_str()) && path != "sarif" {
                    facts.push(format!("{path}.{key}"));
                } else {
                    list_values(member, &format!("{path}.{key}"), facts);
                }
            }
        }
        Value::Array(elements) => {
            for element in elements {
                let code = element["ruleId"].as_str().or(element["id"].as_str());
                list_values(element, &format!("{path}[{}]", code.unwrap_or_default()), facts);
            }
        }
        _ => facts.push(format!("{path}={value}")),
    }
}

/// Each element with its attributes, less the message.
fn junit_facts(xml: &str) -> Vec<String> {
    let tags = xml.split('<').filter_map(|text| Some(text.split_once('>')?.0));
    let without_message = |tag: &str| match tag.split_once(" message=\"") {
        Some((before, rest)) => format!("{before}{}", rest.split_once('"').unwrap_or_default().1),
        None => tag.to_owned(),
    };
    tags.filter(|tag| !tag.starts_with('/'))
        .map(|tag| format!("junit <{}>", without_message(tag)))
        .collect()
}

/// Compares two lists in any order, with their repeats.
fn lost_and_new(old: Vec<String>, mut new: Vec<String>) -> Vec<String> {
    let mut found = Vec::new();
    for fact in old {
        match new.iter().position(|kept| *kept == fact) {
            Some(index) => drop(new.remove(index)),
            None => found.push(format!("lost {fact}")),
        }
    }
    found.extend(new.into_iter().map(|fact| format!("new {fact}")));
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn compare(command: &str, old: (i32, &str), new: (i32, &str)) -> Vec<String> {
        let outcome = |(status, out): (i32, &str)| Outcome {
            status: Some(status),
            out: out.to_owned(),
            err: String::new(),
        };
        let args: Vec<String> = command.split(' ').map(str::to_owned).collect();
        between(&args, &outcome(old), &outcome(new))
    }

    const ROW: &str = r#"{"file":"a","severity":"error","code":"x","message":"m","pointer":"/p"}"#;

    #[test]
    fn new_words_and_new_members_are_no_difference() {
        let reworded = ROW.replace(r#""m""#, r#""other","extra":1"#);
        assert_eq!(compare("validate --format json", (1, ROW), (1, &reworded)), [""; 0]);
    }

    #[test]
    fn a_status_a_code_a_pointer_and_a_member_each_are() {
        let after = |new: &str| compare("validate --format json", (1, ROW), (1, new));
        assert_eq!(compare("check --format json", (1, ROW), (2, ROW)), ["status 1 became 2"]);
        assert_eq!(
            after(&ROW.replace(r#""x""#, r#""y""#)),
            [r#"lost error x file="a" pointer="/p""#, r#"new error y file="a" pointer="/p""#]
        );
        assert_eq!(after(&ROW.replace("/p", "/q")).len(), 2);
        assert!(after(&ROW.replace("message", "text"))[0].starts_with("lost member `message`"));
        assert_eq!(after("")[1], "verdict: a passes");
    }

    #[test]
    fn sarif_may_gain_members_but_not_results() {
        let log = r#"{"runs":[{"results":[{"ruleId":"x","level":"error"}]}]}"#;
        let after = |new: &str| compare("check --format sarif", (1, log), (1, new));
        assert_eq!(after(&log.replace(r#""level""#, r#""rank":1,"level""#)), [""; 0]);
        assert_eq!(
            after(&log.replace("error", "note")),
            [r#"lost sarif.runs[].results[x].level="error""#]
        );
        assert_eq!(after(&log.replace("}]}]", r#"},{"ruleId":"y"}]}]"#)).len(), 1);
    }

    #[test]
    fn junit_may_change_its_messages_alone() {
        let xml = r#"<testcase name="a"><failure message="m" type="x">text</failure></testcase>"#;
        let after = |new: &str| compare("check --format junit", (1, xml), (1, new));
        assert_eq!(after(&xml.replace(r#""m""#, r#""n""#).replace("text", "words")), [""; 0]);
        assert_eq!(after(&xml.replace(r#""x""#, r#""y""#)).len(), 2);
    }

    #[test]
    fn generated_code_may_grow_but_not_shrink() {
        assert_eq!(compare("generate", (0, "a\nb"), (0, "a\nnew\nb")), [""; 0]);
        assert_eq!(compare("generate", (0, "a\nb"), (0, "a\nc")), ["output lacks the line `b`"]);
    }
}
