//! Where the binary encoding plugs in.

use crate::value::Object;
use crate::{Limits, Value};

/// Arguments in binary, and whether they are packed.
pub(super) type Encoded<'r> = (&'r [u8], bool);

/// The binary encoding, for [`ServerBuilder::with_encoding`](crate::ServerBuilder::with_encoding).
///
/// `Binary` of the crate `schemaglot-telepact-sdk` implements it. Its methods are for those two
/// crates alone, and may change.
pub trait Encoding: Send + Sync + 'static {
    /// The headers, the function and the unread arguments of a request, or the reason for a parse failure.
    #[doc(hidden)]
    fn envelope<'r>(
        &self,
        request: &'r [u8],
        max_bytes: usize,
        limits: &Limits,
    ) -> Result<(Value, String, Encoded<'r>), &'static str>;

    /// Those arguments as JSON of at most `max_bytes`.
    #[doc(hidden)]
    fn arguments(
        &self,
        encoded: Encoded<'_>,
        max_bytes: usize,
        limits: &Limits,
    ) -> Result<Vec<u8>, &'static str>;

    /// The response in binary, if the request's headers ask for that and the result allows it.
    #[doc(hidden)]
    fn response(
        &self,
        function: &str,
        asked: &Value,
        headers: &Object,
        result: &str,
    ) -> Option<Vec<u8>>;
}
