//! Structs, with their constructors and setters.

use std::collections::HashSet;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;

use super::traits::Traits;
use super::{Emitter, allow_complexity, constant, macro_call, print, section, string};
use crate::model::{Body, Field, ItemId, Object, TupleStruct, Type};
use crate::naming::words::snake_names;
use crate::naming::{Wish, grant};
use crate::text::docs;

/// Clippy finds more arguments too many.
const FEW_ARGUMENTS: usize = 7;

/// Distinct names in snake case for some keys. One is raw if it is a keyword, and none is `reserved`.
pub(super) fn snake_identifiers<'k>(
    keys: impl Iterator<Item = &'k str>,
    reserved: &[&str],
) -> Vec<Ident> {
    let wishes = keys.map(|key| {
        let mut wish = Wish::for_text(key, snake_names(key));
        if reserved.contains(&&*wish.names[0]) {
            wish.names.insert(1, format!("{}_field", wish.names[0]));
        }
        wish
    });
    let identifier = |name: &String| {
        // `gen` is a keyword from the 2024 edition on.
        let plain = syn::parse_str(name).ok().filter(|_| name != "gen");
        plain.unwrap_or_else(|| Ident::new_raw(name, Span::call_site()))
    };
    grant(&Vec::from_iter(wishes), reserved).iter().map(identifier).collect()
}

/// `others` is always kept for the undeclared members.
pub(super) fn field_names(fields: &[Field]) -> Vec<Ident> {
    snake_identifiers(fields.iter().map(|field| field.key.as_str()), &["others"])
}

impl Emitter<'_> {
    pub(super) fn object(&self, id: ItemId, object: &Object) -> (TokenStream, Vec<String>) {
        let (name, names) = (self.name_of(id), field_names(&object.fields));
        let members = object.fields.iter().zip(&names).map(|(field, name)| {
            let (docs, of) = (docs(field.doc.as_deref()), self.of_field(field));
            quote!(#docs pub #name: #of,)
        });
        let others = object.others.iter().map(|values| self.of(&Type::Map(values.clone().into())));
        let allow =
            allow_complexity(object.fields.iter().map(|field| &field.of).chain(&object.others));
        let is_empty_by_default = object
            .fields
            .iter()
            .all(|field| !field.is_required && self.start_value(object, field).is_none());
        let derive = self.derive(id, if is_empty_by_default { &["Default"] } else { &[] });
        let definition = quote! {
            #derive #allow
            pub struct #name {
                #(#members)*
                #(
                    /// The members that the schema does not name.
                    pub others: #others,
                )*
            }
        };

        let mut rest = vec![print(self.methods(id, object, &names))];
        if !is_empty_by_default && self.implements_default(id) {
            let arguments = object
                .fields
                .iter()
                .filter(|field| field.is_required)
                .map(|field| self.field_default(field));
            let values = self.initial_values(object, &names, arguments.flatten());
            let default = self.name("Default");
            rest.push(print(quote! {
                /// With the defaults of the schema.
                #[allow(clippy::approx_constant, clippy::derivable_impls)]
                impl #default for #name {
                    fn default() -> Self { #values }
                }
            }));
        }
        let keys = |is_required: bool| {
            let fields = object
                .fields
                .iter()
                .zip(&names)
                .filter(move |(field, _)| field.is_required == is_required);
            fields.map(|(field, name)| format!("{} => {name}", string(&field.key)))
        };
        let sections = [
            section(
                "constants",
                object
                    .constants
                    .iter()
                    .map(|(key, value)| format!("{} = {}", string(key), constant(value))),
            ),
            section("required", keys(true)),
            section("optional", keys(false)),
            object.others.as_ref().map_or("", |_| "    others => others\n").to_owned(),
        ];
        rest.push(macro_call("impl_object", &name.to_string(), sections));
        (definition, rest)
    }

    pub(super) fn of_field(&self, field: &Field) -> TokenStream {
        match field.is_required {
            true => self.of(&field.of),
            false => self.of(&Type::Nullable(field.of.clone().into())),
        }
    }

    /// What a new struct has in an optional field.
    fn start_value(&self, object: &Object, field: &Field) -> Option<TokenStream> {
        self.field_default(field).filter(|_| object.starts_with_defaults)
    }

    /// A struct expression with these values for the required fields.
    fn initial_values(
        &self,
        object: &Object,
        names: &[Ident],
        mut required: impl Iterator<Item = TokenStream>,
    ) -> TokenStream {
        let members = object.fields.iter().zip(names).map(|(field, name)| {
            let value = match field.is_required {
                true => required.next().unwrap_or_default(),
                false => self
                    .start_value(object, field)
                    .map_or(quote!(None), |default| quote!(Some(#default))),
            };
            if *name == value.to_string() { quote!(#name,) } else { quote!(#name: #value,) }
        });
        let members: TokenStream = members.collect();
        let map = object.others.iter().map(|_| self.name("BTreeMap"));
        quote!(Self { #members #(others: #map::new(),)* })
    }

    /// A parameter's type, and the expression that makes the field's value of it.
    fn parameter(&self, name: &Ident, of: &Type) -> (TokenStream, TokenStream) {
        let converts = match self.resolved(of) {
            Type::Given("String" | "Value" | "Number" | "Base64" | "Timestamp")
            | Type::Boxed(_)
            | Type::Maybe(..) => true,
            &Type::Item(id) => {
                matches!(&self.items[id].body, Body::Enum(choice) if !choice.is_enumeration())
            }
            _ => false,
        };
        let (of, into) = (self.of(of), self.name("Into"));
        if converts { (quote!(impl #into<#of>), quote!(#name.into())) } else { (of, quote!(#name)) }
    }

    fn methods(&self, id: ItemId, object: &Object, names: &[Ident]) -> TokenStream {
        let fields = || object.fields.iter().zip(names);
        let (parameters, arguments): (Vec<_>, Vec<_>) = fields()
            .filter(|(field, _)| field.is_required)
            .map(|(field, name)| {
                let (of, argument) = self.parameter(name, &field.of);
                (quote!(#name: #of), argument)
            })
            .unzip();
        let values = self.initial_values(object, names, arguments.into_iter());
        let setters = fields().filter(|(field, _)| !field.is_required).map(|(field, name)| {
            let (setter, doc) =
                (format_ident!("with_{}", name.unraw()), format!(" Sets `{}`.", name.unraw()));
            // Null is rare beside absence, and is set through the field.
            let (of, value) = match &field.of {
                Type::Nullable(inner) => {
                    let (of, value) = self.parameter(&format_ident!("value"), inner);
                    (of, quote!(Some(#value)))
                }
                other => self.parameter(&format_ident!("value"), other),
            };
            quote! {
                #[doc = #doc]
                #[must_use]
                pub fn #setter(mut self, value: #of) -> Self {
                    self.#name = Some(#value);
                    self
                }
            }
        });
        let setter_names: HashSet<String> =
            names.iter().map(|name| format!("with_{}", name.unraw())).collect();
        let getters =
            fields().filter(|(field, _)| !field.is_required).filter_map(|(field, name)| {
                let getter = format_ident!("{}_or_default", name.unraw());
                let is_a_setter = setter_names.contains(&getter.to_string());
                let (default, of) =
                    (self.field_default(field).filter(|_| !is_a_setter)?, self.of(&field.of));
                let doc = format!(" `{}`, or the schema's default if it is absent.", name.unraw());
                let body = match Traits::of(&field.of, &self.traits).is_copy {
                    true => quote!(self.#name.unwrap_or(#default)),
                    false => {
                        quote!(match &self.#name { Some(value) => value.clone(), None => #default })
                    }
                };
                Some(quote!(#[doc = #doc] pub fn #getter(&self) -> #of { #body }))
            });

        // The schema decides the names, the numbers and the sizes.
        let mut lints = vec![quote!(dead_code)];
        lints
            .extend((parameters.len() > FEW_ARGUMENTS).then(|| quote!(clippy::too_many_arguments)));
        if object.fields.iter().any(|field| field.default.is_some()) {
            lints.extend([quote!(clippy::approx_constant), quote!(clippy::wrong_self_convention)]);
        }
        let is_disliked = |name: &Ident| ["foo", "baz", "quux"].iter().any(|it| name == it);
        lints.extend(names.iter().any(is_disliked).then(|| quote!(clippy::disallowed_names)));
        lints.extend((self.name_of(id) == "New").then(|| quote!(clippy::self_named_constructors)));
        let (name, complexity) =
            (self.name_of(id), allow_complexity(object.fields.iter().map(|field| &field.of)));
        quote! {
            #[allow(#(#lints),*)] #complexity
            impl #name {
                /// Makes one from the required fields.
                pub fn new(#(#parameters),*) -> Self { #values }
                #(#setters)*
                #(#getters)*
            }
        }
    }

    pub(super) fn sequence(
        &self,
        id: ItemId,
        sequence: &TupleStruct,
    ) -> (TokenStream, Vec<String>) {
        let TupleStruct { required, optional, rest } = sequence;
        let mut types: Vec<TokenStream> = required.iter().map(|of| self.of(of)).collect();
        types.extend(optional.iter().map(|of| self.of(&Type::Nullable(of.clone().into()))));
        types.extend(rest.iter().map(|of| self.of(of)));
        let (name, derive) = (self.name_of(id), self.derive(id, &[]));
        let allow = allow_complexity(required.iter().chain(optional).chain(rest));
        let indexes = |range: std::ops::Range<usize>| {
            String::from_iter(range.map(|index| format!(" {index}")))
        };
        let end = required.len() + optional.len();
        let sections = [
            format!("    required {{{} }}\n", indexes(0..required.len())),
            format!("    optional {{{} }}\n", indexes(required.len()..end)),
            rest.as_ref().map_or(String::new(), |_| format!("    rest => {end}\n")),
        ];
        let definition = quote!(#derive #allow pub struct #name(#(pub #types),*););
        (definition, vec![macro_call("impl_sequence", &name.to_string(), sections)])
    }
}
