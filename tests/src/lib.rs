//! What the seeded tests and the fuzz targets share: an oracle, generators, and the properties.

mod constraints;
pub mod costly;
pub mod documents;
pub mod echo;
pub mod json_schemas;
pub mod notations;
pub mod oracle;
pub mod patterns;
pub mod properties;
pub mod schemas;

/// Runs the Rust examples of the manual as doctests.
macro_rules! manual {
    ($($name:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

/// `cargo xtask release` lists the pages of the last release's manual in this file.
#[cfg(all(doctest, last_release))]
mod last_release {
    include!(env!("LAST_RELEASE_PAGES"));
}

manual! {
    readme: "README.md",
    client: "docs/client.md",
    compare: "docs/compare.md",
    convert: "docs/convert.md",
    data_sets: "docs/data-sets.md",
    files: "docs/files.md",
    generate: "docs/generate.md",
    json_schema: "docs/json-schema.md",
    jtd: "docs/jtd.md",
    library: "docs/library.md",
    medea: "docs/medea.md",
    new_dialect: "docs/new-dialect.md",
    notations_page: "docs/notations.md",
    kubernetes: "docs/kubernetes.md",
    openapi: "docs/openapi.md",
    sample: "docs/sample.md",
    server: "docs/server.md",
    telepact: "docs/telepact.md",
    teleport: "docs/teleport.md",
}
