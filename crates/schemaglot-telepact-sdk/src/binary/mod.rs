//! Telepact's binary encoding: `MessagePack`, with numbers for the keys that the schema has.
//!
//! Messages are turned from and into JSON text, so the one validator judges them and gives the same errors.

mod keys;
pub(crate) mod message;
mod pack;
mod read;
mod write;

use std::fmt::{self, Write};

use foldhash::HashMap;
use schemaglot_telepact::value::Object;
use schemaglot_telepact::value::tree::Json;
use schemaglot_telepact::{Api, Encoding, Limits, Schema, Value};

pub(crate) use keys::Keys;
use read::{MALFORMED, Outcome, Reader};

const OK: &str = "Ok_";
/// The types of `MessagePack` extension that mark a packed list, and a gap in one of its rows.
const PACKED: i8 = 17;
const ABSENT: i8 = 18;

/// The binary encoding for a server. Clients that do not offer it still get JSON.
///
/// ```
/// use schemaglot_telepact_sdk::Binary;
/// use schemaglot_telepact_sdk::telepact::{Api, Server, compile};
///
/// let server = Server::builder(Api::new(&compile("[]")?)?).with_encoding(Binary::new).build()?;
/// # Ok::<(), schemaglot_telepact_sdk::telepact::SchemaError>(())
/// ```
pub struct Binary {
    keys: Keys,
    /// The header `@enc_`, as JSON.
    table: String,
    /// The fields of `Ok_`, for each function that can have bytes there.
    with_bytes: HashMap<String, Schema>,
}

impl Binary {
    /// The encoding of an API's messages.
    pub fn new(api: &Api) -> Self {
        let (keys, table) = Keys::of(api);
        let with_bytes = api.functions().filter_map(|function| {
            let result = function.result().schema().clone();
            let fields =
                result.with_root(result[result.root()].shape().as_union()?.tag(OK)?.node());
            let has_bytes = fields.reachable().into_iter().any(|it| fields[it].shape().is_bytes());
            has_bytes.then(|| (function.name().to_owned(), fields))
        });
        Self { keys, table: table.to_string(), with_bytes: with_bytes.collect() }
    }

    /// The checksum of its table of keys, as the header `@bin_` has it.
    pub fn checksum(&self) -> i64 {
        self.keys.checksum
    }

    /// A reader that has read the function's name, and stands at the arguments.
    fn open<'m>(
        &self,
        body: &'m [u8],
        headers: &Value,
        max_bytes: usize,
    ) -> Outcome<Reader<'m, '_>> {
        if message::checksums(headers).and_then(|mut it| it.next()).ok_or(MALFORMED)?
            != self.keys.checksum
        {
            return Err("IncompatibleBinaryEncoding");
        }
        let mut reader = message::body_reader(body, headers, &self.keys, max_bytes);
        let is_one_call = reader.map_length()? == 1 && reader.key().map(|()| reader.is_at_map())?;
        if is_one_call {
            Ok(reader)
        } else {
            Err("ExpectedJsonArrayOfAnObjectAndAnObjectOfOneObject")
        }
    }
}

impl Encoding for Binary {
    fn envelope<'r>(
        &self,
        request: &'r [u8],
        max_bytes: usize,
        limits: &Limits,
    ) -> Outcome<(Value, String, Arguments<'r>)> {
        let (headers, body) = message::split(request, max_bytes, limits)?;
        let Reader { mut json, rest, is_packed, .. } = self.open(body, &headers, max_bytes)?;
        json.pop();
        let name = match &json[..] {
            [b'"', plain @ .., b'"'] if !plain.contains(&b'\\') => {
                str::from_utf8(plain).ok().map(str::to_owned)
            }
            escaped => {
                Json::parse(escaped, limits).ok().and_then(|it| it.as_str().map(str::to_owned))
            }
        };
        Ok((headers, name.ok_or(MALFORMED)?, (rest, is_packed)))
    }

    fn arguments(
        &self,
        (rest, is_packed): Arguments<'_>,
        max_bytes: usize,
        limits: &Limits,
    ) -> Outcome<Vec<u8>> {
        let reader = Reader { rest, keys: &self.keys, is_packed, max_bytes, json: Vec::new() };
        message::read_to_end(reader, limits.max_depth())
    }

    fn response(
        &self,
        function: &str,
        asked: &Value,
        headers: &Object,
        result: &str,
    ) -> Option<Vec<u8>> {
        let knows_table = message::checksums(asked)?.any(|it| it == self.keys.checksum);
        // As upstream, only a success is worth encoding, and the table has the keys of no error.
        let fields = result.strip_prefix(r#"{"Ok_":"#)?.strip_suffix('}')?;
        let mut json = String::with_capacity(64);
        json.push('{');
        let own = headers.iter().filter(|it| !matches!(&*it.0, "@bin_" | "@enc_" | "@pac_"));
        for (name, value) in
            own.map(|it| (&*it.0, &it.1)).chain(asked.get("@pac_").map(|it| ("@pac_", it)))
        {
            write!(json, "{}:{value},", Value::from(name)).ok()?;
        }
        if !knows_table {
            json.extend([r#""@enc_":"#, &self.table, ","]);
        }
        json.extend([r#""@bin_":["#, itoa::Buffer::new().format(self.keys.checksum), "]}"]);
        message::join(
            &json,
            (OK, fields),
            &self.keys,
            self.with_bytes.get(function),
            message::is_packed(asked),
        )
    }
}

/// Still encoded, and whether they are packed.
type Arguments<'r> = (&'r [u8], bool);

impl fmt::Debug for Binary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Binary").field("checksum", &self.keys.checksum).finish_non_exhaustive()
    }
}
