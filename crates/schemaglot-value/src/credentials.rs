//! Finding the credentials in addresses, so that no message or excerpt shows them.

use std::borrow::Cow;
use std::ops::Range;

/// A parameter of a query is a secret if its name has one of these.
const SECRET_WORDS: [&str; 7] = ["auth", "credential", "key", "pass", "secret", "sig", "token"];

fn ends_address(byte: &u8) -> bool {
    byte.is_ascii_whitespace() || b"\"`<>\\".contains(byte)
}

fn length_until(text: &[u8], is_end: impl Fn(&u8) -> bool) -> usize {
    text.iter().position(is_end).unwrap_or(text.len())
}

/// One address may follow another in a list, so each ends where the next scheme does.
fn length_of_address(rest: &[u8]) -> usize {
    length_until(&rest[..memchr::memmem::find(rest, b"://").unwrap_or(rest.len())], ends_address)
}

/// Whether a colon is followed by no port and no host. That is a password with a `/`, `?` or `#` unescaped.
fn has_open_password(authority: &[u8]) -> bool {
    let after_colon = memchr::memrchr(b':', authority).map(|colon| &authority[colon + 1..]);
    let is_port = |text: &[u8]| !text.is_empty() && text.iter().all(u8::is_ascii_digit);
    after_colon.is_some_and(|text| !is_port(text) && !text.contains(&b'@') && !text.contains(&b']'))
}

/// Where `text` has the user and the password of an address, or a secret in its query, in rising order.
///
/// `is_cut` tells for each end whether the text goes on there, so that an address may not be whole.
pub(crate) fn find(text: &[u8], [is_cut_before, is_cut_after]: [bool; 2]) -> Vec<Range<usize>> {
    let ends_authority = |byte: &u8| ends_address(byte) || b"/?#".contains(byte);
    let mut found = Vec::new();
    let first_word = if is_cut_before { length_until(text, ends_authority) } else { 0 };
    found.extend(memchr::memrchr(b'@', &text[..first_word]).map(|sign| 0..sign));
    let mut passed = 0;
    for slash in memchr::memchr_iter(b'/', text) {
        if slash < passed || !text[..slash].ends_with(b":/") {
            continue;
        }
        let start = slash + 1;
        let mut end = start + length_until(&text[start..], ends_authority);
        if has_open_password(&text[start..end]) {
            let address = &text[end..end + length_of_address(&text[end..])];
            end += memchr::memrchr(b'@', address).map_or(0, |sign| sign + 1);
        }
        let user_end = memchr::memrchr(b'@', &text[start..end]).map(|sign| start + sign);
        found.extend(
            user_end.or((is_cut_after && end == text.len()).then_some(end)).map(|end| start..end),
        );

        passed = end + length_of_address(&text[end..]);
        if let Some(mark) = memchr::memchr(b'?', &text[end..passed]) {
            find_in_query(text, end + mark + 1..passed, &mut found);
        }
    }
    found
}

fn find_in_query(text: &[u8], query: Range<usize>, found: &mut Vec<Range<usize>>) {
    let mut start = query.start;
    for parameter in text[query].split(|byte| b"&#".contains(byte)) {
        if let Some(sign) = memchr::memchr(b'=', parameter) {
            let name = String::from_utf8_lossy(&parameter[..sign]).to_ascii_lowercase();
            if SECRET_WORDS.iter().any(|word| name.contains(word)) {
                found.push(start + sign + 1..start + parameter.len());
            }
        }
        start += parameter.len() + 1;
    }
}

/// `text` with `***` for the credentials of each address in it.
///
/// ```
/// use schemaglot_value::text::without_credentials;
///
/// assert_eq!(without_credentials("https://ada:pw@a.example/s?v=1&token=x"), "https://***@a.example/s?v=1&token=***");
/// ```
pub fn without_credentials(text: &str) -> Cow<'_, str> {
    let secrets = find(text.as_bytes(), [false; 2]);
    if secrets.is_empty() {
        return text.into();
    }
    let (mut shown, mut copied) = (String::new(), 0);
    for secret in secrets {
        shown.extend([&text[copied..secret.start], "***"]);
        copied = secret.end;
    }
    (shown + &text[copied..]).into()
}

#[test]
fn only_credentials_are_hidden() {
    for (text, shown) in [
        ("db://a:b/c@h/x db://a:b#c@h", "db://***@h/x db://***@h"),
        ("http://h:80/a@b http://[::1]/a@b", "http://h:80/a@b http://[::1]/a@b"),
        ("see `http://a:b@c@h` and ftp://t@h/x", "see `http://***@h` and ftp://***@h/x"),
        (
            "a://u:1@h/,b://u:2@h/?X-Amz-Signature=3#f",
            "a://***@h/,b://***@h/?X-Amz-Signature=***#f",
        ),
        (
            "https://h/@scope/name?page=2 ada@example.com",
            "https://h/@scope/name?page=2 ada@example.com",
        ),
    ] {
        assert_eq!(without_credentials(text), shown);
    }
}
