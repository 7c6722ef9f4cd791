//! Kubernetes manifests, judged as the API server judges a strict create.
//!
//! The schema is a file of custom resource definitions, the cluster's own OpenAPI file, or a folder of those.
//!
//! ```
//! use schemaglot_kubernetes::{Validator, compile};
//!
//! let validator = Validator::new(&compile("
//! kind: CustomResourceDefinition
//! spec:
//!   group: example.com
//!   names: {kind: Queue}
//!   versions:
//!   - name: v1
//!     schema:
//!       openAPIV3Schema: {type: object, properties: {size: {type: integer}}}
//! ")?)?;
//! let queue = r#"{"apiVersion": "example.com/v1", "kind": "Queue", "metadata": {"name": "a"}, "size": null}"#;
//! assert!(validator.is_valid(queue.as_bytes()));
//! assert!(!validator.is_valid(queue.replace("null", "true").as_bytes()));
//! # Ok::<(), schemaglot_kubernetes::SchemaError>(())
//! ```
//!
//! The server changes a manifest before it checks it: it drops nulls and fills in defaults. So a schema of this
//! dialect has a [gate](Schema::gate) that does the same, and then asks the validator of the manifest's kind.
//! The schema's own root says what the server stores, for the tools that compare, sample and convert.
//!
//! # Features
//!
//! `cel` runs the rules in `x-kubernetes-validations`, and is on by default. `render` adds `Diagnostic::render`.

#![forbid(unsafe_code)]

mod built_in;
#[cfg(feature = "cel")]
mod cel;
mod cluster;
mod definition;
mod dialect;
mod error;
mod formats;
mod lists;
mod metadata;
mod outline;
mod re2;
mod routing;
mod rules;
mod structural;

pub use dialect::{Kubernetes, compile, load};
pub use error::KubernetesError;
#[doc(no_inline)]
pub use schemaglot_engine::essentials::*;
