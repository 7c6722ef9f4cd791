//! What can be wrong with a schema.

use schemaglot_ir::value::text::Quoted;

schemaglot_ir::coded_errors! {
    /// What is wrong with a JSON Schema.
    pub enum JsonSchemaError {
        /// A schema must fit its meta-schema. Keywords change between drafts, so check that
        /// `$schema` names the one that the schema was written for.
        #[code = "json-schema-invalid"]
        #[error("not valid in {draft}: {reason}")]
        Invalid {
            /// The draft, or the meta-schema.
            draft: String,
            /// How the schema fails to fit.
            reason: String,
        },
        /// `$schema` names one of drafts 4, 6, 7, 2019-09 and 2020-12, or a meta-schema that can be
        /// resolved as a reference is. In a document, it names that document's schema: pass that.
        #[code = "json-schema-unknown-draft"]
        #[error("unknown meta-schema {0}")]
        UnknownDraft(Quoted),
        /// The meta-schema requires a vocabulary that is not one of the standard ones.
        #[code = "json-schema-unknown-vocabulary"]
        #[error("the required vocabulary {0} is not supported")]
        UnknownVocabulary(Quoted),
        /// A reference leads to a place in the schema, to a meta-schema, to a file relative to the
        /// schema's own, or to one under `--resources`. Nothing is fetched without `--download`.
        #[code = "json-schema-unresolved-reference"]
        #[error("cannot resolve {reference}: {reason}")]
        UnresolvedReference {
            /// The reference as it is written.
            reference: Quoted,
            /// Why it leads nowhere.
            reason: String,
        },
        /// A pattern is an ECMA-262 regular expression, with groups at most 100 deep.
        #[code = "json-schema-invalid-pattern"]
        #[error("invalid pattern: {0}")]
        InvalidPattern(String),
        /// A warning. ECMA-262 has no flags at the start of a pattern, so other validators may refuse
        /// it. They are read as Go and Python read them. Write `(?i:abc)` for `(?i)abc`.
        #[code = "json-schema-leading-flags"]
        #[error("ECMA-262 has no flags at the start of a pattern; they are applied to all of it")]
        LeadingFlags,
        /// A warning. The keyword is ignored, but it is close to a known one, or it belongs to
        /// another draft. Start a keyword of your own with `x-`. If the schema has no `$schema` and its
        /// dialect is not named, a slip for a keyword keeps documents from being checked against it.
        #[code = "json-schema-unknown-keyword"]
        #[error("{keyword} is not a keyword of {draft}, and is ignored")]
        UnknownKeyword {
            /// The keyword.
            keyword: Quoted,
            /// The draft.
            draft: super::Draft,
        },
        /// A warning. Any string passes for a format that is unknown. It is given for a near miss of a
        /// known format wherever formats are checked, and for any other if you have asked for the check.
        #[code = "json-schema-unknown-format"]
        #[error("the format {0} is unknown, and is not checked")]
        UnknownFormat(Quoted),
        /// Each way to reach a `$dynamicRef`, and each `unevaluatedProperties` or
        /// `unevaluatedItems`, needs a copy of some rules. This schema would need far more than
        /// its own size.
        #[code = "json-schema-too-complex"]
        #[error("the schema expands to too many rules")]
        TooComplex,
        /// Every document would pass, though the file has definitions or unknown keys, so none is checked.
        /// Choose a definition with `--type`, or put the fields of an object under `properties`. To take
        /// the schema at its word, name its dialect.
        #[code = "accepts-everything"]
        #[error("this schema accepts every document")]
        AcceptsEverything,
        /// A document may name its own schema in `$schema`. This file does that and has no rules, so as a
        /// schema it would accept everything. The schema comes first on the command line.
        #[code = "json-schema-is-a-document"]
        #[error("this is a document and not a schema: its `$schema` names an ordinary schema")]
        IsADocument,
        /// A keyword that the program has added with `JsonSchema::with_keyword` refuses its value.
        #[code = "json-schema-invalid-keyword"]
        #[error("invalid value for {keyword}: {reason}")]
        InvalidKeyword {
            /// The keyword.
            keyword: Quoted,
            /// What its own code says.
            reason: String,
        },
        /// The dialect `openapi` reads OpenAPI 3.0, 3.1 and 3.2, and Swagger 2.
        #[code = "openapi-invalid"]
        #[error("this is no API description: {0}")]
        NotOpenApi(String),
        /// A part of an operation is not as OpenAPI has it, so it is not known what the operation takes or gives.
        #[code = "openapi-invalid-operation"]
        #[error("{0}")]
        InvalidOperation(&'static str),
        /// An API description has many schemas, and none of them is its root. Choose one with `--type`.
        #[code = "openapi-missing-type"]
        #[error("an API description has no root, so one of its schemas must be chosen")]
        MissingEntry,
        /// A fragment in `--type` must lead to a schema. A response, a request body or an operation holds
        /// its schemas further down, under `content`.
        #[code = "openapi-not-a-schema"]
        #[error("{0} is a part of the API description, and no schema")]
        NotASchema(Quoted),
        /// A warning. Since OpenAPI 3.1, null is a type like any other: write `type: [string, "null"]`.
        #[code = "openapi-nullable-ignored"]
        #[error("`nullable` has no effect since OpenAPI 3.1")]
        NullableIgnored,
    }
}
