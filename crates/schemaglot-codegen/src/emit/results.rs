//! Between a function's output and a `Result`.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::enums::variant_names;
use super::structs::field_names;
use crate::model::{Body, Content, ItemId, Service, Type};
use crate::results::{OK, SHARED, UNKNOWN};

/// The variants of an enum by their tags. Each is written so that it is both a pattern and an expression.
struct Variants<'a> {
    order: Vec<&'a str>,
    written: HashMap<&'a str, TokenStream>,
}

impl<'a> Emitter<'a> {
    pub(super) fn results(&self, service: &Service) -> Vec<TokenStream> {
        let Some(shared) = service.shared_error else { return Vec::new() };
        let mut parts = self.as_error(shared, UNKNOWN);
        for function in &service.functions {
            if let (&Type::Item(output), Some([success, error])) =
                (&function.output, function.halves)
            {
                parts.extend(self.conversions_of(output, success, error, shared));
            }
        }
        parts
    }

    fn variants(&self, id: ItemId) -> Variants<'a> {
        let all = if let Body::Union(all) = &self.items[id].body { &all[..] } else { &[] };
        let (path, mut written) = (self.path(id), HashMap::new());
        for (variant, name) in all.iter().zip(variant_names(all)) {
            let content = match &variant.content {
                Content::One(_) => quote!((inner)),
                Content::Fields(fields) => {
                    let names = field_names(fields);
                    quote!({ #(#names),* })
                }
            };
            written.insert(&*variant.name, quote!(#path::#name #content));
        }
        Variants { order: all.iter().map(|it| &*it.name).collect(), written }
    }

    /// `wrapper` is the variant that shows as what it holds.
    fn as_error(&self, id: ItemId, wrapper: &str) -> Vec<TokenStream> {
        let (name, wrapped) = (self.path(id), &self.variants(id).written[wrapper]);
        vec![
            quote! {
                impl std::fmt::Display for #name {
                    #[allow(unreachable_patterns)]
                    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                        match self {
                            #wrapped => write!(f, "{inner}"),
                            other => write!(f, "{other:?}"),
                        }
                    }
                }
            },
            quote!(impl std::error::Error for #name {}),
        ]
    }

    fn conversions_of(
        &self,
        output: ItemId,
        success: ItemId,
        error: ItemId,
        shared: ItemId,
    ) -> Vec<TokenStream> {
        let [outputs, errors, shared_errors] = [output, error, shared].map(|id| self.variants(id));
        let Body::Object(object) = &self.items[success].body else { return Vec::new() };
        let mut parts = self.as_error(error, SHARED);
        let [output, success, error, shared] =
            [output, success, error, shared].map(|id| self.path(id));
        let (fields, [result, from]) =
            (field_names(&object.fields), ["Result", "From"].map(|it| self.name(it)));
        let (made, wrapped) = (quote!(#success { #(#fields),* }), &errors.written[SHARED]);
        let arms = outputs.order.iter().map(|&tag| {
            let half = match (errors.written.get(tag), shared_errors.written.get(tag)) {
                _ if tag == OK => quote!(Ok(#made)),
                (Some(own), _) => quote!(Err(#own)),
                (None, shared) => quote!(Err(#shared.into())),
            };
            let pattern = &outputs.written[tag];
            quote!(#pattern => #half,)
        });
        let converting = |source: &TokenStream, target: &TokenStream, body: TokenStream| quote!(impl #from<#source> for #target { fn from(inner: #source) -> Self { #body } });
        let ok = &outputs.written[OK];
        parts.extend([
            quote! {
                #[allow(dead_code, clippy::result_large_err)]
                impl #output {
                    /// The success, or else the error.
                    pub fn into_result(self) -> #result<#success, #error> { match self { #(#arms)* } }
                }
            },
            converting(&success, &output, quote!(let #made = inner; #ok)),
            converting(&shared, &error, quote!(#wrapped)),
        ]);
        // In 2025 a definition of errors may be for some functions only.
        if shared_errors.order.iter().all(|tag| outputs.written.contains_key(tag)) {
            for (source, variants) in [(&shared, &shared_errors), (&error, &errors)] {
                let arms = variants.order.iter().map(|tag| {
                    let (pattern, same) = (&variants.written[tag], outputs.written.get(tag));
                    let value = same.cloned().unwrap_or(quote!(inner.into()));
                    quote!(#pattern => #value,)
                });
                parts.push(converting(source, &output, quote!(match inner { #(#arms)* })));
            }
        }
        parts
    }
}
