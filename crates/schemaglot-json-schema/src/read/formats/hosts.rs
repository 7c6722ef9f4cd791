//! Host names and e-mail addresses.

use std::net::{Ipv4Addr, Ipv6Addr};
use std::sync::LazyLock;

use idna::uts46::{AsciiDenyList, DnsLength, Hyphens, Uts46};
use regex_automata::meta::Regex;

/// By RFC 1123.
pub(super) fn is_plain(host: &str) -> bool {
    let is_label = |it: &str| {
        (1..64).contains(&it.len())
            && it.trim_matches('-') == it
            && it.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'-')
    };
    host.len() <= 253 && host.split('.').all(is_label)
}

/// By IDNA2008. UTS 46 checks the lengths, the joiners and the directions.
pub(super) fn is_international(host: &str) -> bool {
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

/// By RFC 5321, with RFC 6531's other scripts.
pub(super) fn is_email(text: &str) -> bool {
    let Some((local, host)) = text.rsplit_once('@') else { return false };
    let is_atom = |it: &str| {
        !it.is_empty()
            && it.chars().all(|it| {
                it.is_ascii_alphanumeric() || !it.is_ascii() || "!#$%&'*+-/=?^_`{|}~".contains(it)
            })
    };
    let is_quoted = |inside: &str| {
        !inside.contains(|it: char| it.is_ascii_control())
            && !inside.replace(r"\\", "").replace("\\\"", "").contains('"')
            && !inside.replace(r"\\", "").ends_with('\\')
    };
    let quoted = local.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    quoted.map_or_else(|| local.split('.').all(is_atom), is_quoted)
        && match host.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
            Some(literal) if let Some(address) = literal.strip_prefix("IPv6:") => {
                address.parse::<Ipv6Addr>().is_ok()
            }
            Some(literal) => literal.parse::<Ipv4Addr>().is_ok(),
            None => is_international(host),
        }
}
