//! How generated code spells a name. It gives way to the schema: where that declares `Value` or `Option`,
//! the library's type is written with its whole path.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashSet};

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::Emitter;
use crate::model::{ItemId, Module, Type};

/// The names that are imported if they are used, after their modules.
const IMPORTED: [(&str, &[&str]); 6] = [
    ("std::collections", &["BTreeMap"]),
    ("schemaglot::generated", &["MaybeArray", "MaybeNumber", "MaybeObject", "MaybeString"]),
    ("schemaglot::telepact", &["Call", "HandlerError", "UnknownTag"]),
    ("schemaglot::value", &["Timestamp"]),
    ("schemaglot", &["Base64", "Number", "Value"]),
    ("serde", &["Deserialize", "Serialize"]),
];
const PRELUDE: [(&str, &[&str]); 8] = [
    ("std::boxed", &["Box"]),
    ("std::convert", &["From", "Into"]),
    ("std::default", &["Default"]),
    ("std::marker", &["Send", "Sync"]),
    ("std::option", &["Option"]),
    ("std::result", &["Result"]),
    ("std::string", &["String"]),
    ("std::vec", &["Vec"]),
];

/// The names of a module, and where in it the code that is being written stands.
pub(super) struct Scope {
    /// Those of the declared types, and those of the protocol's.
    names: [HashSet<String>; 2],
    is_within_protocol: Cell<bool>,
    used: RefCell<BTreeSet<&'static str>>,
}

impl Scope {
    pub(super) fn new(module: &Module) -> Self {
        let mut names = [HashSet::new(), HashSet::from(["Service".to_owned()])];
        for item in module.order.iter().map(|&id| &module.items[id]) {
            names[usize::from(item.is_of_protocol)].insert(item.name.to_string());
        }
        Self { names, is_within_protocol: Cell::new(false), used: RefCell::default() }
    }

    pub(super) fn within_protocol<T>(&self, write: impl FnOnce() -> T) -> T {
        self.is_within_protocol.set(true);
        let written = write();
        self.is_within_protocol.set(false);
        written
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.names.iter().any(|names| names.contains(name))
    }

    /// The imports of all that has been written.
    pub(super) fn imports(&self) -> String {
        let used = self.used.borrow();
        let import = |(path, names): (&str, &[&str])| match &Vec::from_iter(
            names.iter().copied().filter(|it| used.contains(it)),
        )[..]
        {
            [] => String::new(),
            [only] => format!("use {path}::{only};\n"),
            several => format!("use {path}::{{{}}};\n", several.join(", ")),
        };
        IMPORTED.into_iter().map(import).collect()
    }
}

impl Emitter<'_> {
    /// A primitive type, or something from a library.
    pub(super) fn name(&self, name: &'static str) -> TokenStream {
        let home = IMPORTED.iter().chain(&PRELUDE).find(|(_, names)| names.contains(&name));
        if let Some((module, _)) = home.filter(|_| self.scope.has(name)) {
            return format!("{module}::{name}").parse().expect("it is a path");
        }
        self.scope.used.borrow_mut().insert(name);
        format_ident!("{name}").into_token_stream()
    }

    /// One of the module's own types.
    pub(super) fn path(&self, id: ItemId) -> TokenStream {
        let (item, is_within) = (&self.items[id], self.scope.is_within_protocol.get());
        let name = &item.name;
        let is_hidden = item.is_of_protocol != is_within
            && self.scope.names[usize::from(is_within)].contains(&name.to_string());
        match (is_hidden, is_within) {
            (false, _) => quote!(#name),
            (true, false) => quote!(rpc::#name),
            (true, true) => quote!(super::#name),
        }
    }

    pub(super) fn of(&self, of: &Type) -> TokenStream {
        let (outer, inner) = match of {
            Type::Given(name) => return self.name(name),
            Type::Null => return quote!(()),
            Type::Path(path) => return path.parse().expect("the paths have been checked"),
            &Type::Item(id) => return self.path(id),
            Type::Tuple(all) => {
                let all = all.iter().map(|it| self.of(it));
                return quote!((#(#all,)*));
            }
            Type::Maybe(name, inner) => (*name, self.of(inner)),
            &Type::Boxed(id) => ("Box", self.path(id)),
            Type::Nullable(inner) => ("Option", self.of(inner)),
            Type::List(inner) => ("Vec", self.of(inner)),
            Type::Map(values) => {
                let (keys, values) = (self.name("String"), self.of(values));
                ("BTreeMap", quote!(#keys, #values))
            }
        };
        let outer = self.name(outer);
        quote!(#outer<#inner>)
    }
}
