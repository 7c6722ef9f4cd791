//! What all items have, and aliases and newtypes.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::traits::Traits;
use super::{Emitter, allow_complexity, print};
use crate::model::{Body, ItemId, Type};
use crate::text::docs;

impl Emitter<'_> {
    pub(super) fn item(&self, id: ItemId) -> Vec<String> {
        let item = &self.items[id];
        let (name, docs) = (&item.name, docs(item.doc.as_deref()));
        let (definition, mut rest) = match &item.body {
            Body::Alias(inner) => {
                let inner = self.of(inner);
                (quote!(pub type #name = #inner;), Vec::new())
            }
            Body::Newtype(inner) => self.newtype(id, inner),
            Body::Object(object) => self.object(id, object),
            Body::TupleStruct(sequence) => self.sequence(id, sequence),
            Body::Enum(choice) => self.choice(id, choice),
            Body::Union(variants) => (self.union(id, variants), Vec::new()),
        };
        if self.credentials == Some(id) && !matches!(item.body, Body::Alias(_)) {
            let text = name.to_string();
            rest.push(print(quote! {
                /// Credentials must not end up in a log.
                impl std::fmt::Debug for #name {
                    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                        f.debug_struct(#text).finish_non_exhaustive()
                    }
                }
            }));
        }
        // Few programs use every type of a schema.
        rest.insert(0, print(quote!(#docs #[allow(dead_code)] #definition)));
        rest
    }

    /// The attribute that derives what an item can have, then `more`, and then what the user asks for.
    pub(super) fn derive(&self, id: ItemId, more: &[&'static str]) -> TokenStream {
        let Traits { is_copy, is_eq } = self.traits[id];
        let shows_content = self.credentials != Some(id);
        let standard = [
            ("Clone", true),
            ("Copy", is_copy),
            ("Debug", shows_content),
            ("PartialEq", true),
            ("Eq", is_eq),
            ("Hash", is_eq),
        ];
        let mut names: Vec<&str> =
            standard.into_iter().filter_map(|(name, holds)| holds.then_some(name)).collect();
        let more_paths = Vec::from_iter(more.iter().map(|name| self.name(name).to_string()));
        names.extend(more_paths.iter().map(String::as_str));
        for path in self.derives {
            // `Debug`, `Default` and serde's traits are written by hand where they are not derived.
            let last = path.rsplit("::").next().unwrap_or(path);
            if !names.contains(&last)
                && !more.contains(&last)
                && !names.contains(&path.as_str())
                && !["Debug", "Serialize", "Deserialize"].contains(&last)
            {
                names.extend(
                    (last != "Default" || !self.implements_default(id)).then_some(path.as_str()),
                );
            }
        }
        let paths = names
            .into_iter()
            .map(|name| name.parse::<TokenStream>().expect("the paths have been checked"));
        quote!(#[derive(#(#paths),*)])
    }

    pub(super) fn name_of(&self, id: ItemId) -> &Ident {
        &self.items[id].name
    }

    /// A type with its aliases followed, as far as its outermost part.
    pub(super) fn resolved<'t>(&'t self, mut of: &'t Type) -> &'t Type {
        while let &Type::Item(id) = of
            && let Body::Alias(inner) = &self.items[id].body
        {
            of = inner;
        }
        of
    }

    fn newtype(&self, id: ItemId, inner: &Type) -> (TokenStream, Vec<String>) {
        let (name, allow) = (self.name_of(id), allow_complexity([inner].into_iter()));
        let more: &[&str] = if self.is_collection(inner) {
            &["Default", "Serialize", "Deserialize"]
        } else {
            &["Serialize", "Deserialize"]
        };
        let (derive, inner) = (self.derive(id, more), self.of(inner));
        let from = self.name("From");
        let conversions = [
            quote! {
                impl std::ops::Deref for #name {
                    type Target = #inner;
                    fn deref(&self) -> &Self::Target { &self.0 }
                }
            },
            quote! {
                impl std::ops::DerefMut for #name {
                    fn deref_mut(&mut self) -> &mut Self::Target { &mut self.0 }
                }
            },
            quote! {
                impl #from<#inner> for #name {
                    #allow
                    fn from(inner: #inner) -> Self { Self(inner) }
                }
            },
        ];
        (
            quote!(#derive #allow #[serde(transparent)] pub struct #name(pub #inner);),
            conversions.map(print).into(),
        )
    }

    fn is_collection(&self, of: &Type) -> bool {
        matches!(self.resolved(of), Type::List(_) | Type::Map(_))
    }
}
