//! What can be wrong with a schema.

use crate::ir::coded_errors;
use crate::value::Kind;
use crate::value::text::Quoted;
use crate::{Diagnostic, Edition, SchemaError};

coded_errors! {
    /// What is wrong with a Telepact schema.
    pub enum TelepactError {
        /// Every JSON or YAML file of a schema directory is named `*.telepact.json` or `*.telepact.yaml`.
        #[code = "telepact-file-name"]
        #[error("a file in a schema directory must be named `*.telepact.json` or `*.telepact.yaml`")]
        FileName,

        /// The file is not one YAML document whose keys are all scalars.
        #[code = "telepact-invalid-yaml"]
        #[error("invalid YAML: {0}")]
        InvalidYaml(String),

        /// A warning. Telepact's Python package reads YAML 1.1, and would refuse this or give it
        /// another meaning. Quotes usually settle it.
        #[code = "telepact-unportable-yaml"]
        #[error("Telepact's Python package {0}")]
        UnportableYaml(String),

        /// A warning. `["string"]` is a string in the 2025 edition and a list of strings in 2026,
        /// and nothing in this schema tells the two apart. Name the edition with `--dialect`.
        #[code = "ambiguous-edition"]
        #[error("nothing decides the edition, so this is read as 2025; choose with {setting}")]
        #[settings(setting = Edition)]
        AmbiguousEdition,

        /// One schema has type expressions of both editions. A YAML file counts as 2026.
        #[code = "telepact-mixed-editions"]
        #[error("this type is in the 2025 edition, and another part of the schema is in 2026")]
        MixedEditions,

        /// The type expression is spelt as in the other edition. `schemaglot convert` rewrites a
        /// schema from one to the other.
        #[code = "telepact-wrong-edition"]
        #[error("this is how the {0} edition spells a type, and the schema is not read as that")]
        WrongEdition(Edition),

        /// A schema is an array of objects. Fields come in an object, and tags in an array of objects.
        #[code = "telepact-wrong-kind"]
        #[error("expected {expected}, found {found}")]
        WrongKind {
            /// What belongs here.
            expected: &'static str,
            /// What is here.
            found: Kind,
        },

        /// A definition has exactly one key that starts with `struct.`, `union.`, `fn.`, `errors.`,
        /// `headers.`, `info.` or `_ext.`.
        #[code = "telepact-definition-count"]
        #[error("expected one key such as `struct.Name` or `fn.name`, found {0}")]
        DefinitionCount(usize),

        /// The key has no meaning here. `_errors` is for internal functions only.
        #[code = "telepact-unexpected-key"]
        #[error("unexpected key {0}")]
        UnexpectedKey(Quoted),

        /// A function lists its results under `->`, and a headers definition its response headers.
        #[code = "telepact-missing-result"]
        #[error("{0} has no `->`")]
        MissingResult(Quoted),

        /// Names are made of letters, digits and `_`. A field starts with a lower-case letter and
        /// ends with `!` if it is optional, a header starts with `@` and a lower-case letter, and a
        /// tag starts with a capital.
        #[code = "telepact-invalid-name"]
        #[error("{name} is not a valid name: {rule}")]
        InvalidName {
            /// The name.
            name: Quoted,
            /// What such a name looks like.
            rule: &'static str,
        },

        /// Each element of a union is an object with one tag, and perhaps a `///` docstring.
        #[code = "telepact-tag-count"]
        #[error("expected one tag in this object, found {0}")]
        TagCount(usize),

        /// A union, an errors definition and a function's result each need at least one tag.
        #[code = "telepact-no-tags"]
        #[error("at least one tag is required")]
        NoTags,

        /// A function's result has the tag `Ok_`. Its other tags are errors.
        #[code = "telepact-missing-ok"]
        #[error("the result of {0} has no `Ok_` tag")]
        MissingOk(Quoted),

        /// In 2025 a type is `["name"]`, `["array", TYPE]` or `["object", TYPE]`. In 2026 it is
        /// `"name"`, `[TYPE]` or `{"string": TYPE}`.
        #[code = "telepact-malformed-type"]
        #[error("malformed type: expected {0}")]
        MalformedType(&'static str),

        /// The name is not `boolean`, `integer`, `number`, `string`, `bytes` or `any`, and no file
        /// of the schema defines it.
        #[code = "telepact-unknown-type"]
        #[error("unknown type {0}")]
        UnknownType(Quoted),

        /// Errors, headers and info definitions cannot be the type of a field.
        #[code = "telepact-not-a-type"]
        #[error("{0} cannot be used as a type")]
        NotAType(Quoted),

        /// An `_ext.` type is implemented by the runtime, and only `_ext.Select_`, `_ext.Call_` and
        /// `_ext.Stub_` exist.
        #[code = "telepact-unknown-extension"]
        #[error("there is no extension called {0}")]
        UnknownExtension(Quoted),

        /// A name is defined once across all files and the standard definitions. A schema has at
        /// most one `info.` definition.
        #[code = "telepact-duplicate-definition"]
        #[error("{0} collides with another definition")]
        DuplicateDefinition(Quoted),

        /// `name` and `name!` are the same field. A header is declared once for requests and once
        /// for responses, across all definitions.
        #[code = "telepact-duplicate-field"]
        #[error("{0} is declared twice")]
        DuplicateField(Quoted),

        /// The tags of a union differ. The tags of errors definitions join the result of every
        /// function, so they differ from each other and from the function's own.
        #[code = "telepact-duplicate-tag"]
        #[error("the tag {0} is declared twice")]
        DuplicateTag(Quoted),

        /// `_errors` is a regular expression that picks errors definitions by name.
        #[code = "telepact-invalid-pattern"]
        #[error("invalid regular expression: {0}")]
        InvalidPattern(String),

        /// Every value of the type would have to contain another without end. Make a field optional
        /// or nullable, use a list, or add a tag.
        #[code = "telepact-unterminated-recursion"]
        #[error("{0} has no finite value")]
        UnterminatedRecursion(Quoted),

        /// Messages, and `--format telepact`, need a Telepact schema. Replies exist for `request`
        /// and `response:fn.name`, and not for other types.
        #[code = "telepact-not-a-message"]
        #[error("this type is not a Telepact request or response")]
        NotAMessage,

        /// A server needs a handler for each function of its schema, and takes none for any other
        /// name. It answers `fn.ping_` and `fn.api_` itself.
        #[code = "telepact-handler-mismatch"]
        #[error("the handlers do not match the schema: {0}")]
        HandlerMismatch(String),

        /// A warning. Only `struct.Auth_` switches authentication on in the 2025 edition, and only
        /// `union.Auth_` does in 2026. With the other edition's name, every function is open to anyone.
        #[code = "telepact-idle-auth-type"]
        #[error("this asks for no credentials: the schema's edition needs {0}")]
        IdleAuthType(Quoted),

        /// The schema has authentication, so a server must check credentials or say that it does not.
        #[code = "telepact-missing-auth-hook"]
        #[error("the schema has authentication; start with `Server::builder_with_auth`, or call `without_auth`")]
        MissingAuthHook,

        /// A server was given an authentication hook that it would never call, so its handlers would run
        /// with no credentials. The schema needs `union.Auth_` in the 2026 edition, or `struct.Auth_` in 2025.
        #[code = "telepact-unused-auth-hook"]
        #[error("the authentication hook would never be called: {0}")]
        UnusedAuthHook(String),
    }
}

pub(crate) fn not_a_message() -> SchemaError {
    Diagnostic::error(TelepactError::NotAMessage).into()
}
