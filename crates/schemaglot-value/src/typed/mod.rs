//! Between JSON text and the caller's serde types, with the results that `serde_json` gives.
//!
//! This is what `Validator::deserialize` and `serialize` are built on. It knows no schema:
//! the engine validates before [`read()`] and after [`write()`], and lends the reader a [`StringForms`].

/// Calls a macro with the `Deserializer` methods for numbers, grouped by what they want.
macro_rules! for_each_number {
    ($define:ident) => {
        $define! {
            Integer: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64
                deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64;
            I128: deserialize_i128;
            U128: deserialize_u128;
            F32: deserialize_f32;
            Any: deserialize_f64;
        }
    };
}

/// Calls a macro with the `Serializer` methods for integers.
macro_rules! for_each_integer {
    ($define:ident) => {
        $define! {
            serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
            serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
            serialize_i128(i128) serialize_u128(u128)
        }
    };
}

mod buffered;
mod error;
mod impls;
mod native;
mod private;
mod read;
mod stack;
mod write;

pub use buffered::{Native, Site};
pub use error::SerdeError;
pub use read::{Ahead, Choose, StringForms, choose, read, read_unrounded};
pub use write::{Mark, Written, write};

pub(crate) use buffered::{Guesses, settle};
pub(crate) use private::{Private, Target};
pub(crate) use read::{KeyReader, Primitive, Wanted};
pub(crate) use write::{KeyWriter, embedded_text, float_text};

pub(crate) type Outcome<T = ()> = Result<T, SerdeError>;
