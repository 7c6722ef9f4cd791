//! Structs and their fields.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::ext::IdentExt;

use super::{Emitter, allow_complexity};
use crate::names::Scope;
use crate::plan::model::{Field, Type};
use crate::text::docs;

/// An open struct is read through a private twin, since serde's `flatten` would round its numbers.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Both,
    Reading,
    Writing,
}

impl Emitter<'_> {
    pub(super) fn structure(
        &self,
        name: &Ident,
        fields: &[Field],
        others: Option<&Type>,
    ) -> Vec<TokenStream> {
        let mut scope = Scope::default();
        let names: Vec<Ident> = fields.iter().map(|it| scope.field(&it.key)).collect();
        let derive = self.derive(
            name,
            others.is_some(),
            if fields.iter().any(|it| it.is_required) { &[] } else { &["Default"] },
        );
        let allow = allow_complexity(fields.iter().map(|it| &it.of).chain(others));
        let members = |role| self.members(fields, &names, role, &quote!(pub));
        let Some(values) = others.map(|it| self.of(it)) else {
            let members = members(Role::Both);
            return vec![
                quote!(#derive #allow #[serde(deny_unknown_fields)] pub struct #name { #members }),
            ];
        };
        let (others, map, keep_others) =
            (scope.field("others"), self.name("BTreeMap"), self.name("KeepOthers"));
        let (written, read, text) = (
            members(Role::Writing),
            self.members(fields, &names, Role::Reading, &quote!()),
            name.to_string(),
        );
        let definition = quote! {
            #derive #allow
            pub struct #name {
                #written
                /// The members that the schema does not name.
                #[serde(flatten)]
                pub #others: #map<String, #values>,
            }
        };
        let reading = quote! {
            #[derive(Deserialize)] #allow #[serde(remote = #text)]
            struct Fields { #read #[serde(skip)] #others: #map<String, #values> }
            let mut #others = #map::new();
            let known = Fields::deserialize(#keep_others::new(deserializer, &mut #others))?;
            Ok(Self { #others, ..known })
        };
        vec![definition, self.reading(name, &reading)]
    }

    pub(super) fn variant_fields(&self, fields: &[Field], names: &[Ident]) -> TokenStream {
        let members = self.members(fields, names, Role::Both, &quote!());
        quote!({ #members })
    }

    fn members(
        &self,
        fields: &[Field],
        names: &[Ident],
        role: Role,
        visibility: &TokenStream,
    ) -> TokenStream {
        let member = |(field, name): (&Field, &Ident)| {
            let (key, mut of) = (&field.key, self.of(&field.of));
            let mut settings = Vec::from_iter((name.unraw() != key).then(|| quote!(rename = #key)));
            if !field.is_required {
                of = quote!(Option<#of>);
                settings.extend(
                    (role != Role::Reading)
                        .then(|| quote!(skip_serializing_if = "Option::is_none")),
                );
                let tells_null_apart = field.takes_null && role != Role::Writing;
                settings.extend(
                    tells_null_apart.then(|| {
                        quote!(default, deserialize_with = "schemaglot::generated::present")
                    }),
                );
            }
            let docs = docs(field.doc.as_deref().filter(|_| role != Role::Reading));
            let settings = (!settings.is_empty()).then(|| quote!(#[serde(#(#settings),*)]));
            quote!(#docs #settings #visibility #name: #of,)
        };
        fields.iter().zip(names).map(member).collect()
    }
}
