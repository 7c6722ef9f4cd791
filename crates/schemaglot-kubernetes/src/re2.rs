//! Patterns as Go reads them. They run on the JSON Schema reader's matcher, which takes ECMA-262.

use std::fmt::Write;

use regex_syntax::hir::{Class, Hir, HirKind, Look};

use crate::ir::{Description, Pattern};

/// The error says what is wrong with the pattern.
pub(crate) fn pattern(source: &str) -> Result<Pattern, String> {
    let mut parser = regex_syntax::ParserBuilder::new().octal(true).build();
    let hir = parser.parse(&in_rust_syntax(source)).map_err(|error| match error {
        regex_syntax::Error::Parse(error) => error.kind().to_string(),
        regex_syntax::Error::Translate(error) => error.kind().to_string(),
        other => other.to_string(),
    })?;
    let mut ecma = String::new();
    write_ecma(&hir, &mut ecma);
    Ok(Pattern::new(Description::Pattern(source.into()), schemaglot_json_schema::matcher(&ecma)?))
}

/// Rust's syntax comes from RE2's. But its Perl classes go beyond ASCII, and it gives more signs a meaning.
fn in_rust_syntax(source: &str) -> String {
    let (mut out, mut rest, mut is_in_class) = (String::new(), source, false);
    while let Some(first) = rest.chars().next() {
        let until = |end: &str| rest.find(end).map_or(rest.len(), |at| at + end.len());
        let mut taken = first.len_utf8();
        match (first, rest[taken..].chars().next()) {
            ('\\', Some('Q')) => {
                taken = until(r"\E");
                let quoted = &rest[2..taken];
                out += &regex_syntax::escape(quoted.strip_suffix(r"\E").unwrap_or(quoted));
            }
            ('\\', Some(letter @ ('p' | 'P' | 'x'))) if rest[2..].starts_with('{') => {
                taken = until("}");
                match rest[..taken].split_once("{^") {
                    Some((_, name)) => {
                        out += &format!("\\{}{{{name}", if letter == 'p' { 'P' } else { 'p' })
                    }
                    None => out += &rest[..taken],
                }
            }
            ('\\', Some(second)) => {
                taken += second.len_utf8();
                out += match second {
                    'd' => "[0-9]",
                    'D' => "[^0-9]",
                    's' => r"[\t\n\f\r ]",
                    'S' => r"[^\t\n\f\r ]",
                    'w' => "[0-9A-Za-z_]",
                    'W' => "[^0-9A-Za-z_]",
                    '<' | '>' => &rest[1..2],
                    _ => &rest[..taken],
                };
                // After a class, a dash cannot make a range.
                if is_in_class && "dDsSwW".contains(second) && rest[taken..].starts_with('-') {
                    (out, taken) = (out + r"\-", taken + 1);
                }
            }
            ('[', Some(':')) if is_in_class && rest.contains(":]") => {
                taken = until(":]");
                out += &rest[..taken];
            }
            ('[', _) if !is_in_class => {
                // A `]` that comes first is itself.
                let opener = ["[^]", "[]", "[^", "["].into_iter().find(|it| rest.starts_with(it));
                (taken, is_in_class) = (opener.map_or(1, str::len), true);
                out += &rest[..taken].replace(']', r"\]");
            }
            (']', _) if is_in_class => (out, is_in_class) = (out + "]", false),
            ('-', Some('-')) if is_in_class => {
                let ends_range = !out.ends_with(['[', '^']);
                (out, taken) = if ends_range { (out + r"-\-", 2) } else { (out + r"\-", 1) };
            }
            ('[' | '&' | '~', _) if is_in_class => out.extend(['\\', first]),
            ('{', _) if !is_in_class && !starts_with_count(rest) => out += r"\{",
            _ => out.push(first),
        }
        rest = &rest[taken..];
    }
    out
}

fn starts_with_count(text: &str) -> bool {
    let is_digits = |it: &str| it.bytes().all(|byte| byte.is_ascii_digit());
    let Some((inside, _)) = text[1..].split_once('}') else { return false };
    let (min, max) = inside.split_once(',').unwrap_or((inside, ""));
    !min.is_empty() && is_digits(min) && is_digits(max)
}

fn write_ecma(hir: &Hir, out: &mut String) {
    let escaped = |character: char| format!("\\u{{{:X}}}", u32::from(character));
    let group = |inner: &Hir, out: &mut String| {
        *out += "(?:";
        write_ecma(inner, out);
        *out += ")";
    };
    match hir.kind() {
        HirKind::Empty => {}
        HirKind::Literal(it) => out.extend(String::from_utf8_lossy(&it.0).chars().map(escaped)),
        HirKind::Class(class) => {
            let unicode = match class {
                Class::Unicode(it) => Some(it.clone()),
                Class::Bytes(it) => it.to_unicode_class(),
            };
            let ranges = unicode.iter().flat_map(|it| it.ranges());
            let ranges = ranges.map(|it| format!("{}-{}", escaped(it.start()), escaped(it.end())));
            let _ = write!(out, "[{}]", String::from_iter(ranges));
        }
        HirKind::Look(look) => {
            *out += match look {
                Look::Start => "^",
                Look::End => "$",
                Look::StartLF | Look::StartCRLF => r"(?<![^\n])",
                Look::EndLF | Look::EndCRLF => r"(?![^\n])",
                Look::WordUnicodeNegate | Look::WordAsciiNegate => r"\B",
                _ => r"\b",
            };
        }
        HirKind::Repetition(it) => {
            group(&it.sub, out);
            let _ = write!(
                out,
                "{{{},{}}}",
                it.min,
                it.max.map(|max| max.to_string()).unwrap_or_default()
            );
        }
        HirKind::Capture(it) => write_ecma(&it.sub, out),
        HirKind::Concat(parts) => parts.iter().for_each(|part| write_ecma(part, out)),
        HirKind::Alternation(parts) => {
            for (index, part) in parts.iter().enumerate() {
                *out += if index == 0 { "(?:" } else { "|" };
                write_ecma(part, out);
            }
            *out += ")";
        }
    }
}

#[test]
fn patterns_mean_what_they_mean_to_go() {
    for (source, passes, fails) in [
        (r"^[[:alpha:]]+$", "abc", "a]"),
        (r"\A\pL+\z", "é", "a1"),
        (r"^\p{^L}$", "1", "a"),
        (r"^(?i)(?P<n>ab)\x{63}$", "ABC", "abd"),
        (r"^\Qa.b\E\s\w$", "a.b c", "axb c"),
        (r"^\d\w\s$", "1a ", "١é\u{A0}"),
        (r"^[\w-.]+$", "a-.", "/"),
        (r"^[][&&~~]+$", "[]&~", "a"),
        (r"^[+--]$", ",", "."),
        (r"^a{,2}{x}\<$", "a{,2}{x}<", "aa"),
        (r"^.$", "\r", "\n"),
        (r"(?m)^b$", "a\nb", "a\rb"),
    ] {
        let pattern = pattern(source).unwrap();
        assert_eq!(
            [passes, fails].map(|it| pattern.matcher().matches(it)),
            [Some(true), Some(false)],
            "{source}"
        );
    }
    assert!(pattern("(?=a)").is_err());
}
