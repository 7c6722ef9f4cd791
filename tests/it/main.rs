//! The tests that span the crates. They are one binary, which links faster than many.

mod analysis;
mod api_changes;
mod blame;
mod budgets;
mod ci;
mod command;
mod corpora;
mod detection;
mod errors;
mod files;
mod generated;
mod json;
mod layering;
mod limits;
mod manual;
mod native;
mod notations;
mod outside_dialect;
mod patterns;
mod properties;
mod saved_files;
mod serde_oracle;
mod shortcuts;
mod support;
mod tags;
mod typed;
