//! Enums, and reading those that serde would read through a lossy copy.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, allow_complexity};
use crate::names::{Scope, camel};
use crate::plan::model::{Content, Marking, Type, Variant};
use crate::text::docs;

impl Emitter<'_> {
    pub(super) fn enumeration(
        &self,
        name: &Ident,
        variants: &[Variant],
        marking: &Marking,
    ) -> Vec<TokenStream> {
        let names = variant_names(variants);
        let is_renamed = matches!(marking, Marking::Outer | Marking::Inner(_));
        let members = variants.iter().zip(&names).map(|(variant, name)| {
            let (docs, text) = (docs(variant.doc.as_deref()), &variant.name);
            let rename = (is_renamed && name != text).then(|| quote!(#[serde(rename = #text)]));
            let content = match &variant.content {
                Content::Nothing => quote!(),
                Content::One(only) => {
                    let only = self.of(only);
                    quote!((#only))
                }
                Content::Fields(fields) => {
                    let mut scope = Scope::default();
                    self.variant_fields(
                        fields,
                        &Vec::from_iter(fields.iter().map(|it| scope.field(&it.key))),
                    )
                }
            };
            quote!(#docs #rename #name #content,)
        });
        let types = variants.iter().flat_map(|it| -> Vec<&Type> {
            match &it.content {
                Content::Nothing => Vec::new(),
                Content::One(only) => vec![only],
                Content::Fields(fields) => fields.iter().map(|it| &it.of).collect(),
            }
        });
        let is_plain = variants.iter().all(|it| matches!(it.content, Content::Nothing));
        let derive = self.derive(
            name,
            !matches!(marking, Marking::Outer),
            if is_plain { &["Copy", "Hash"] } else { &[] },
        );
        let allow = [allow_variants(name, &names, is_plain), allow_complexity(types)];
        let settings = match marking {
            Marking::Outer => quote!(),
            Marking::Inner(key) => quote!(#[serde(tag = #key)]),
            _ => quote!(#[serde(untagged)]),
        };
        let definition = quote!(#derive #(#allow)* #settings pub enum #name { #(#members)* });
        [definition].into_iter().chain(self.choosing(name, variants, &names, marking)).collect()
    }

    fn choosing(
        &self,
        name: &Ident,
        variants: &[Variant],
        names: &[Ident],
        marking: &Marking,
    ) -> Option<TokenStream> {
        let answers = variants.iter().zip(names).map(|(variant, name)| match variant.content {
            Content::Nothing => quote!(Ok(Self::#name)),
            _ => quote!(value.read().map(Self::#name)),
        });
        let text = name.to_string();
        let otherwise = quote!(Err(value.unexpected(#text)));
        let (mutable, choice) = match marking {
            Marking::Outer => return None,
            Marking::Inner(key) => {
                let tags = variants.iter().map(|it| &it.name);
                (
                    Some(quote!(mut)),
                    quote!(match value.take_tag(#key).as_deref() { #(Some(#tags) => #answers,)* _ => #otherwise }),
                )
            }
            Marking::ByKey(keys) => {
                (None, quote!(#(if value.has(#keys) { #answers } else)* { #otherwise }))
            }
            Marking::ByKind(marks) => {
                let kind = self.name("Kind");
                let patterns = marks.iter().map(|mark| {
                    let each = mark.iter().map(|it| format_ident!("{}", camel(it.name())));
                    quote!(#(#kind::#each)|*)
                });
                let rest = (marks.iter().map(|it| it.iter().count()).sum::<usize>()
                    < schemaglot::value::Kind::ALL.len())
                .then(|| quote!(_ => #otherwise));
                (None, quote!(match value.kind() { #(#patterns => #answers,)* #rest }))
            }
        };
        let undecided = self.name("AnyVariant");
        Some(self.reading(
            name,
            &quote!(let #mutable value = #undecided::deserialize(deserializer)?; #choice),
        ))
    }
}

pub(crate) fn variant_names(variants: &[Variant]) -> Vec<Ident> {
    let mut scope = Scope::default();
    variants
        .iter()
        .map(|it| scope.variant(it.name.strip_prefix("fn.").unwrap_or(&it.name)))
        .collect()
}

/// The schema decides the names and the sizes of variants. Plain ones hold nothing.
pub(super) fn allow_variants(
    name: &Ident,
    variants: &[Ident],
    are_plain: bool,
) -> Option<TokenStream> {
    let mut lints = Vec::from_iter(
        have_common_word(name, variants).then(|| quote!(clippy::enum_variant_names)),
    );
    lints.extend((variants.len() > 1 && !are_plain).then(|| quote!(clippy::large_enum_variant)));
    (!lints.is_empty()).then(|| quote!(#[allow(#(#lints),*)]))
}

/// Whether clippy could find that the names of the variants repeat each other's, or their enum's.
fn have_common_word(name: &Ident, variants: &[Ident]) -> bool {
    let (name, variants) =
        (name.to_string(), Vec::from_iter(variants.iter().map(Ident::to_string)));
    let all_share =
        |end: fn(&String) -> Option<char>| variants.windows(2).all(|it| end(&it[0]) == end(&it[1]));
    variants.len() > 2
        && (all_share(|it| it.chars().next())
            || all_share(|it| it.chars().last())
            || variants.iter().any(|it| it.contains(&name)))
}
