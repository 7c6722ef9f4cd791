//! Enums: enumerations, alternatives, and unions whose key names the variant.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use schemaglot::value::{Kind, Kinds};
use syn::ext::IdentExt;

use super::structs::field_names;
use super::{Emitter, allow_complexity, constant, macro_call, print, section, string};
use crate::model::{Alternative, Body, Case, Content, Enum, Field, ItemId, Test, Type, Variant};
use crate::naming::labels::spoken;
use crate::naming::words::{camel_names, part};
use crate::naming::{Wish, grant};
use crate::results::{SHARED, UNKNOWN};
use crate::text::docs;

fn kind_test(kinds: Kinds) -> String {
    let path = |kind: Kind| format!("schemaglot::value::Kind::{}", part(kind.name()));
    let either = |kinds: Kinds| Vec::from_iter(kinds.iter().map(path)).join(" | ");
    match kinds.iter().count() {
        1 => format!("value.kind() == {}", either(kinds)),
        6 => "true".to_owned(),
        5 => format!("value.kind() != {}", either(!kinds)),
        _ => format!("matches!(value.kind(), {})", either(kinds)),
    }
}

fn test(test: &Test) -> String {
    match test {
        Test::Kinds(kinds) => kind_test(*kinds),
        Test::Key(key) => format!("value.member({}).is_some()", string(key)),
        Test::Valid(kind, name) => {
            format!("({} && PARTS.accepts({}, value))", kind_test((*kind).into()), string(name))
        }
        Test::Tag(_, values) if values.is_empty() => "false".to_owned(),
        Test::Tag(key, values) => {
            let has = |value| {
                format!(
                    "schemaglot::generated::Tag::new({}, {}).matches(value)",
                    string(key),
                    constant(value)
                )
            };
            Vec::from_iter(values.iter().map(has)).join(" || ")
        }
    }
}

impl Emitter<'_> {
    pub(super) fn choice(&self, id: ItemId, choice: &Enum) -> (TokenStream, Vec<String>) {
        let (name, variants) = (self.name_of(id), &choice.variants);
        let names: Vec<Ident> =
            variants.iter().map(|variant| format_ident!("{}", variant.name)).collect();
        let members = variants.iter().zip(&names).map(|(variant, name)| {
            let (docs, content) = (
                docs(variant.doc.as_deref()),
                variant.case.content().map(|of| self.of(of)).into_iter(),
            );
            quote!(#docs #name #((#content))*,)
        });
        let derive =
            self.derive(id, if choice.is_enumeration() { &["PartialOrd", "Ord"] } else { &[] });
        let allow = [
            allow_variants(name, &names, choice.is_enumeration()),
            allow_complexity(variants.iter().filter_map(|variant| variant.case.content())),
        ];
        let definition = quote!(#derive #(#allow)* pub enum #name { #(#members)* });

        let mut rest = Vec::from_iter(self.default_variant(choice).map(|variant| {
            let default = self.name("Default");
            print(quote! {
                /// The default of the schema.
                #[allow(clippy::approx_constant, clippy::derivable_impls)]
                impl #default for #name {
                    fn default() -> Self { Self::#variant }
                }
            })
        }));
        rest.extend(self.conversions(name, variants).into_iter().map(print));
        rest.extend(implementations(&name.to_string(), choice));
        (definition, rest)
    }

    /// `From` for each type that just one variant holds.
    fn conversions(&self, name: &Ident, variants: &[Alternative]) -> Vec<TokenStream> {
        let contents = variants
            .iter()
            .filter_map(|it| Some((it, it.case.content()?, self.identity(it.case.content()?, 0))));
        let contents: Vec<_> = contents.collect();
        let mut uses: HashMap<&Option<String>, usize> = HashMap::new();
        contents.iter().for_each(|(.., identity)| *uses.entry(identity).or_default() += 1);
        // A type of the user's could be another name for any of the others.
        if uses.contains_key(&None) {
            return Vec::new();
        }
        let (mut conversions, from) = (Vec::new(), self.name("From"));
        for (variant, content, _) in contents.iter().filter(|(.., identity)| uses[identity] == 1) {
            let (case, of) = (format_ident!("{}", variant.name), self.of(content));
            // A text may spell a listed value, which has a variant of its own.
            let is_string = *self.resolved(content) == Type::Given("String");
            let lists_strings = variants
                .iter()
                .any(|it| matches!(&it.case, Case::Constant(value) if value.as_str().is_some()));
            if matches!(variant.case, Case::Keyed(..)) || is_string && lists_strings {
                continue;
            }
            let allow = allow_complexity([*content].into_iter());
            conversions.push(quote!(impl #from<#of> for #name { #allow fn from(value: #of) -> Self { Self::#case(value) } }));
            if is_string {
                conversions.push(quote!(impl #from<&str> for #name { fn from(value: &str) -> Self { Self::#case(value.to_owned()) } }));
            }
        }
        conversions
    }

    /// A text that equal types share, whatever aliases they go through.
    fn identity(&self, of: &Type, depth: usize) -> Option<String> {
        let inner = |of: &Type| (depth < 8).then(|| self.identity(of, depth + 1))?;
        Some(match self.resolved(of) {
            Type::Path(_) => return None,
            Type::Given(name) => (*name).to_owned(),
            Type::Null => "()".to_owned(),
            Type::Item(id) => id.to_string(),
            &Type::Boxed(id) => format!("Box<{}>", inner(&Type::Item(id))?),
            Type::Nullable(of) => format!("Option<{}>", inner(of)?),
            Type::List(of) => format!("Vec<{}>", inner(of)?),
            Type::Map(of) => format!("Map<{}>", inner(of)?),
            Type::Maybe(name, of) => format!("{name}<{}>", inner(of)?),
            Type::Tuple(all) => {
                format!("({})", all.iter().map(inner).collect::<Option<Vec<_>>>()?.join(","))
            }
        })
    }

    pub(super) fn union(&self, id: ItemId, variants: &[Variant]) -> TokenStream {
        let names = variant_names(variants);
        // Only the output that it is a half of has a form in JSON.
        let has_serde = variants.iter().all(|it| it.name != SHARED);
        let members = variants.iter().zip(&names).map(|(variant, name)| {
            let (docs, text) = (docs(variant.doc.as_deref()), &variant.name);
            let rename = (has_serde && name != text).then(|| quote!(#[serde(rename = #text)]));
            let content = match &variant.content {
                Content::One(only) => self.of(&Type::Tuple(vec![only.clone()])),
                Content::Fields(fields) => self.variant_fields(fields, has_serde),
            };
            quote!(#docs #rename #name #content,)
        });
        let derive = self.derive(id, if has_serde { &["Serialize", "Deserialize"] } else { &[] });
        let (name, serde) =
            (self.name_of(id), has_serde.then(|| quote!(#[serde(deny_unknown_fields)])));
        let mut body: Body = self.items[id].body.clone();
        let complexity = allow_complexity(body.types_mut().into_iter().map(|(of, _)| &*of));
        let allow = allow_variants(name, &names, false);
        quote!(#derive #allow #complexity #serde pub enum #name { #(#members)* })
    }

    fn variant_fields(&self, fields: &[Field], has_serde: bool) -> TokenStream {
        let members = fields.iter().zip(field_names(fields)).map(|(field, name)| {
            let (key, docs, of) = (&field.key, docs(field.doc.as_deref()), self.of_field(field));
            let mut settings = Vec::from_iter((name.unraw() != key).then(|| quote!(rename = #key)));
            if !field.is_required {
                let is_none = format!("{}::is_none", self.name("Option")).replace(' ', "");
                settings.push(quote!(skip_serializing_if = #is_none));
                let keeping_null =
                    quote!(default, deserialize_with = "schemaglot::generated::present");
                settings.extend(field.takes_null.then_some(keeping_null));
            }
            let settings =
                (has_serde && !settings.is_empty()).then(|| quote!(#[serde(#(#settings),*)]));
            quote!(#docs #settings #name: #of,)
        });
        quote!({ #(#members)* })
    }
}

pub(super) fn variant_names(variants: &[Variant]) -> Vec<Ident> {
    let wish = |Variant { name, .. }: &Variant| {
        let giving_way = |names: [&str; 2]| Wish {
            rank: usize::MAX,
            ..Wish::for_text(name, names.map(str::to_owned).into())
        };
        match &**name {
            UNKNOWN => giving_way(["Unknown", "UnknownTag"]),
            SHARED => giving_way(["Shared", "SharedError"]),
            _ => Wish::for_text(name, camel_names(name.strip_prefix("fn.").unwrap_or(name))),
        }
    };
    let names = grant(&Vec::from_iter(variants.iter().map(wish)), &[]);
    names.iter().map(|name| format_ident!("{name}")).collect()
}

/// The schema decides the names and the sizes of variants. Plain ones hold nothing.
fn allow_variants(name: &Ident, variants: &[Ident], are_plain: bool) -> Option<TokenStream> {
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

/// The calls of the macros that read, write and spell an enum.
fn implementations(name: &str, choice: &Enum) -> Vec<String> {
    let (mut constants, mut tags, mut keyed, mut tests, mut texts) =
        (vec![], vec![], vec![], vec![], vec![]);
    for Alternative { name, case, .. } in &choice.variants {
        match case {
            Case::Constant(value) => {
                constants.push(format!("{name} = {}", constant(value)));
                texts.push((name, spoken(value), value.as_str().is_some()));
            }
            Case::Tag(key, value) => {
                tags.push(format!("{name} = ({}, {})", string(key), constant(value)))
            }
            Case::Keyed(key, _) => keyed.push(format!("{} => {name}", string(key))),
            Case::Holding(_, all) => tests.push(format!(
                "{name} if {}",
                match &all[..] {
                    [only @ Test::Valid(..)] => test(only)
                        .strip_prefix('(')
                        .and_then(|it| it.strip_suffix(')'))
                        .unwrap_or_default()
                        .to_owned(),
                    _ => Vec::from_iter(all.iter().map(test)).join(" || "),
                }
            )),
        }
    }
    let spellings =
        || texts.iter().map(|(variant, text, _)| format!("    {variant} = {},\n", string(text)));
    if choice.is_enumeration() && texts.iter().all(|&(.., is_string)| is_string) {
        return vec![macro_call("impl_enumeration", &format!("strings {name}"), spellings())];
    }
    let sections = [
        section("constants", constants),
        section("tags", tags),
        section("keyed", keyed),
        section("by |value|", tests),
    ];
    let mut calls = vec![macro_call("impl_choice", name, sections)];
    // `"true"` and `true` would be spelt alike.
    let distinct: std::collections::HashSet<&String> =
        texts.iter().map(|(_, text, _)| text).collect();
    if distinct.len() == choice.variants.len() {
        calls.push(macro_call("impl_enumeration", name, spellings()));
    }
    calls
}
