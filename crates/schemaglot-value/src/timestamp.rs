//! RFC 3339 timestamps, and local times without an offset.

use std::fmt;

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, SecondsFormat, TimeZone};

/// A date and time, with its offset if it has one.
///
/// It remembers how it was written, so encoding gives back the same text even when that has more
/// digits than chrono keeps. Equality is by that text.
///
/// ```
/// # use schemaglot_value::Timestamp;
/// let zoned = Timestamp::parse("1996-12-19T16:39:57-08:00").unwrap();
/// assert_eq!(zoned.zoned().unwrap().offset().local_minus_utc(), -8 * 3600);
///
/// let local = Timestamp::parse("2015-04-05T14:30").unwrap();
/// assert_eq!(local.zoned(), None);
/// assert_eq!(local.naive().to_string(), "2015-04-05 14:30:00");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Timestamp {
    text: Box<str>,
    naive: NaiveDateTime,
    offset: Option<FixedOffset>,
}

impl Timestamp {
    /// Reads RFC 3339, or a local time: no offset, and then optionally no seconds.
    pub fn parse(text: &str) -> Option<Self> {
        let (naive, offset) = Self::parts(text.as_bytes())?;
        Some(Self { text: text.into(), naive, offset })
    }

    /// The instant with its offset, or `None` for a local time.
    pub fn zoned(&self) -> Option<DateTime<FixedOffset>> {
        self.naive.and_local_timezone(self.offset?).single()
    }

    /// The date and time as written, without the offset.
    pub fn naive(&self) -> NaiveDateTime {
        self.naive
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// What [`parse`](Self::parse) finds, without its allocation.
    pub fn parts(mut text: &[u8]) -> Option<(NaiveDateTime, Option<FixedOffset>)> {
        let rest = &mut text;
        let year = digits(rest, b"", 4)?;
        let date =
            NaiveDate::from_ymd_opt(year as i32, digits(rest, b"-", 2)?, digits(rest, b"-", 2)?)?;
        let (hour, minute) = (digits(rest, b"Tt", 2)?, digits(rest, b":", 2)?);
        let second = if rest.is_empty() { 0 } else { digits(rest, b":", 2)? };
        let nanoseconds = fraction(rest)?;
        let east = match *rest {
            [] => None,
            [b'Z' | b'z'] => Some(0),
            [sign, ..] => {
                let (hours, minutes) = (digits(rest, b"+-", 2)?, digits(rest, b":", 2)?);
                let size = (rest.is_empty() && hours < 24 && minutes < 60)
                    .then_some(hours * 60 + minutes)?;
                Some(if *sign == b'-' { -(size as i32) } else { size as i32 })
            }
        };
        let utc_minute = ((hour * 60 + minute) as i32 - east.unwrap_or(0)).rem_euclid(24 * 60);
        let leap = u32::from(second == 60 && utc_minute == 24 * 60 - 1);
        let time = NaiveTime::from_hms_nano_opt(
            hour,
            minute,
            second - leap,
            nanoseconds + leap * 1_000_000_000,
        )?;
        Some((date.and_time(time), east.and_then(|minutes| FixedOffset::east_opt(minutes * 60))))
    }
}

/// Takes one of `separators`, if any are given, and then exactly `count` digits.
fn digits(rest: &mut &[u8], separators: &[u8], count: usize) -> Option<u32> {
    if !separators.is_empty() && !separators.contains(rest.split_off_first()?) {
        return None;
    }
    let mut digits = rest.split_off(..count)?.iter();
    digits.try_fold(0, |sum, &digit| Some(sum * 10 + char::from(digit).to_digit(10)?))
}

/// Takes an optional fraction of a second, and gives it in nanoseconds.
fn fraction(rest: &mut &[u8]) -> Option<u32> {
    let Some(after_point) = rest.strip_prefix(b".") else { return Some(0) };
    let count = after_point.iter().take_while(|byte| byte.is_ascii_digit()).count();
    *rest = &after_point[count..];
    let padded = after_point[..count].iter().chain(&[b'0'; 9]).take(9);
    (count > 0).then(|| padded.fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0')))
}

impl<Zone: TimeZone> From<DateTime<Zone>> for Timestamp {
    fn from(time: DateTime<Zone>) -> Self {
        let mut time = time.fixed_offset();
        // RFC 3339 offsets are whole minutes. Rounding one would change the instant.
        if time.offset().local_minus_utc() % 60 != 0 {
            time = time.to_utc().fixed_offset();
        }
        let text = time.to_rfc3339_opts(SecondsFormat::AutoSi, true).into();
        Self { text, naive: time.naive_local(), offset: Some(*time.offset()) }
    }
}

impl From<NaiveDateTime> for Timestamp {
    fn from(naive: NaiveDateTime) -> Self {
        Self { text: naive.format("%Y-%m-%dT%H:%M:%S%.f").to_string().into(), naive, offset: None }
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
