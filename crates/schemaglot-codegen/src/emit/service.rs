//! The trait of a Telepact API, the function that serves it, and its client.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::structs::snake_identifiers;
use crate::model::{Body, Function, Service, Type};
use crate::naming::words::without_prefix;
use crate::text::docs;

impl Emitter<'_> {
    pub(super) fn service(&self, service: &Service) -> Vec<TokenStream> {
        let [call, error, result, send, sync] =
            ["Call", "HandlerError", "Result", "Send", "Sync"].map(|name| self.name(name));
        let answer =
            |output| quote!(impl std::future::Future<Output = #result<#output, #error>> + #send);
        let (mut declared, mut forwarded, mut handlers) = (quote!(), quote!(), quote!());
        let (mut start, mut in_function) = (quote!(builder(api)), quote!());
        if let Some(credentials) = service.credentials.as_ref().map(|it| self.of(it)) {
            let answer = answer(quote!(Self::Caller));
            let signature = quote!(fn authenticate(&self, credentials: #credentials) -> #answer);
            declared = quote! {
                /// Who is calling.
                type Caller: #send + 'static;
                /// Checks credentials. A `Denial` refuses them, and any other error is the server's own failure.
                #signature;
            };
            forwarded =
                quote!(type Caller = S::Caller; #signature { S::authenticate(self, credentials) });
            let hook =
                forwarding(&quote!(credentials), &quote!(S::authenticate(&service, credentials)));
            (start, in_function) = (quote!(builder_with_auth(api, #hook)), quote!(<S::Caller>));
        }
        for (function, name) in service.functions.iter().zip(method_names(service)) {
            let (key, docs) = (&function.name, docs(function.doc.as_deref()));
            let (input, answer) = (self.of(&function.input), answer(self.of(&function.output)));
            let (caller, adding) = match (&service.credentials, function.needs_credentials) {
                (None, _) => (quote!(), quote!(with_handler)),
                (_, true) => (quote!(<Self::Caller>), quote!(with_handler)),
                (_, false) => {
                    let option = self.name("Option");
                    (quote!(<#option<Self::Caller>>), quote!(with_public_handler))
                }
            };
            let signature = quote!(fn #name(&self, call: #call #caller, input: #input) -> #answer);
            let handler =
                forwarding(&quote!(call, input), &quote!(S::#name(&service, call, input)));
            declared.extend(quote!(#docs #signature;));
            forwarded.extend(quote!(#signature { S::#name(self, call, input) }));
            handlers.extend(quote!(.#adding(#key, #handler)));
        }
        vec![
            quote! {
                /// The API's functions. Each may be written as an `async fn`.
                #[allow(clippy::new_ret_no_self, clippy::wrong_self_convention)]
                pub trait Service: #send + #sync + 'static { #declared }
            },
            quote!(impl<S: Service> Service for std::sync::Arc<S> { #forwarded }),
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
        let is_own = |it: &&Function| matches!(it.input, Type::Item(id) if matches!(self.items[id].body, Body::Object(_)));
        let inputs = service.functions.iter().filter(is_own).map(|function| {
            let (key, input, output) =
                (&function.name, self.of(&function.input), self.of(&function.output));
            quote! {
                impl schemaglot::telepact::Arguments for #input {
                    type Output = #output;
                    fn function() -> schemaglot::telepact::Function<'static> { function(#key) }
                }
            }
        });
        let headers = self.of(&service.response_headers);
        let credentials = service.credentials.as_ref().map(|it| self.of(it)).into_iter();
        quote! {
            /// Calling the API.
            #[allow(dead_code, clippy::new_ret_no_self, clippy::wrong_self_convention)]
            pub mod client {
                use super::*;

                /// The API's functions, over a connection such as the SDK's `Client`.
                #[derive(Clone, Debug)]
                pub struct Client<C>(pub C);

                impl<C: schemaglot::telepact::Connection> Client<C> {
                    #(#methods)*

                    /// Calls the function that has this input, and gives the response's headers too.
                    pub async fn call_with_headers<I: schemaglot::telepact::Arguments>(
                        &self,
                        input: &I,
                    ) -> #result<(I::Output, #headers), schemaglot::telepact::CallError> {
                        let response = I::function().send(&self.0, input).await?;
                        Ok((I::function().read_response(&response)?, I::function().read_headers(&response)?))
                    }
                }

                #(impl<C: schemaglot::telepact::SendsHeaders> Client<C> {
                    /// Sends these credentials with every call.
                    #[must_use]
                    pub fn with_credentials(self, credentials: &#credentials) -> Self {
                        let value = schemaglot::Value::from_serde(credentials).unwrap_or_default();
                        Self(self.0.sending("@auth_", value))
                    }
                })*

                #(#inputs)*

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
    let all = ["call_with_headers", "authenticate", "with_credentials"];
    let reserved = if service.credentials.is_some() { &all } else { &all[..1] };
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
