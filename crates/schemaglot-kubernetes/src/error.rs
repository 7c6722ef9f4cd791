//! What can be wrong with a definition, or with a manifest beyond its types.

use crate::value::text::Quoted;

crate::ir::coded_errors! {
    /// What is wrong with a custom resource definition or a manifest.
    pub enum KubernetesError {
        /// The dialect `kubernetes` reads a file with `kind: CustomResourceDefinition`, an OpenAPI file with
        /// `x-kubernetes-group-version-kind`, or a folder of those. A definition needs its group, its
        /// kind and a version.
        #[code = "kubernetes-no-definitions"]
        #[error("this defines no kind of manifest")]
        NoDefinitions,
        /// The API server would refuse this part of a definition.
        #[code = "kubernetes-invalid"]
        #[error("{0}")]
        Invalid(String),
        /// A warning. The schema of a custom resource has only the keywords that Kubernetes knows.
        #[code = "kubernetes-unknown-keyword"]
        #[error("unknown keyword {0}")]
        UnknownKeyword(Quoted),
        /// A rule in `x-kubernetes-validations` is not CEL, or uses a function that Schemaglot lacks. No
        /// manifest is called valid while one of its rules has not been run.
        #[code = "kubernetes-unusable-rule"]
        #[error("this rule cannot be run: {0}")]
        UnusableRule(String),
        /// The value breaks a rule in `x-kubernetes-validations`. The message is the rule's own. A rule
        /// also fails if it reads a field that is absent, or takes over a million steps.
        #[code = "kubernetes-rule"]
        #[error("{0}")]
        Rule(String),
        /// In a list with `x-kubernetes-list-type: map`, no two elements agree in all of
        /// `x-kubernetes-list-map-keys`. Defaults count.
        #[code = "kubernetes-repeated-key"]
        #[error("element {first} has the same {keys}")]
        RepeatedKey {
            /// The index of the earlier element.
            first: usize,
            /// The names of the keys.
            keys: String,
        },
        /// The API server has rules for `metadata` that no definition states.
        #[code = "kubernetes-metadata"]
        #[error("{0}")]
        Metadata(&'static str),
    }
}
