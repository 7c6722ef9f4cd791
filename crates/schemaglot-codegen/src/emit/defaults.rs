//! A schema's `default` as a Rust expression.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use schemaglot::Value;
use schemaglot_value::typed::read_unrounded;

use super::Emitter;
use crate::model::{Body, Case, Enum, ItemId, Test, Type};

/// A larger default stays in the schema.
const MAX_BYTES: usize = 2048;
const MAX_DEPTH: usize = 12;

/// A literal of the primitive type `name`, if the number fits that.
fn number(name: &str, value: &Value) -> Option<TokenStream> {
    let text = value.as_number()?.as_str();
    macro_rules! literal {
        ($($type:ident)*) => {
            match name {
                $(stringify!($type) => format!("{:?}", read_unrounded::<$type>(text, 0, None).ok()?),)*
                _ => return None,
            }
        };
    }
    literal!(u8 i8 u16 i16 u32 i32 u64 i64 u128 i128 f32 f64).parse().ok()
}

impl Emitter<'_> {
    /// An expression of the type `of` for a value that is valid for it. There is none for a struct, and
    /// none where only a validator can tell the variant.
    pub(super) fn expression(&self, of: &Type, value: &Value) -> Option<TokenStream> {
        (value.to_string().len() <= MAX_BYTES).then(|| self.nested_expression(of, value, 0))?
    }

    fn nested_expression(&self, of: &Type, value: &Value, depth: usize) -> Option<TokenStream> {
        let inner = |of: &Type, value: &Value| {
            (depth < MAX_DEPTH).then(|| self.nested_expression(of, value, depth + 1))?
        };
        Some(match self.resolved(of) {
            Type::Null => quote!(()),
            Type::Given("bool") => value.as_bool().map(|truth| quote!(#truth))?,
            Type::Given("String") => self.string(value.as_str()?),
            Type::Given("Value" | "Number") => {
                let json = Literal::string(&value.to_string());
                quote!(#json.parse().expect("it is JSON"))
            }
            Type::Given(name) => number(name, value)?,
            Type::Nullable(_) if value.is_null() => quote!(None),
            Type::Nullable(of) => inner(of, value).map(|it| quote!(Some(#it)))?,
            Type::Maybe(name, of) => {
                let is_of_the_kind = name.to_lowercase().ends_with(value.kind().name());
                let (name, content) =
                    (self.name(name), inner(of, value).filter(|_| is_of_the_kind)?);
                quote!(#name::from(#content))
            }
            Type::List(of) => {
                let elements: Vec<_> =
                    value.as_array()?.iter().map(|it| inner(of, it)).collect::<Option<_>>()?;
                self.collection("Vec", &elements)
            }
            Type::Tuple(all) => {
                let elements: Vec<_> = all
                    .iter()
                    .zip(value.as_array()?)
                    .map(|(of, it)| inner(of, it))
                    .collect::<Option<_>>()?;
                quote!((#(#elements,)*))
            }
            Type::Map(of) => {
                let entry = |(key, value): &(String, Value)| {
                    let (key, value) = (self.string(key), inner(of, value)?);
                    Some(quote!((#key, #value)))
                };
                let entries: Vec<_> =
                    value.as_object()?.iter().map(entry).collect::<Option<_>>()?;
                self.collection("BTreeMap", &entries)
            }
            &Type::Item(id) => {
                let Body::Enum(choice) = &self.items[id].body else { return None };
                let (name, variant) =
                    (self.path(id), self.variant_expression(choice, value, inner)?);
                quote!(#name::#variant)
            }
            Type::Boxed(_) | Type::Path(_) => return None,
        })
    }

    fn string(&self, text: &str) -> TokenStream {
        let name = self.name("String");
        if text.is_empty() { quote!(#name::new()) } else { quote!(#name::from(#text)) }
    }

    fn collection(&self, name: &'static str, parts: &[TokenStream]) -> TokenStream {
        let name = self.name(name);
        if parts.is_empty() { quote!(#name::new()) } else { quote!(#name::from([#(#parts),*])) }
    }

    fn variant_expression(
        &self,
        choice: &Enum,
        value: &Value,
        inner: impl Fn(&Type, &Value) -> Option<TokenStream>,
    ) -> Option<TokenStream> {
        let is_fixed = |case: &Case| matches!(case, Case::Constant(constant) if value == constant);
        if let Some(fixed) = choice.variants.iter().find(|variant| is_fixed(&variant.case)) {
            return fixed.name.parse().ok();
        }
        let may_take = |test: &Test| match test {
            Test::Kinds(kinds) => kinds.contains(value.kind()),
            Test::Valid(kind, _) => *kind == value.kind(),
            Test::Tag(..) | Test::Key(_) => value.is_object(),
        };
        let mut candidates = choice.variants.iter().filter(|variant| match &variant.case {
            Case::Holding(_, tests) => tests.iter().any(may_take),
            Case::Tag(..) | Case::Keyed(..) => value.is_object(),
            Case::Constant(_) => false,
        });
        let (only, None) = (candidates.next()?, candidates.next()) else { return None };
        let Case::Holding(of, _) = &only.case else { return None };
        let (name, content) = (format_ident!("{}", only.name), inner(of, value)?);
        Some(quote!(#name(#content)))
    }

    /// The variant that an enum's `Default` gives, after `Self::`.
    pub(super) fn default_variant(&self, choice: &Enum) -> Option<TokenStream> {
        self.variant_expression(choice, choice.default.as_ref()?, |of, value| {
            self.expression(of, value)
        })
    }

    pub(super) fn implements_default(&self, id: ItemId) -> bool {
        match &self.items[id].body {
            Body::Enum(choice) => self.default_variant(choice).is_some(),
            Body::Object(object) => object
                .fields
                .iter()
                .all(|field| !field.is_required || self.field_default(field).is_some()),
            _ => false,
        }
    }

    pub(super) fn field_default(&self, field: &crate::model::Field) -> Option<TokenStream> {
        self.expression(&field.of, field.default.as_ref()?)
    }
}
