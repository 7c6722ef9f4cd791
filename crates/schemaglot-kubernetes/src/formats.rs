//! The string formats that the API server checks. It ignores any other.

use std::net::{IpAddr, Ipv6Addr};
use std::sync::{Arc, OnceLock};

use base64::Engine;
use base64::engine::{GeneralPurpose, GeneralPurposeConfig};

use crate::ir::{Description, Matcher, Pattern};
use crate::re2;
use crate::value::chrono::{DateTime, FixedOffset, NaiveDate, TimeDelta};

/// Go does not mind stray bits before the padding.
const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_allow_trailing_bits(true),
);

struct Format(fn(&str) -> bool, &'static str);

impl Matcher for Format {
    fn matches(&self, text: &str) -> Option<bool> {
        Some(self.0(text))
    }

    fn may_give_up(&self) -> bool {
        false
    }

    fn example(&self, _: u64) -> Option<String> {
        Some(self.1.to_owned())
    }
}

/// Whether a text matches a pattern, which is compiled at its first use.
macro_rules! fits {
    ($text:expr, $source:expr) => {{
        static PATTERN: OnceLock<Pattern> = OnceLock::new();
        let pattern = PATTERN.get_or_init(|| re2::pattern($source).expect("it is RE2"));
        pattern.matcher().matches($text) == Some(true)
    }};
}

fn pattern(name: &str, format: Format) -> Pattern {
    Pattern::new(Description::Format(name.into()), Arc::new(format))
}

pub(crate) fn named(name: &str) -> Option<Pattern> {
    let format = match &*name.replace('-', "") {
        "bsonobjectid" => Format(|it| fits!(it, "^[[:xdigit:]]{24}$"), "0123456789abcdef01234567"),
        "byte" => {
            Format(|it| !it.is_empty() && !it.contains(['\r', '\n']) && bytes(it).is_some(), "aGk=")
        }
        "cidr" => Format(is_cidr, "192.0.2.0/24"),
        "creditcard" => Format(is_credit_card, "4111111111111111"),
        "date" => Format(|it| date(it).is_some(), "2026-01-02"),
        "datetime" => Format(is_date_time, "2026-01-02T03:04:05Z"),
        "duration" => Format(|it| duration(it).is_some(), "5m"),
        "email" => Format(is_email, "a@example.com"),
        "hexcolor" => Format(|it| fits!(it, "^#?([[:xdigit:]]{3}){1,2}$"), "#fa0"),
        "hostname" => Format(is_hostname, "example.com"),
        "ipv4" => Format(|it| it.contains('.') && address(it).is_some(), "192.0.2.1"),
        "ipv6" => Format(|it| it.parse::<Ipv6Addr>().is_ok(), "2001:db8::1"),
        "isbn" => Format(|it| is_isbn_10(it) || is_isbn_13(it), "0321751043"),
        "isbn10" => Format(is_isbn_10, "0321751043"),
        "isbn13" => Format(is_isbn_13, "9780321751041"),
        "mac" => Format(is_mac, "00:00:5e:00:53:01"),
        // Only `metadata.yaml` has this.
        "metav1.Time" => Format(|it| go_time(it).is_some(), "2026-01-02T03:04:05Z"),
        "rgbcolor" => Format(is_rgb_color, "rgb(0,0,0)"),
        "ssn" => Format(|it| fits!(it, r"^\d{3}[- ]\d{2}[- ]\d{4}$"), "000-00-0000"),
        "uri" => Format(is_request_uri, "https://example.com/a"),
        "uuid" => Format(|it| uuid(it).is_some(), "00000000-0000-4000-8000-000000000000"),
        "uuid3" => {
            Format(|it| matches!(uuid(it), Some((3, _))), "00000000-0000-3000-8000-000000000000")
        }
        "uuid4" => Format(
            |it| matches!(uuid(it), Some((4, 8..12))),
            "00000000-0000-4000-8000-000000000000",
        ),
        "uuid5" => Format(
            |it| matches!(uuid(it), Some((5, 8..12))),
            "00000000-0000-5000-8000-000000000000",
        ),
        _ => return None,
    };
    Some(pattern(name, format))
}

/// An amount such as `100m` or `2Gi`.
pub(crate) fn quantity() -> Pattern {
    let test = |it: &str| {
        let it = it.trim();
        !it.is_empty() && fits!(it, r"^[+-]?\d*(\.\d*)?([KMGTPE]i|[numkMGTPE]|[eE][+-]?\d+)?$")
    };
    pattern("quantity", Format(test, "1Gi"))
}

/// A `[]byte` of a built-in kind. It may be empty, and may have line ends.
pub(crate) fn bytes_in_go() -> Pattern {
    pattern("byte", Format(|it| bytes(&it.replace(['\r', '\n'], "")).is_some(), "aGk="))
}

pub(crate) fn bytes(text: &str) -> Option<Vec<u8>> {
    BASE64.decode(text).ok()
}

pub(crate) fn date(text: &str) -> Option<NaiveDate> {
    NaiveDate::parse_from_str(text, "%Y-%m-%d").ok().filter(|_| fits!(text, r"^\d{4}-\d\d-\d\d$"))
}

pub(crate) fn go_time(text: &str) -> Option<DateTime<FixedOffset>> {
    let has_leap_second = text.get(16..19) == Some(":60");
    DateTime::parse_from_rfc3339(text)
        .ok()
        .map(|it| it.to_utc().into())
        .filter(|_| !has_leap_second && !text.contains(['t', 'z', ' ']))
}

fn is_date_time(text: &str) -> bool {
    let mut parts = text.split(['T', 't']);
    parts.next().and_then(date).is_some()
        && parts.next().is_some_and(|time| {
            fits!(time, r"^([01]\d|2[0-3]):[0-5]\d:[0-5]\d(.\d+)?([zZ]|[+-]\d\d:\d\d)$")
        })
}

/// Go's own spelling, such as `-1h30m` or `1.5s`.
pub(crate) fn go_duration(text: &str) -> Option<TimeDelta> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_numeric = |it: char| it.is_ascii_digit() || it == '.';
    let (mut rest, mut nanoseconds) = (if unsigned == "0" { "0s" } else { unsigned }, None);
    while !rest.is_empty() {
        let (amount, after) = rest.split_at(rest.find(|it| !is_numeric(it))?);
        let (unit, after) = after.split_at(after.find(is_numeric).unwrap_or(after.len()));
        let size = match unit {
            "ns" => 1.0,
            "us" | "µs" | "μs" => 1e3,
            "ms" => 1e6,
            "s" => 1e9,
            "m" => 60e9,
            "h" => 3600e9,
            _ => return None,
        };
        (rest, nanoseconds) =
            (after, Some(nanoseconds.unwrap_or(0.0) + amount.parse::<f64>().ok()? * size));
    }
    let whole = nanoseconds.filter(|&it| it < i64::MAX as f64)?.round() as i64;
    Some(TimeDelta::nanoseconds(if text.starts_with('-') { -whole } else { whole }))
}

/// The format also takes any text with a count and a unit in words, such as `3 days`.
pub(crate) fn duration(text: &str) -> Option<TimeDelta> {
    /// The last name of each unit may go on, as `seconds` does.
    const UNITS: [(&str, i64); 8] = [
        ("ns nano", 1),
        ("us µs micro", 1_000),
        ("ms milli", 1_000_000),
        ("s sec", 1_000_000_000),
        ("m min", 60_000_000_000),
        ("h hr hour", 3_600_000_000_000),
        ("d day", 86_400_000_000_000),
        ("w wk week", 604_800_000_000_000),
    ];
    let in_words = || {
        let (mut rest, mut total) = (text, None);
        while let Some(start) = rest.find(|it: char| it.is_ascii_digit()) {
            let after = rest[start..].trim_start_matches(|it: char| it.is_ascii_digit());
            let (count, word) = (&rest[start..rest.len() - after.len()], after.trim_ascii_start());
            rest = word.trim_start_matches(|it: char| it.is_ascii_alphabetic() || it == 'µ');
            let word = word[..word.len() - rest.len()].to_lowercase();
            let is_it = |names: &str| {
                names.split(' ').any(|it| it == word)
                    || names.rsplit(' ').next().is_some_and(|it| word.starts_with(it))
            };
            if let Some((_, size)) = UNITS.iter().find(|(names, _)| is_it(names)) {
                total = Some(
                    count.parse::<i64>().ok()?.wrapping_mul(*size).wrapping_add(total.unwrap_or(0)),
                );
            }
        }
        total.map(TimeDelta::nanoseconds)
    };
    go_duration(text).or_else(in_words)
}

/// Kubernetes lets the numbers of an IPv4 address have leading zeros.
fn address(text: &str) -> Option<IpAddr> {
    let number = |it: &str| it.parse::<u8>().ok().filter(|_| !it.starts_with('+'));
    let numbers: Option<Vec<u8>> = text.split('.').map(number).collect();
    numbers
        .and_then(|it| <[u8; 4]>::try_from(it).ok())
        .map(IpAddr::from)
        .or_else(|| text.parse().ok())
}

fn is_cidr(text: &str) -> bool {
    let Some((address, bits)) = text.split_once('/').and_then(|it| Some((address(it.0)?, it.1)))
    else {
        return false;
    };
    !bits.starts_with('+')
        && bits.parse::<u8>().is_ok_and(|it| it <= if address.is_ipv4() { 32 } else { 128 })
}

fn is_mac(text: &str) -> bool {
    [(':', 2), ('-', 2), ('.', 4)].into_iter().any(|(separator, width)| {
        let is_group = |it: &str| it.len() == width && it.bytes().all(|it| it.is_ascii_hexdigit());
        text.split(separator).all(is_group)
            && [12, 16, 40].contains(&(text.split(separator).count() * width))
    })
}

fn is_hostname(text: &str) -> bool {
    text.len() <= 255
        && text.split('.').all(|label| label.len() <= 63)
        && fits!(
            text,
            r"^([0-9\pS\pL](-?[0-9\pS\pL]*)?|([0-9\pS\pL]([-0-9\pS\pL]*[0-9\pS\pL])?\.)+\pL{2,})$"
        )
}

/// An address as a mail header has it, perhaps in angle brackets after a name.
fn is_email(text: &str) -> bool {
    let text = text.trim_matches([' ', '\t']);
    let bare = text.strip_suffix('>').and_then(|it| it.rsplit_once('<')).map_or(text, |it| it.1);
    let is_atoms =
        |it: &str| it.split('.').all(|atom| fits!(atom, r#"^[^\x00- \x7F()<>\[\]:;@\\,"]+$"#));
    bare.rsplit_once('@').is_some_and(|(local, domain)| {
        let literal = domain.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
        (is_atoms(local) || fits!(local, r#"^"([^"\\]|\\.)+"$"#))
            && (is_atoms(domain) || literal.is_some_and(|it| it.parse::<IpAddr>().is_ok()))
    })
}

/// What Go takes as the target of an HTTP request: an absolute URI or an absolute path.
pub(crate) fn is_request_uri(text: &str) -> bool {
    let has_good_escapes = |it: &str| !fits!(it, "%(.?$|[^[:xdigit:]]|.[^[:xdigit:]])");
    let before_query = text.split('?').next().unwrap_or_default();
    let after_scheme =
        before_query.split_once(':').filter(|it| fits!(it.0, "^[A-Za-z][-+.A-Za-z0-9]*$"));
    let is_well_formed = match after_scheme.map(|it| it.1) {
        Some(rest) if let Some(rest) = rest.strip_prefix("//") => {
            let authority = rest.split('/').next().unwrap_or_default();
            let (user, host) = authority.rsplit_once('@').unwrap_or(("", authority));
            has_good_escapes(rest)
                && fits!(user, r"^[-\w.:~!$&'()*+,;=%@]*$")
                && fits!(
                    host,
                    r#"^(\[[-\w.:%]*\](:\d*)?|([-\w.~!$&'()*+,;=<>"\]\x{80}-\x{10FFFF}]|%25|%[89A-Fa-f].)*|[-\w.~!$&'()*+,;=<>":\]\x{80}-\x{10FFFF}]*:\d*)$"#
                )
        }
        Some(rest) => !rest.starts_with('/') || has_good_escapes(rest),
        None => text == "*" || text.starts_with('/') && has_good_escapes(before_query),
    };
    is_well_formed && !text.contains(|it: char| it.is_ascii_control())
}

/// The digits that tell its version and its variant.
fn uuid(text: &str) -> Option<(u32, u32)> {
    let digits = Vec::from_iter(text.chars().filter_map(|it| it.to_digit(16)));
    fits!(text, "^[[:xdigit:]]{8}(-?[[:xdigit:]]{4}){3}-?[[:xdigit:]]{12}$")
        .then(|| (digits[12], digits[16]))
}

fn is_rgb_color(text: &str) -> bool {
    let is_byte = |it: &str| {
        it.trim_ascii().parse::<u8>().is_ok_and(|byte| byte.to_string() == it.trim_ascii())
    };
    let inside = text.strip_prefix("rgb(").and_then(|it| it.strip_suffix(')'));
    inside.is_some_and(|it| it.split(',').count() == 3 && it.split(',').all(is_byte))
}

/// The sum of the digits, each as `weigh` makes it from its index and its value. `X` is ten.
fn digit_sum(digits: &str, weigh: fn(u32, u32) -> u32) -> u32 {
    digits
        .chars()
        .zip(0..)
        .map(|(digit, index)| weigh(index, digit.to_digit(10).unwrap_or(10)))
        .sum()
}

fn is_isbn_10(text: &str) -> bool {
    let digits = text.replace([' ', '-'], "");
    fits!(&digits, r"^\d{9}[\dX]$")
        && digit_sum(&digits, |index, it| (index + 1) * it).is_multiple_of(11)
}

fn is_isbn_13(text: &str) -> bool {
    let digits = text.replace([' ', '-'], "");
    fits!(&digits, r"^\d{13}$")
        && digit_sum(&digits, |index, it| (1 + index % 2 * 2) * it).is_multiple_of(10)
}

fn is_credit_card(text: &str) -> bool {
    let digits = String::from_iter(text.chars().filter(char::is_ascii_digit));
    let luhn = |index, it| if index % 2 == 0 { it } else { it * 2 % 10 + it / 5 };
    fits!(
        &digits,
        r"^(4\d{12}(\d{3})?|5[1-5]\d{14}|6(011|5\d\d)\d{12}|3[47]\d{13}|3(0[0-5]|[68]\d)\d{11}|(2131|1800|35\d{3})\d{11})$"
    ) && digit_sum(&String::from_iter(digits.chars().rev()), luhn).is_multiple_of(10)
}
