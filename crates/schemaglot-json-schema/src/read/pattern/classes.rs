//! Sets of characters, as ECMA-262 defines them.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

pub(super) const LINE_ENDS: [char; 4] = ['\n', '\r', '\u{2028}', '\u{2029}'];

fn of(ranges: &[(char, char)]) -> ClassUnicode {
    ClassUnicode::new(ranges.iter().map(|&(start, end)| ClassUnicodeRange::new(start, end)))
}

/// The characters among these code points. No text has a surrogate.
pub(super) fn range(start: u32, end: u32) -> ClassUnicode {
    let parts = [(start, end.min(0xD7FF)), (start.max(0xE000), end)];
    ClassUnicode::new(parts.into_iter().filter(|(start, end)| start <= end).filter_map(
        |(start, end)| Some(ClassUnicodeRange::new(char::from_u32(start)?, char::from_u32(end)?)),
    ))
}

pub(super) fn negated(class: ClassUnicode) -> ClassUnicode {
    // `ClassUnicode::negate` goes wrong for two ranges that meet across the surrogates.
    let mut all = of(&[('\0', char::MAX)]);
    all.difference(&class);
    all
}

pub(super) fn dot(takes_line_ends: bool) -> ClassUnicode {
    negated(if takes_line_ends {
        ClassUnicode::empty()
    } else {
        of(&LINE_ENDS.map(|only| (only, only)))
    })
}

pub(super) fn digits() -> ClassUnicode {
    of(&[('0', '9')])
}

pub(super) fn word() -> ClassUnicode {
    of(&[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')])
}

pub(super) fn space() -> ClassUnicode {
    let singles = [
        ' ', '\u{A0}', '\u{1680}', '\u{2028}', '\u{2029}', '\u{202F}', '\u{205F}', '\u{3000}',
        '\u{FEFF}',
    ];
    let mut class = of(&singles.map(|only| (only, only)));
    class.union(&of(&[('\t', '\r'), ('\u{2000}', '\u{200A}')]));
    class
}

/// The characters of `\p{name}`.
pub(super) fn property(name: &str) -> Result<ClassUnicode, String> {
    if !name.chars().all(|character| character.is_ascii_alphanumeric() || "_=".contains(character))
    {
        return Err("a Unicode property's name is malformed".to_owned());
    }
    if matches!(
        name.trim_start_matches("gc=").trim_start_matches("General_Category="),
        "Cs" | "Surrogate"
    ) {
        return Ok(ClassUnicode::empty());
    }
    let hir = regex_syntax::parse(&format!(r"\p{{{name}}}"));
    match hir.map_err(|_| format!("there is no Unicode property `{name}`"))?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Ok(class),
        // A property of one character.
        HirKind::Literal(literal) => Ok(of(&Vec::from_iter(
            String::from_utf8_lossy(&literal.0).chars().map(|only| (only, only)),
        ))),
        _ => Ok(ClassUnicode::empty()),
    }
}

pub(super) fn contains(class: &ClassUnicode, character: char) -> bool {
    let ranges = class.ranges();
    ranges
        .get(ranges.partition_point(|range| range.end() < character))
        .is_some_and(|range| range.start() <= character)
}

pub(super) fn are_alike_but_for_case(left: char, right: char) -> bool {
    left == right || {
        let mut cases = of(&[(left, left)]);
        cases.case_fold_simple();
        contains(&cases, right)
    }
}
