//! What is wrong with a string that is nearly a timestamp. No advice repeats any of the string.

use schemaglot_value::Timestamp;
use schemaglot_value::chrono::NaiveDate;

/// Whether `text` starts like `form`, in which `9` stands for any digit.
fn starts_like(text: &[u8], form: &str) -> bool {
    let fits = |(byte, wanted): (&u8, u8)| {
        if wanted == b'9' { byte.is_ascii_digit() } else { *byte == wanted }
    };
    text.len() >= form.len() && text.iter().zip(form.bytes()).all(fits)
}

pub(crate) fn on_timestamp(text: &str, needs_offset: bool) -> &'static str {
    let bytes = text.as_bytes();
    if text.trim() != text {
        return "remove the white space around it";
    }
    if !starts_like(bytes, "9999-99-99") {
        return match bytes {
            [] => "the string is empty",
            _ if starts_like(bytes, "99999999T") => "write `-` in the date and `:` in the time",
            _ if text.parse::<f64>().is_ok() => {
                "write a date and a time, and not a count of seconds"
            }
            _ if starts_like(bytes, "9999-9") => "give the month and the day two digits each",
            _ => "start with the date as YYYY-MM-DD",
        };
    }
    if text[..10].parse::<NaiveDate>().is_err() {
        return "the calendar has no such date";
    }
    match &bytes[10..] {
        [] => "this is a date alone; add `T` and a time",
        [b' ', ..] => "it has a space where `T` belongs, between the date and the time",
        [b'T' | b't', time @ ..] => on_time(text, time, needs_offset),
        _ => "write `T` between the date and the time",
    }
}

fn on_time(whole: &str, time: &[u8], needs_offset: bool) -> &'static str {
    if !starts_like(time, "99:99") {
        return "write the time as HH:MM:SS, with two digits each";
    }
    if !starts_like(time, "99:99:99") {
        return "add the seconds, with two digits";
    }
    if time[..2] > b"23"[..] || time[3] > b'5' || time[6..8] > b"60"[..] {
        return "hours go up to 23, and minutes and seconds up to 59";
    }
    let fraction = time[8..]
        .strip_prefix(b".")
        .map(|part| part.iter().take_while(|byte| byte.is_ascii_digit()).count());
    match &time[8 + fraction.map_or(0, |digits| digits + 1)..] {
        _ if fraction == Some(0) => "write digits after the `.`, or remove it",
        [b',', ..] => "write `.` before a fraction of a second, and not `,`",
        [] if needs_offset => "it has no offset; add `Z` for UTC, or one such as `+01:00`",
        [b' ', ..] => "it has a space before the offset, or in place of its `+`",
        _ if Timestamp::parse(whole).is_some() => "write `T` and `Z` in upper case",
        [] | [b'Z' | b'z'] => "second 60 exists only at 23:59 UTC",
        [b'+' | b'-', offset @ ..] if starts_like(offset, "99:99") => match offset {
            [_, _, _, _, _, _, ..] => "remove what follows the offset",
            _ if time[6..8] == *b"60" => "second 60 exists only at 23:59 UTC",
            _ => "an offset goes up to 23:59",
        },
        [b'+' | b'-', ..] => "write the offset with a colon, as `+01:00`",
        [b'Z' | b'z', ..] => "remove what follows the `Z`",
        _ => "write the zone as `Z` or as an offset such as `+01:00`, and not by name",
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_way_to_miss_is_named() {
        for (text, words) in [
            ("2025-02-26 12:42:03+00:00", "a space where `T`"),
            (" 2025-02-26T12:42:03Z", "white space"),
            ("2025-02-26", "a date alone"),
            ("20250226T124203Z", "`-` in the date"),
            ("1740573723", "count of seconds"),
            ("2025-2-26T12:42:03Z", "two digits"),
            ("26/02/2025", "YYYY-MM-DD"),
            ("2025-02-30T12:42:03Z", "no such date"),
            ("2025-02-26_12:42:03Z", "write `T`"),
            ("2025-02-26T2:42:03Z", "HH:MM:SS"),
            ("2025-02-26T12:42Z", "add the seconds"),
            ("2025-02-26T24:00:00Z", "up to 23"),
            ("2025-02-26T12:42:60Z", "second 60"),
            ("2025-02-26T12:42:03,5Z", "not `,`"),
            ("2025-02-26T12:42:03.Z", "digits after"),
            ("2025-02-26T12:42:03", "no offset"),
            ("2025-02-26T12:42:03 01:00", "a space before"),
            ("2025-02-26T12:42:03+0100", "with a colon"),
            ("2025-02-26T12:42:03+25:00", "up to 23:59"),
            ("2025-02-26T12:42:03+01:00[Europe/Oslo]", "follows the offset"),
            ("2025-02-26T12:42:03UTC", "not by name"),
            ("2025-02-26t12:42:03z", "upper case"),
        ] {
            assert!(super::on_timestamp(text, true).contains(words), "{text}");
        }
    }
}
