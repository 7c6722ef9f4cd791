//! Random patterns: on both of our engines, and against Node.js.

use std::io::Write;
use std::process::{Command, Stdio};

use schemaglot_tests::patterns;
use serde_json::json;

use crate::support::seeds;

#[test]
fn both_engines_give_the_same_verdicts() {
    for mut random in seeds(200) {
        let pattern = patterns::pattern(&mut random, true);
        assert!(patterns::validator(&pattern).is_some(), "{pattern:?}");
        patterns::engines_agree(&pattern, &patterns::text(&mut random));
    }
}

/// It tries each start itself, since V8 would also try the middle of a surrogate pair. A pattern on
/// which it runs out of time or stack has no verdicts.
const ORACLE: &str = r#"
const vm = require("vm");
const cases = JSON.parse(require("fs").readFileSync(0, "utf8"));
const context = vm.createContext({});
const script = new vm.Script(`texts.map(text => {
    const starts = [...text].reduce((all, it) => [...all, all.at(-1) + it.length], [0]);
    return starts.some(start => (regex.lastIndex = start, regex.test(text)));
})`);
console.log(JSON.stringify(cases.map(([pattern, flags, texts]) => {
    Object.assign(context, {regex: new RegExp(pattern, "uy" + flags), texts});
    try { return script.runInContext(context, {timeout: 200}); } catch { return []; }
})));
"#;

fn ask_node(input: &str) -> Vec<Vec<bool>> {
    let mut command = Command::new("node");
    command.args(["-e", ORACLE]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("this test needs `node` on the PATH");
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
#[ignore = "it needs Node.js; `cargo xtask patterns` runs it"]
fn node_gives_the_same_verdicts() {
    let case = |mut random: fastrand::Rng| {
        let flags = ["", "", "", "i", "m", "s", "ims"][random.usize(..7)];
        // V8 lets the flags of a group such as `(?i:` leak out of it, so it gets flags for the whole only.
        let pattern = patterns::pattern(&mut random, false);
        (pattern, flags, Vec::from_iter((0..8).map(|_| patterns::text(&mut random))))
    };
    let cases = Vec::from_iter(seeds(1000).map(case));
    let expected = ask_node(&json!(cases).to_string());

    let (mut matched, mut unmatched, mut limited, mut wrong) = (0, 0, 0, Vec::new());
    for ((pattern, flags, texts), expected) in cases.iter().zip(&expected) {
        let pattern = format!("(?{flags}:{pattern})");
        let validator =
            patterns::validator(&pattern).unwrap_or_else(|| panic!("{pattern:?} is refused"));
        for (text, &expected) in texts.iter().zip(expected) {
            match patterns::verdict(&validator, text) {
                Some(found) if found != expected => {
                    wrong.push(format!("{pattern:?} on {text:?} is {expected}"))
                }
                Some(true) => matched += 1,
                Some(false) => unmatched += 1,
                None => limited += 1,
            }
        }
    }
    let unanswered = expected.iter().filter(|it| it.is_empty()).count();
    println!(
        "{} patterns, of which Node.js gave up on {unanswered}: {matched} strings match, {unmatched} do not, \
         {limited} reach the step limit, and {} get another verdict",
        cases.len(),
        wrong.len()
    );
    wrong.sort_by_key(String::len);
    assert!(wrong.is_empty(), "{}", wrong[..wrong.len().min(20)].join("\n"));
    assert!(limited * 100 < matched.min(unmatched));
}

#[test]
fn a_pattern_of_a_common_form_minds_every_character() {
    let patterns = [
        ".*", "^.*$", ".+", "^.+$", "^.{2,3}$", "^a", "^a.*", "^[@a]", "^[^a]", "^[a-z]+", "[^a]",
        "a", "^a$", "^$", "$", "^[aé]*$", "a?", "^a{2,}", r"^\w+$", r"\s", "^é", "a$",
    ];
    let texts = ["", "a", "b", "aa", "@a", "ba", "abcd", "é", "aé", "ééé", "a\n", "\n", "\u{2028}"];
    for pattern in patterns {
        for text in texts {
            patterns::engines_agree(pattern, text);
        }
    }
}

#[test]
fn a_matcher_that_gives_up_is_named_once() {
    use schemaglot::ir::{Builder, Description, Matcher, Pattern, Text};

    struct Tired;
    impl Matcher for Tired {
        fn matches(&self, _: &str) -> Option<bool> {
            None
        }
    }
    let pattern = Pattern::new(Description::Format("sku".into()), std::sync::Arc::new(Tired));
    let mut builder = Builder::new();
    let root = builder.add(Text::new().with_pattern(pattern));
    let validator = schemaglot::Validator::new(&builder.finish(root).unwrap()).unwrap();
    let message = validator.validate(br#""a""#).unwrap_err().violations()[0].message();
    assert_eq!(message, "the pattern `sku` takes too many steps on this string");
}
