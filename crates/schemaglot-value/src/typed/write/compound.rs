//! Arrays and objects under construction.

use serde::ser::{self, Serialize};

use super::text::push_string;
use super::{KeyWriter, Writer};
use crate::Step;
use crate::scan::Tokens;
use crate::text::quote;
use crate::typed::{Outcome, SerdeError};

pub(super) struct Compound<'w> {
    writer: &'w mut Writer,
    count: usize,
    /// The offset of the latest key.
    key: usize,
    /// The variant whose object is around it.
    variant: Option<&'static str>,
    /// Whether it is no container at all, but a wrapper around JSON text.
    is_embedding: bool,
    /// The offsets of the keys, if it must have none twice.
    keys: Option<Vec<usize>>,
}

impl<'w> Compound<'w> {
    #[inline(always)]
    pub(super) fn open(
        writer: &'w mut Writer,
        opener: char,
        variant: Option<&'static str>,
    ) -> Outcome<Self> {
        variant.map_or(Ok(()), |variant| writer.open_variant(variant))?;
        writer.open(opener)?;
        Ok(Self { writer, count: 0, key: 0, variant, is_embedding: false, keys: None })
    }

    pub(super) fn embedding(writer: &'w mut Writer) -> Self {
        Self { writer, count: 0, key: 0, variant: None, is_embedding: true, keys: None }
    }

    /// For a struct with a flattened map, which may hold the key of one of the fields.
    pub(super) fn refusing_repeats(self) -> Self {
        Self { keys: Some(Vec::new()), ..self }
    }

    fn refuse_repeats(&self, offsets: &[usize]) -> Outcome {
        let key_at = |&offset: &usize| {
            let mut tokens = Tokens::new(&self.writer.out);
            tokens.at = offset;
            tokens.string()
        };
        let mut keys: Vec<_> = offsets.iter().map(key_at).collect();
        keys.sort_unstable_by_key(|key| key.text);
        match keys.windows(2).find(|pair| pair[0].text == pair[1].text) {
            None => Ok(()),
            Some(pair) => {
                let key = quote(pair[0].content(&mut String::new()));
                Err(SerdeError::new(format_args!("the key {key} would be written twice")))
            }
        }
    }

    #[inline(always)]
    fn separate(&mut self) {
        if self.count > 0 {
            self.writer.out.push(',');
        }
        self.count += 1;
    }

    #[inline(always)]
    fn push_key(&mut self, key: &str) {
        self.separate();
        self.key = self.writer.out.len();
        push_string(&mut self.writer.out, key);
        self.writer.out.push(':');
    }

    #[inline(always)]
    fn member_value(&mut self, value: &(impl Serialize + ?Sized)) -> Outcome {
        self.writer.inner(value).map_err(|error| self.blame_member(error))
    }

    #[cold]
    fn blame_member(&self, error: SerdeError) -> SerdeError {
        let mut tokens = Tokens::new(&self.writer.out);
        tokens.at = self.key;
        self.blame(error, tokens.string().content(&mut String::new()).into())
    }

    #[cold]
    fn blame(&self, error: SerdeError, step: Step) -> SerdeError {
        self.variant.into_iter().fold(error.within(step), SerdeError::within)
    }

    #[inline(always)]
    fn close(self, closer: char) -> Outcome {
        if !self.is_embedding {
            self.writer.close(closer);
        }
        if self.variant.is_some() {
            self.writer.close('}');
        }
        Ok(())
    }
}

macro_rules! sequences {
    ($($trait:ident::$method:ident)*) => {$(
        impl ser::$trait for Compound<'_> {
            type Ok = ();
            type Error = SerdeError;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Outcome {
                self.separate();
                self.writer.inner(value).map_err(|error| self.blame(error, (self.count - 1).into()))
            }

            #[inline]
            fn end(self) -> Outcome {
                self.close(']')
            }
        }
    )*};
}
sequences! {
    SerializeSeq::serialize_element SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field SerializeTupleVariant::serialize_field
}

macro_rules! structs {
    ($($trait:ident)*) => {$(
        impl ser::$trait for Compound<'_> {
            type Ok = ();
            type Error = SerdeError;

            #[inline(always)]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, key: &'static str, value: &T) -> Outcome {
                if self.is_embedding {
                    return self.writer.embed(value);
                }
                self.push_key(key);
                self.member_value(value)
            }

            #[inline]
            fn end(self) -> Outcome {
                self.close('}')
            }
        }
    )*};
}
structs!(SerializeStruct SerializeStructVariant);

impl ser::SerializeMap for Compound<'_> {
    type Ok = ();
    type Error = SerdeError;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Outcome {
        key.serialize(KeyWriter(|key: &str| self.push_key(key)))?;
        if let Some(keys) = &mut self.keys {
            keys.push(self.key);
        }
        Ok(())
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Outcome {
        self.member_value(value)
    }

    #[inline]
    fn end(self) -> Outcome {
        if let Some(keys) = &self.keys {
            self.refuse_repeats(keys)?;
        }
        self.close('}')
    }
}
