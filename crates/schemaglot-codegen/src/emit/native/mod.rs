//! Writing the items of the native style.

mod defaults;
mod enums;
mod structs;
mod traits;

use std::collections::HashMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use schemaglot::ir::Constant;

use super::{Emitter, allow_complexity, print, validator_function};
use crate::native::NativeModule;
use crate::plan::model::{Body, ItemId, Type};
use crate::text::docs;
use traits::Traits;

struct Native<'a> {
    base: Emitter<'a>,
    traits: Vec<Traits>,
    derives: &'a [String],
}

/// `compiling` is an expression that gives the schema.
pub(crate) fn module(native: &NativeModule, derives: &[String], compiling: &TokenStream) -> String {
    let NativeModule { module, order, documents } = native;
    let emitter =
        Native { base: Emitter::new(module), traits: traits::of_each(&module.items), derives };
    let entries: HashMap<ItemId, Option<&str>> =
        documents.iter().map(|it| (it.item, it.entry.as_deref())).collect();
    let mut parts: Vec<String> =
        module.service.iter().flat_map(|it| emitter.base.service(it)).map(print).collect();
    for &id in order {
        parts.extend(emitter.item(id));
        parts.extend(entries.get(&id).map(|entry| {
            let validator = entry
                .map_or("validator()".to_owned(), |name| format!("PARTS.get({})", string(name)));
            format!("schemaglot::impl_document!({}, {validator});\n", module.items[id].name)
        }));
    }
    if parts.iter().any(|part| part.contains("PARTS.")) {
        parts.push(print(quote! {
            #[allow(dead_code)]
            static PARTS: schemaglot::generated::Parts = schemaglot::generated::Parts::new(validator);
        }));
    }
    parts.push(validator_function(compiling));
    parts.insert(0, emitter.base.header());
    parts.join("\n")
}

fn string(text: &str) -> String {
    Literal::string(text).to_string()
}

/// An expression that the run-time `Constant` is made from.
fn constant(constant: &Constant) -> String {
    match constant {
        Constant::String(text) => string(text),
        Constant::Boolean(truth) => truth.to_string(),
        Constant::Number(number) => match number.to_i64().unwrap_or_default() {
            small if i32::try_from(small).is_ok() => small.to_string(),
            large => format!("{large}_i64"),
        },
        _ => "()".to_owned(),
    }
}

/// A call of one of the run-time macros. The printer cannot lay those out.
fn macro_call(name: &str, subject: &str, sections: impl IntoIterator<Item = String>) -> String {
    format!("schemaglot::{name}!({subject} {{\n{}}});\n", String::from_iter(sections))
}

/// A titled list within a macro's call, unless it is empty.
fn section(title: &str, lines: impl IntoIterator<Item = String>) -> String {
    match String::from_iter(lines.into_iter().map(|line| format!("        {line},\n"))) {
        lines if lines.is_empty() => lines,
        lines => format!("    {title} {{\n{lines}    }}\n"),
    }
}

impl Native<'_> {
    fn item(&self, id: ItemId) -> Vec<String> {
        let item = &self.base.items[id];
        let (name, docs) = (&item.name, docs(item.doc.as_deref()));
        let (definition, mut rest) = match &item.body {
            Body::Alias(inner) => {
                let inner = self.base.of(inner);
                (quote!(pub type #name = #inner;), Vec::new())
            }
            Body::Newtype(inner) => self.newtype(id, inner),
            Body::Object(object) => self.object(id, object),
            Body::Sequence(sequence) => self.sequence(id, sequence),
            Body::Choice(choice) => self.choice(id, choice),
            Body::Enum(variants, _) => (self.union(id, variants), Vec::new()),
            Body::Struct(..) => unreachable!("only the exact style plans that"),
        };
        rest.extend(self.base.redacting_debug(item).map(print));
        // Few programs use every type of a schema.
        rest.insert(0, print(quote!(#docs #[allow(dead_code)] #definition)));
        rest
    }

    /// The attribute that derives what an item can have, then `more`, and then what the user asks for.
    fn derive(&self, id: ItemId, more: &[&'static str]) -> TokenStream {
        let Traits { is_copy, is_eq } = self.traits[id];
        let shows_content = self.base.credentials != Some(&self.base.items[id].name);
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
        for &name in more {
            self.base.name(name);
            names.push(name);
        }
        for path in self.derives {
            // `Debug`, `Default` and serde's traits are written by hand where they are not derived.
            let last = path.rsplit("::").next().unwrap_or(path);
            if !names.contains(&last)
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

    fn name_of(&self, id: ItemId) -> &Ident {
        &self.base.items[id].name
    }

    /// A type with its aliases followed, as far as its outermost part.
    fn resolved<'t>(&'t self, mut of: &'t Type) -> &'t Type {
        while let &Type::Item(id) = of
            && let Body::Alias(inner) = &self.base.items[id].body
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
        let (derive, inner) = (self.derive(id, more), self.base.of(inner));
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
                impl From<#inner> for #name {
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
