//! The formats that the specifications define.

mod hosts;

use std::net::{Ipv4Addr, Ipv6Addr};
use std::sync::{Arc, LazyLock};

use referencing::{Iri, IriRef, Uri, UriRef};
use regex_automata::meta;
use schemaglot_ir::value::{Timestamp, Value};
use schemaglot_ir::{Description, Matcher, Pattern};

use super::Draft;
use super::pattern::Regex;

/// A test, and a string that passes it.
#[derive(Clone, Copy)]
pub(super) struct Format(fn(&str) -> bool, &'static str);

/// A format that is a regular language.
macro_rules! regular {
    ($($part:expr),*) => {|text| {
        static REGEX: LazyLock<meta::Regex> = LazyLock::new(|| meta::Regex::new(concat!("^(?:", $($part,)* ")$")).expect("it is well formed"));
        REGEX.is_match(text)
    }};
}
macro_rules! time_part {
    () => {
        "T(?:[0-9]+H(?:[0-9]+M(?:[0-9]+S)?)?|[0-9]+M(?:[0-9]+S)?|[0-9]+S)"
    };
}
macro_rules! variable {
    () => { r"(?:[0-9A-Za-z_]|%[0-9A-Fa-f]{2})(?:\.?(?:[0-9A-Za-z_]|%[0-9A-Fa-f]{2}))*(?::[1-9][0-9]{0,3}|\*)?" };
}

const ALL: [(&str, Format); 19] = [
    ("date-time", Format(is_timestamp, "2024-02-29T13:45:00Z")),
    ("date", Format(|text| is_timestamp(&format!("{text}T00:00:00Z")), "2024-02-29")),
    ("time", Format(|text| is_timestamp(&format!("2000-01-02T{text}")), "13:45:00Z")),
    (
        "duration",
        Format(
            regular!(
                "P(?:[0-9]+W|",
                time_part!(),
                "|(?:[0-9]+Y(?:[0-9]+M(?:[0-9]+D)?)?|[0-9]+M(?:[0-9]+D)?|[0-9]+D)(?:",
                time_part!(),
                ")?)"
            ),
            "P1DT12H",
        ),
    ),
    ("email", Format(|text| text.is_ascii() && hosts::is_email(text), "ada@example.com")),
    ("idn-email", Format(hosts::is_email, "ada@example.com")),
    ("hostname", Format(|text| text.is_ascii() && hosts::is_international(text), "example.com")),
    ("idn-hostname", Format(hosts::is_international, "example.com")),
    ("ipv4", Format(|text| text.parse::<Ipv4Addr>().is_ok(), "192.0.2.1")),
    ("ipv6", Format(|text| text.parse::<Ipv6Addr>().is_ok(), "2001:db8::1")),
    ("uri", Format(|text| Uri::parse(text).is_ok(), "https://example.com/a")),
    ("uri-reference", Format(|text| UriRef::parse(text).is_ok(), "../a")),
    ("iri", Format(|text| Iri::parse(text).is_ok(), "https://example.com/a")),
    ("iri-reference", Format(|text| IriRef::parse(text).is_ok(), "../a")),
    (
        "uri-template",
        Format(
            regular!(
                r#"(?:[^\x00-\x20\x7F-\x9F"%<>\\^`{|}]|%[0-9A-Fa-f]{2}|\{[+#./;?&=,!@|]?"#,
                variable!(),
                "(?:,",
                variable!(),
                r")*\})*"
            ),
            "/users/{id}",
        ),
    ),
    (
        "uuid",
        Format(
            regular!("[0-9A-Fa-f]{8}(?:-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}"),
            "123e4567-e89b-42d3-a456-426614174000",
        ),
    ),
    ("json-pointer", Format(regular!("(?:/(?:[^~/]|~[01])*)*"), "/a/0")),
    (
        "relative-json-pointer",
        Format(
            regular!("(?:0|[1-9][0-9]*)(?:[+-][1-9][0-9]*)?(?:#|(?:/(?:[^~/]|~[01])*)*)"),
            "1/a",
        ),
    ),
    ("regex", Format(Regex::is_well_formed, "^a+$")),
];

fn is_timestamp(text: &str) -> bool {
    Timestamp::parse(text).is_some_and(|time| time.zoned().is_some())
}

impl Format {
    /// The check of a format, if it is known.
    pub(super) fn pattern(name: &str, draft: Draft) -> Option<Pattern> {
        if name == "hostname" && draft < Draft::V7 {
            // It takes more than the format of that name does today, so it must not be described alike.
            let description = Description::Named("json-schema-6-hostname".into(), Value::Null);
            return Some(Pattern::new(description, Arc::new(Self(hosts::is_plain, "example.com"))));
        }
        let (_, format) = ALL.into_iter().find(|&(known, _)| known == name)?;
        Some(Pattern::new(Description::Format(name.into()), Arc::new(format)))
    }

    pub(super) fn names() -> impl Iterator<Item = &'static str> {
        ALL.into_iter().map(|(name, _)| name)
    }
}

/// The check of a format that the user has added.
pub(super) fn own(name: &str, test: impl Fn(&str) -> bool + Send + Sync + 'static) -> Pattern {
    struct Own<Test>(Test);

    impl<Test: Fn(&str) -> bool + Send + Sync> Matcher for Own<Test> {
        fn matches(&self, text: &str) -> Option<bool> {
            Some(self.0(text))
        }

        fn may_give_up(&self) -> bool {
            false
        }
    }

    // Equal descriptions stand for equal checks.
    let description = match Format::names().any(|standard| standard == name) {
        true => Description::Named(format!("json-schema-own-{name}").into(), Value::Null),
        false => Description::Format(name.into()),
    };
    Pattern::new(description, Arc::new(Own(test)))
}

impl Matcher for Format {
    fn matches(&self, text: &str) -> Option<bool> {
        let Self(test, _) = self;
        Some(test(text))
    }

    fn may_give_up(&self) -> bool {
        false
    }

    fn example(&self, _: u64) -> Option<String> {
        let &Self(_, example) = self;
        Some(example.to_owned())
    }
}
