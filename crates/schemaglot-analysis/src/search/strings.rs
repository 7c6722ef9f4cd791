//! The strings that are worth trying against some rivals.

use schemaglot_engine::Base64;
use schemaglot_engine::ir::{Shape, Text, TextForm};

const EXAMPLES_PER_PATTERN: u64 = 24;
const MAX_LENGTH: u64 = 1 << 16;
/// Between them, few patterns take all of these.
const ODD: [&str; 8] = ["", "X", "0", "-", " ", "é", "a b\n", "!?"];

/// Whether `rival` plainly has every string of `own`.
pub(super) fn covers(rival: &Shape, own: &Shape) -> bool {
    let any = Text::new();
    let (ours, Some(theirs)) = (own.as_text().unwrap_or(&any), rival.as_text()) else {
        return false;
    };
    [TextForm::Any, ours.form()].contains(&theirs.form())
        && theirs.min_length() <= ours.min_length()
        && theirs.max_length().is_none_or(|most| ours.max_length().is_some_and(|it| it <= most))
        && theirs.patterns().iter().all(|it| ours.patterns().contains(it))
}

/// Whether the [`candidates`] have a string of every class.
pub(super) fn are_all_classes(own: &Shape, rivals: &[&Shape]) -> bool {
    let texts = rivals.iter().chain([&own]).filter_map(|it| it.as_text());
    let mut texts = texts.filter(|it| it.is_bounded()).peekable();
    let has_format = own.as_text().is_some_and(|it| it.form() != TextForm::Any);
    texts.peek().is_none()
        || !has_format
            && texts.all(|it| it.patterns().is_empty() && lengths(it).all(|it| it <= MAX_LENGTH))
}

fn lengths(text: &Text) -> impl Iterator<Item = u64> + use<> {
    [
        Some(text.min_length()),
        text.min_length().checked_sub(1),
        text.max_length(),
        text.max_length().map(|it| it.saturating_add(1)),
    ]
    .into_iter()
    .flatten()
}

/// More strings than the rivals list, each in as few other classes as one of `own` can be.
pub(super) fn candidates<'a>(
    own: &'a Shape,
    rivals: &'a [&'a Shape],
) -> impl Iterator<Item = String> {
    let listed =
        rivals.iter().filter_map(|it| it.as_constants()).map(|it| it.strings().iter().len());
    let numbers = 0..=listed.sum::<usize>() as u32;
    let usual = numbers.clone().flat_map(move |number| {
        let suffix =
            |mark: &str| if number == 0 { String::new() } else { format!("{mark}{number}") };
        let time = format!("2000-01-01T00:00:00{}", suffix("."));
        match own.as_text().map(Text::form) {
            Some(TextForm::Base64) => vec![Base64(suffix("").into_bytes()).to_string()],
            Some(TextForm::UpperCaseTimestamp) => vec![time + "Z"],
            Some(TextForm::Timestamp) => vec![format!("{time}Z"), time + "z"],
            Some(TextForm::TimestampOrLocal) => vec![time],
            _ => vec![format!("x{}", suffix("-"))],
        }
    });
    let patterns = own.as_text().into_iter().flat_map(Text::patterns);
    let examples = patterns
        .flat_map(|it| (0..EXAMPLES_PER_PATTERN).filter_map(|seed| it.matcher().example(seed)));
    let lengths = rivals
        .iter()
        .copied()
        .chain([own])
        .filter_map(Shape::as_text)
        .filter(|it| it.is_bounded())
        .flat_map(lengths)
        .chain([1])
        .filter(|&it| it <= MAX_LENGTH);
    let sized = lengths.flat_map(move |length| {
        // These last characters are outside Base64 and timestamps.
        let lasts =
            ['x'].into_iter().chain(numbers.clone().filter_map(|it| char::from_u32(0x1_0000 + it)));
        lasts.map(move |last| {
            std::iter::repeat_n('x', length as usize)
                .skip(1)
                .chain((length > 0).then_some(last))
                .collect()
        })
    });
    usual.chain(examples).chain(ODD.map(str::to_owned)).chain(sized)
}
