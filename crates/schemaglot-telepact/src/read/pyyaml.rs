//! Where `PyYAML`, which Telepact's Python package uses, departs from YAML 1.2.
//!
//! Its booleans are followed, since `$authenticated: no` must not mean two things. Every other
//! difference gets a warning.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::LazyLock;

use regex_lite::Regex;
use schemaglot_documents::yaml::Scalar;
use schemaglot_documents::{NotationError, Problem, ProblemKind};

use crate::ir::{Findings, Source};
use crate::value::text::quote;
use crate::{TelepactError, Value};

const QUOTE_IT: &str = "put it in quotes";

/// YAML 1.1's numbers: with an underscore, in another radix, in base 60, or plain.
static NUMBER: LazyLock<Regex> = LazyLock::new(|| {
    let integer = "0b[01_]+|0x[0-9a-fA-F_]+|0[0-7_]*|[1-9][0-9_]*(:[0-5]?[0-9])*";
    let exponent = "([eE][-+][0-9]+)?";
    let float = format!(r"[0-9][0-9_]*(\.[0-9_]*{exponent}|(:[0-5]?[0-9])+\.[0-9_]*)");
    whole(&format!(r"[-+]?({integer}|{float})|\.[0-9][0-9_]*{exponent}"))
});
static DATE: LazyLock<Regex> = LazyLock::new(|| {
    let time = r"([Tt]|[ \t]+)\d\d?:\d\d:\d\d(\.\d*)?([ \t]*(Z|[-+]\d\d?(:\d\d)?))?";
    whole(&format!(r"\d{{4}}-(\d\d-\d\d|\d\d?-\d\d?{time})"))
});

fn whole(pattern: &str) -> Regex {
    Regex::new(&format!("^({pattern})$")).expect("the pattern is well formed")
}

fn boolean(text: &str) -> Option<bool> {
    match text {
        "yes" | "Yes" | "YES" | "on" | "On" | "ON" | "true" | "True" | "TRUE" => Some(true),
        "no" | "No" | "NO" | "off" | "Off" | "OFF" | "false" | "False" | "FALSE" => Some(false),
        _ => None,
    }
}

pub(super) struct PyYaml<'a> {
    source: &'a Source,
    findings: &'a mut Findings,
    /// The end of the last scalar.
    checked: usize,
    anchors: HashSet<&'a [u8]>,
}

impl<'a> PyYaml<'a> {
    pub(super) fn new(source: &'a Source, findings: &'a mut Findings) -> Self {
        Self { source, findings, checked: source.text_start(), anchors: HashSet::new() }
    }

    pub(super) fn resolve(&mut self, scalar: &Scalar<'_>) -> Option<Value> {
        let (text, span) = (scalar.text(), scalar.span());
        self.check_layout(span.start);
        let written = self.source.bytes().get(span.clone()).filter(|_| scalar.is_plain());
        if let Some(tab) = written.and_then(|it| memchr::memchr(b'\t', it)) {
            self.warn_of_tab(span.start + tab);
        }
        self.checked = self.checked.max(span.end);

        let truth = match scalar.tag() {
            Some("bool") => boolean(&text.to_ascii_lowercase()),
            None if scalar.is_plain() => boolean(text),
            _ => None,
        };
        let ours = truth.map_or_else(|| scalar.value(), |truth| Ok(truth.into()));
        if let Some(difference) = difference(scalar, ours.as_ref().ok()) {
            self.warn(&difference, span, QUOTE_IT);
        }
        Some(ours.unwrap_or_else(|_| text.into()))
    }

    /// Looks at what lies between scalars, as far as `end`.
    fn check_layout(&mut self, end: usize) {
        let bytes = self.source.bytes();
        while let Some(rest @ [byte, ..]) = bytes.get(self.checked..end) {
            let at = self.checked;
            let follows = |set: &[u8]| at == 0 || set.contains(&bytes[at - 1]);
            let until = |stops: &[u8]| rest.iter().take_while(|it| !stops.contains(it)).count();
            self.checked += match byte {
                b'#' if follows(b" \t\r\n\xBF") => until(b"\r\n"),
                b'\t' => {
                    self.warn_of_tab(at);
                    rest.iter().take_while(|&&it| it == b'\t').count()
                }
                b'&' => {
                    let name = &rest[1..until(b" \t\r\n,[]{}")];
                    let is_simple = |it: &u8| it.is_ascii_alphanumeric() || b"-_".contains(it);
                    if !name.iter().all(is_simple) || !self.anchors.insert(name) {
                        let help =
                            "give each anchor a name of its own, in letters, digits, `-` and `_`";
                        self.warn("refuses this anchor's name", at..at + 1 + name.len(), help);
                    }
                    1 + name.len()
                }
                _ => 1,
            };
        }
    }

    pub(super) fn finish(mut self, warnings: &[Problem]) {
        self.check_layout(self.source.bytes().len());
        for warning in warnings {
            if let ProblemKind::Notation(NotationError::UnknownTag(tag)) = warning.kind() {
                self.warn(&format!("does not ignore the tag {tag}"), warning.span(), "remove it");
            }
        }
        let text = str::from_utf8(self.source.bytes()).unwrap_or_default();
        let is_odd = |it: char| {
            (it.is_control() && !"\t\n\r".contains(it))
                || "\u{2028}\u{2029}\u{FFFE}\u{FFFF}".contains(it)
        };
        for (at, odd) in text.match_indices(is_odd) {
            let code = odd.chars().next().map_or(0, u32::from);
            let help = "write it as an escape, in double quotes";
            self.warn(&format!("does not take U+{code:04X} as text"), at..at + odd.len(), help);
        }
    }

    fn warn_of_tab(&mut self, at: usize) {
        self.warn("refuses a tab here", at..at + 1, "use spaces");
    }

    fn warn(&mut self, difference: &str, span: Range<usize>, help: &str) {
        let warning = TelepactError::UnportableYaml(difference.to_owned());
        self.findings.warning(warning, &self.source.span(span)).help(|| help.to_owned());
    }
}

/// What the package does with a scalar, if that is not to read it as `ours`.
fn difference(scalar: &Scalar<'_>, ours: Option<&Value>) -> Option<String> {
    let (text, is_key) = (scalar.text(), scalar.is_key());
    let refuses = |why: &str| Some(format!("refuses {}, {why}", quote(text)));
    if scalar.is_plain() && scalar.is_in_flow() && (text.contains('?') || text.starts_with(':')) {
        return refuses("inside brackets or braces");
    }
    let is_typed = scalar.is_plain() && scalar.tag().is_none();
    let is_number = is_typed && NUMBER.is_match(text);
    let digits = text.trim_start_matches(['+', '-']);
    let is_octal = matches!(digits.as_bytes(), [b'0', b'0'..=b'9', ..]) && !text.contains('.');
    match ours {
        None => refuses("which has no JSON form or does not fit its tag"),
        _ if is_typed && DATE.is_match(text) => refuses("which it reads as a date"),
        _ if is_typed && (text == "=" || (text == "<<" && !is_key)) => {
            refuses("which YAML 1.1 reserves")
        }
        Some(Value::Number(_)) if is_typed && !is_number => {
            (!is_key).then(|| format!("reads {} as a string", quote(text)))
        }
        Some(Value::String(_)) if !is_number => None,
        _ if is_key => refuses("a key that it does not read as a string"),
        Some(Value::String(_)) => Some(format!("reads {} as a number", quote(text))),
        Some(Value::Number(_)) if is_octal => Some(format!("reads {} as octal", quote(text))),
        _ => None,
    }
}
