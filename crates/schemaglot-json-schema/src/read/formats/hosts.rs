//! Host names and e-mail addresses.

use std::net::Ipv6Addr;
use std::sync::LazyLock;

use idna::uts46::{AsciiDenyList, DnsLength, Hyphens, Uts46};
use regex_automata::meta::Regex;

/// What separates the labels of an international name.
const DOTS: [char; 4] = ['.', '\u{3002}', '\u{FF0E}', '\u{FF61}'];

/// By RFC 1123.
pub(super) fn is_plain(host: &str) -> bool {
    let is_label = |label: &str| {
        (1..64).contains(&label.len())
            && label.trim_matches('-') == label
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    };
    host.len() <= 253 && host.split('.').all(is_label)
}

/// By IDNA2008, which takes no letter that UTS 46 would first map to another, such as a capital.
pub(super) fn is_international(host: &str) -> bool {
    let is_unmapped = |label: &str| {
        label.is_ascii()
            || Uts46::new().to_unicode(label.as_bytes(), AsciiDenyList::STD3, Hyphens::Allow).0
                == label
    };
    maps_to_international(host) && host.split(DOTS).all(is_unmapped)
}

/// UTS 46 checks the lengths, the joiners and the directions.
fn maps_to_international(host: &str) -> bool {
    let ascii = (host.len() < 1024).then(|| {
        Uts46::new().to_ascii(
            host.as_bytes(),
            AsciiDenyList::STD3,
            Hyphens::CheckFirstLast,
            DnsLength::Verify,
        )
    });
    let Some(Ok(ascii)) = ascii else { return false };
    let (unicode, outcome) =
        Uts46::new().to_unicode(ascii.as_bytes(), AsciiDenyList::STD3, Hyphens::CheckFirstLast);
    outcome.is_ok() && unicode.split('.').all(|label| label.is_ascii() || keeps_rfc_5892(label))
}

/// The rules on single code points that UTS 46 leaves out.
fn keeps_rfc_5892(label: &str) -> bool {
    static FAULT: LazyLock<Regex> = LazyLock::new(|| {
        let faults = [
            r"^..--",
            r"[^\p{Ll}\p{Lu}\p{Lo}\p{Lm}\p{Nd}\p{Mn}\p{Mc}\-\x{B7}\x{375}\x{5F3}\x{5F4}\x{6FD}\x{6FE}\x{F0B}\x{200C}\x{200D}\x{3007}\x{30FB}]",
            r"[\x{640}\x{7FA}\x{302E}\x{302F}\x{3031}-\x{3035}\x{303B}]",
            // Marks for symbols and music, and the conjoining letters of old Hangul.
            r"[\x{20D0}-\x{20FF}\x{1D100}-\x{1D24F}\x{1100}-\x{11FF}\x{A960}-\x{A97F}\x{D7B0}-\x{D7FF}]",
            r"(?:^|[^l])\x{B7}|\x{B7}(?:[^l]|$)",
            r"\x{375}(?:\P{Greek}|$)",
            r"(?:^|\P{Hebrew})[\x{5F3}\x{5F4}]",
            r"[\x{660}-\x{669}].*[\x{6F0}-\x{6F9}]|[\x{6F0}-\x{6F9}].*[\x{660}-\x{669}]",
            r"^[^\p{Hiragana}\p{Katakana}\p{Han}]*\x{30FB}[^\p{Hiragana}\p{Katakana}\p{Han}]*$",
        ];
        Regex::new(&faults.join("|")).expect("it is well formed")
    });
    !FAULT.is_match(label)
}

/// By RFC 5321's grammar, with RFC 6531's other scripts.
pub(super) fn is_email(text: &str) -> bool {
    let Some((local, host)) = text.rsplit_once('@') else { return false };
    let is_atom = |atom: &str| {
        !atom.is_empty()
            && atom.chars().all(|character| {
                character.is_ascii_alphanumeric()
                    || !character.is_ascii()
                    || "!#$%&'*+-/=?^_`{|}~".contains(character)
            })
    };
    let quoted = local.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.map_or_else(|| local.split('.').all(is_atom), fits_between_quotes)
        && match host.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            Some(literal) => is_address_literal(literal),
            None if host.is_ascii() => is_plain(host),
            None => !host.contains(&DOTS[1..]) && maps_to_international(host),
        }
}

fn fits_between_quotes(text: &str) -> bool {
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        let fits = match character {
            '\\' => matches!(characters.next(), Some(' '..='~')),
            _ => character != '"' && !character.is_ascii_control(),
        };
        if !fits {
            return false;
        }
    }
    true
}

/// `IPv6` is the only tag that has been registered.
fn is_address_literal(literal: &str) -> bool {
    // Here a number may have leading zeros.
    let is_number =
        |part: &str| part.len() <= 3 && !part.starts_with('+') && part.parse::<u8>().is_ok();
    let is_version_4 = |text: &str| text.split('.').count() == 4 && text.split('.').all(is_number);
    let Some((tag, address)) = literal.split_once(':') else { return is_version_4(literal) };
    let address = match address.rsplit_once(':') {
        Some((start, end)) if is_version_4(end) => format!("{start}:0:0"),
        _ => address.to_owned(),
    };
    // And `::` stands for two groups or more.
    let groups = address.split(':').filter(|group| !group.is_empty()).count();
    tag.eq_ignore_ascii_case("IPv6") && groups != 7 && address.parse::<Ipv6Addr>().is_ok()
}
