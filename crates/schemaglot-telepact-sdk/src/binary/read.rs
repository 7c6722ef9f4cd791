//! From `MessagePack` to the JSON that it stands for.
//!
//! Nothing is reserved on the word of a length, and the JSON has a limit of its own, since a small
//! number can stand for a long key.

use rmp::{Marker, decode};
use schemaglot_telepact::Value;
use schemaglot_telepact::value::{bytes, with_stack};

use super::{ABSENT, Keys, PACKED};

/// The error is the reason for a parse failure.
pub(crate) type Outcome<T = ()> = Result<T, &'static str>;

pub(crate) const MALFORMED: &str = "ExpectedJsonArrayOfTwoObjects";
pub(crate) const UNDECODABLE: &str = "BinaryDecodeFailure";

/// A key of a packed list's rows. If its values are objects, they are rows too.
struct Column<'k> {
    key: &'k str,
    inner: Option<Vec<Column<'k>>>,
}

pub(crate) struct Reader<'m, 'k> {
    pub(crate) rest: &'m [u8],
    pub(crate) keys: &'k Keys,
    pub(crate) is_packed: bool,
    pub(crate) max_bytes: usize,
    pub(crate) json: Vec<u8>,
}

fn or_malformed<T, E>(read: Result<T, E>) -> Outcome<T> {
    read.map_err(|_| MALFORMED)
}

impl<'m, 'k> Reader<'m, 'k> {
    fn peek(&self) -> Outcome<Marker> {
        self.rest.first().map(|&it| Marker::from_u8(it)).ok_or(MALFORMED)
    }

    fn take(&mut self, length: u32) -> Outcome<&'m [u8]> {
        self.rest.split_off(..length as usize).ok_or(MALFORMED)
    }

    /// Passes over an extension of this type with no data, if that comes next.
    fn eat_extension(&mut self, code: i8) -> bool {
        let mut after = self.rest;
        let is_next =
            decode::read_ext_meta(&mut after).is_ok_and(|it| (it.typeid, it.size) == (code, 0));
        self.rest = if is_next { after } else { self.rest };
        is_next
    }

    pub(crate) fn is_at_map(&self) -> bool {
        matches!(self.peek(), Ok(Marker::FixMap(_) | Marker::Map16 | Marker::Map32))
    }

    pub(crate) fn map_length(&mut self) -> Outcome<u32> {
        or_malformed(decode::read_map_len(&mut self.rest))
    }

    fn array_length(&mut self) -> Outcome<u32> {
        or_malformed(decode::read_array_len(&mut self.rest))
    }

    /// `depth` is how many more arrays and objects may open.
    pub(crate) fn value(&mut self, depth: usize) -> Outcome {
        match self.peek()? {
            Marker::FixMap(_) | Marker::Map16 | Marker::Map32 => self.nested(depth, Self::map)?,
            Marker::FixArray(_) | Marker::Array16 | Marker::Array32 => {
                self.nested(depth, Self::array)?
            }
            Marker::FixStr(_) | Marker::Str8 | Marker::Str16 | Marker::Str32 => self.string()?,
            Marker::Bin8 | Marker::Bin16 | Marker::Bin32 => {
                let length = or_malformed(decode::read_bin_len(&mut self.rest))?;
                let text = bytes::encode(self.take(length)?);
                self.quoted(text.as_bytes());
            }
            Marker::Null => self.word("null")?,
            Marker::True => self.word("true")?,
            Marker::False => self.word("false")?,
            Marker::F32 => or_malformed(decode::read_f32(&mut self.rest))
                .and_then(|it| self.float(it.into()))?,
            Marker::F64 => {
                or_malformed(decode::read_f64(&mut self.rest)).and_then(|it| self.float(it))?
            }
            Marker::U64 => {
                let number = or_malformed(decode::read_u64(&mut self.rest))?;
                self.json.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
            }
            _ => {
                let number: i64 = or_malformed(decode::read_int(&mut self.rest))?;
                self.json.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
            }
        }
        self.check_size()
    }

    fn check_size(&self) -> Outcome {
        if self.json.len() > self.max_bytes { Err(MALFORMED) } else { Ok(()) }
    }

    fn nested<T>(
        &mut self,
        depth: usize,
        read: impl FnOnce(&mut Self, usize) -> Outcome<T>,
    ) -> Outcome<T> {
        let inner = depth.checked_sub(1).ok_or(MALFORMED)?;
        // The stack that this guarantees is enough for many levels, and asking for it takes time.
        if depth.is_multiple_of(32) { with_stack(|| read(self, inner)) } else { read(self, inner) }
    }

    fn word(&mut self, word: &str) -> Outcome {
        self.json.extend_from_slice(word.as_bytes());
        self.take(1).map(drop)
    }

    fn float(&mut self, number: f64) -> Outcome {
        number.is_finite().then_some(()).ok_or(UNDECODABLE)?;
        self.json.extend_from_slice(zmij::Buffer::new().format_finite(number).as_bytes());
        Ok(())
    }

    fn quoted(&mut self, text: &[u8]) {
        self.json.reserve(text.len() + 2);
        self.json.push(b'"');
        self.json.extend_from_slice(text);
        self.json.push(b'"');
    }

    /// Whoever reads the JSON checks its UTF-8.
    fn string(&mut self) -> Outcome {
        let length = or_malformed(decode::read_str_len(&mut self.rest))?;
        let text = self.take(length)?;
        if text.len() > self.max_bytes {
            return Err(MALFORMED);
        } else if text
            .iter()
            .fold(true, |is_plain, &it| is_plain & (it >= b' ') & (it != b'"') & (it != b'\\'))
        {
            self.quoted(text);
        } else {
            self.json.extend_from_slice(
                Value::from(or_malformed(str::from_utf8(text))?).to_string().as_bytes(),
            );
        }
        Ok(())
    }

    fn numbered_key(&mut self) -> Outcome<&'k str> {
        self.peek()?;
        decode::read_int(&mut self.rest)
            .ok()
            .and_then(|it| self.keys.written(it))
            .ok_or(UNDECODABLE)
    }

    /// A key and its colon.
    pub(crate) fn key(&mut self) -> Outcome {
        if matches!(self.peek()?, Marker::FixStr(_) | Marker::Str8 | Marker::Str16 | Marker::Str32)
        {
            self.string()?;
            self.json.push(b':');
        } else {
            let key = self.numbered_key()?;
            self.json.extend_from_slice(key.as_bytes());
        }
        Ok(())
    }

    /// Each part is written with a comma after it, and the last comma makes way for the closer.
    fn close(&mut self, closer: u8) {
        self.json.pop_if(|it| *it == b',');
        self.json.push(closer);
    }

    fn map(&mut self, depth: usize) -> Outcome {
        self.json.push(b'{');
        for _ in 0..self.map_length()? {
            self.key()?;
            self.value(depth)?;
            self.json.push(b',');
        }
        self.close(b'}');
        Ok(())
    }

    fn array(&mut self, depth: usize) -> Outcome {
        let length = self.array_length()?;
        self.json.push(b'[');
        let is_packed = self.is_packed && length >= 2 && self.eat_extension(PACKED);
        let columns = is_packed.then(|| self.nested(depth, Self::columns)).transpose()?;
        for _ in 0..if is_packed { length - 2 } else { length } {
            match &columns {
                Some((_, columns)) => self.nested(depth, |it, depth| it.row(columns, depth))?,
                None => self.value(depth)?,
            }
            self.json.push(b',');
        }
        self.close(b']');
        Ok(())
    }

    /// The header of a packed list: its own key, which the outermost lacks, and then its columns.
    fn columns(&mut self, depth: usize) -> Outcome<(&'k str, Vec<Column<'k>>)> {
        let (length, mut columns) = (self.array_length()?, Vec::new());
        // No key can be two columns.
        (1..=self.keys.len() + 1).contains(&(length as usize)).then_some(()).ok_or(UNDECODABLE)?;
        let own = if self.peek()? == Marker::Null {
            self.take(1).map(|_| "")?
        } else {
            self.numbered_key()?
        };
        for _ in 1..length {
            columns.push(match self.peek()? {
                Marker::FixArray(_) | Marker::Array16 | Marker::Array32 => {
                    match self.nested(depth, Self::columns)? {
                        ("", _) => return Err(UNDECODABLE),
                        (key, inner) => Column { key, inner: Some(inner) },
                    }
                }
                _ => Column { key: self.numbered_key()?, inner: None },
            });
        }
        Ok((own, columns))
    }

    fn row(&mut self, columns: &[Column<'k>], depth: usize) -> Outcome {
        let length = self.array_length()?;
        self.json.push(b'{');
        for column in columns.get(..length as usize).ok_or(UNDECODABLE)? {
            if self.eat_extension(ABSENT) {
                continue;
            }
            self.json.extend_from_slice(column.key.as_bytes());
            match &column.inner {
                Some(inner) => self.nested(depth, |it, depth| it.row(inner, depth))?,
                None => self.value(depth)?,
            }
            self.json.push(b',');
        }
        self.close(b'}');
        self.check_size()
    }
}
