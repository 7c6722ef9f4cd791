//! The trait of a Telepact API, the function that serves it, and its client.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::structs::snake_identifiers;
use crate::model::Service;
use crate::naming::words::without_prefix;
use crate::text::docs;

impl Emitter<'_> {
    pub(super) fn service(&self, service: &Service) -> Vec<TokenStream> {
        let [call, error, result, send, sync] =
            ["Call", "HandlerError", "Result", "Send", "Sync"].map(|name| self.name(name));
        let answer =
            |output| quote!(impl std::future::Future<Output = #result<#output, #error>> + #send);
        let (mut authenticate, mut start, mut parameter) =
            (quote!(), quote!(builder(api)), [quote!(), quote!()]);
        if let Some(credentials) = service.credentials.as_ref().map(|it| self.of(it)) {
            let answer = answer(quote!(Self::Caller));
            authenticate = quote! {
                /// Who is calling.
                type Caller: #send + 'static;
                /// Checks credentials. On an error the client gets `ErrorUnauthenticated_`.
                fn authenticate(&self, credentials: #credentials) -> #answer;
            };
            let hook =
                forwarding(&quote!(credentials), &quote!(S::authenticate(&service, credentials)));
            (start, parameter) = (
                quote!(builder_with_auth(api, #hook)),
                [quote!(<Self::Caller>), quote!(<S::Caller>)],
            );
        }
        let [in_trait, in_function] = parameter;
        let (methods, handlers): (TokenStream, TokenStream) = service
            .functions
            .iter()
            .zip(method_names(service))
            .map(|(function, name)| {
                let (key, docs) = (&function.name, docs(function.doc.as_deref()));
                let (input, answer) = (self.of(&function.input), answer(self.of(&function.output)));
                let handler =
                    forwarding(&quote!(call, input), &quote!(S::#name(&service, call, input)));
                (
                    quote!(#docs fn #name(&self, call: #call #in_trait, input: #input) -> #answer;),
                    quote!(.with_handler(#key, #handler)),
                )
            })
            .unzip();
        vec![
            quote! {
                /// The API's functions. Each may be written as an `async fn`.
                #[allow(clippy::new_ret_no_self, clippy::wrong_self_convention)]
                pub trait Service: #send + #sync + 'static { #authenticate #methods }
            },
            quote! {
                /// A server for `service`. Add an error hook, and call `build`.
                #[allow(dead_code)]
                pub fn server<S: Service>(service: S) -> schemaglot::telepact::ServerBuilder #in_function {
                    let service = std::sync::Arc::new(service);
                    let api = schemaglot::telepact::Api::new(validator().schema()).expect("it is Telepact");
                    schemaglot::telepact::Server::#start #handlers
                }
            },
        ]
    }

    /// It has a module of its own, since the schema may have a type called `Client`.
    pub(super) fn client(&self, service: &Service) -> TokenStream {
        let result = self.name("Result");
        let methods = service.functions.iter().zip(method_names(service)).map(|(function, name)| {
            let (key, docs) = (&function.name, docs(function.doc.as_deref()));
            let (input, output) = (self.of(&function.input), self.of(&function.output));
            quote! {
                #docs
                pub async fn #name(&self, input: &#input) -> #result<#output, schemaglot::telepact::CallError> {
                    function(#key).call(&self.0, input).await
                }
            }
        });
        quote! {
            /// Calling the API.
            #[allow(dead_code, clippy::new_ret_no_self, clippy::wrong_self_convention)]
            pub mod client {
                use super::*;

                /// The API's functions, over a connection such as the SDK's `Client`.
                #[derive(Clone, Debug)]
                pub struct Client<C>(pub C);

                impl<C: schemaglot::telepact::Connection> Client<C> { #(#methods)* }

                fn function(name: &str) -> schemaglot::telepact::Function<'static> {
                    static API: std::sync::OnceLock<schemaglot::telepact::Api> = std::sync::OnceLock::new();
                    let api = || schemaglot::telepact::Api::new(validator().schema()).expect("it is Telepact");
                    API.get_or_init(api).function(name).expect("the schema has it")
                }
            }
        }
    }
}

fn method_names(service: &Service) -> Vec<Ident> {
    let reserved = if service.credentials.is_some() { "authenticate" } else { "" };
    snake_identifiers(service.functions.iter().map(|it| without_prefix(&it.name)), reserved)
}

/// A closure that owns the service, and whose futures do too.
fn forwarding(parameters: &TokenStream, call: &TokenStream) -> TokenStream {
    quote!({
        let service = service.clone();
        move |#parameters| {
            let service = service.clone();
            async move { #call.await }
        }
    })
}
