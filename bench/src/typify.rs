//! How much of a schema generated code types, beside `typify`.

use std::fs;
use std::path::Path;

use anyhow::Result;
use quote::ToTokens;
use schemaglot_codegen::Generator;

use crate::table;

/// So many schemas are shown: the largest that both tools can do.
const SHOWN: usize = 20;

#[derive(Default)]
struct Counts {
    types: usize,
    /// Fields whose type is a general value, or a list or a map of those.
    general: usize,
    /// Types and variants that end with digits which the schema does not have.
    numbered: usize,
}

fn count(code: &str, schema: &str) -> Result<Counts> {
    let schema: String =
        schema.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_ascii_lowercase();
    let is_numbered = |name: &syn::Ident| {
        let name = name.to_string().replace('_', "");
        let last_word = name[name.rfind(char::is_uppercase).unwrap_or(0)..].to_ascii_lowercase();
        let is_version = last_word
            .strip_prefix(['v', 'x'])
            .is_some_and(|digits| digits.len() < 5 && schema.contains(digits));
        name.ends_with(|last: char| last.is_ascii_digit())
            && !schema.contains(&last_word)
            && !is_version
    };
    let file = syn::parse_file(code)?;
    let mentions = |of: &syn::Type, name: &str| {
        of.to_token_stream().to_string().split([' ', '<', '>', ',']).any(|word| word == name)
    };
    // A name for a general value is one too.
    let mut general_names = vec!["Value".to_owned()];
    for item in &file.items {
        match item {
            syn::Item::Type(alias) if mentions(&alias.ty, "Value") => {
                general_names.push(alias.ident.to_string())
            }
            syn::Item::Struct(it)
                if it.fields.len() == 1
                    && it
                        .fields
                        .iter()
                        .all(|it| it.ident.is_none() && mentions(&it.ty, "Value")) =>
            {
                general_names.push(it.ident.to_string());
            }
            _ => {}
        }
    }
    let mut counts = Counts::default();
    for item in &file.items {
        let (name, fields, variants): (_, Vec<&syn::Field>, Vec<&syn::Ident>) = match item {
            syn::Item::Struct(it) => (&it.ident, it.fields.iter().collect(), Vec::new()),
            syn::Item::Enum(it) => (
                &it.ident,
                it.variants.iter().flat_map(|it| &it.fields).collect(),
                it.variants.iter().map(|it| &it.ident).collect(),
            ),
            _ => continue,
        };
        // The undeclared members are no field of the schema. We keep them, and `typify` mostly drops them.
        let is_declared = |field: &&syn::Field| {
            field.ident.as_ref().is_some_and(|name| name != "others" && name != "extra")
        };
        let is_general =
            |field: &&syn::Field| general_names.iter().any(|name| mentions(&field.ty, name));
        counts.types += 1;
        counts.general += fields.into_iter().filter(is_declared).filter(is_general).count();
        counts.numbered +=
            variants.into_iter().chain([name]).filter(|name| is_numbered(name)).count();
    }
    Ok(counts)
}

fn with_typify(text: &str) -> Option<String> {
    let attempt = || {
        let mut schema: serde_json::Value = serde_json::from_str(text).ok()?;
        // Without a title, it makes no type of the root.
        schema.as_object_mut()?.insert("title".to_owned(), "Root".into());
        let mut space = typify::TypeSpace::default();
        space.add_root_schema(serde_json::from_value(schema).ok()?).ok()?;
        Some(space.to_stream().to_string())
    };
    std::panic::catch_unwind(attempt).ok()?
}

/// `corpus` has one group a line, each with one JSON Schema among its `files`.
pub fn run(corpus: &Path) -> Result<()> {
    let mut schemas = Vec::new();
    for line in fs::read_to_string(corpus)?.lines() {
        let group: serde_json::Value = serde_json::from_str(line)?;
        let text = group["files"].as_object().and_then(|files| files.values().next()?.as_str());
        schemas.extend(
            group["name"].as_str().zip(text).map(|(name, text)| (name.to_owned(), text.to_owned())),
        );
    }
    schemas.sort_by_key(|(_, text)| std::cmp::Reverse(text.len()));
    // It panics on much that it cannot do.
    std::panic::set_hook(Box::new(|_| {}));
    let (mut rows, mut both, mut behind) = (Vec::new(), 0, Vec::new());
    for (name, text) in &schemas {
        let Some(theirs) = with_typify(text).and_then(|code| count(&code, text).ok()) else {
            continue;
        };
        let generator = Generator::new().with_root_name("Root");
        let ours =
            count(&generator.generate_compiled(&schemaglot::json_schema::compile(text)?)?, text)?;
        both += 1;
        if ours.general > theirs.general || ours.numbered > theirs.numbered {
            behind.push(format!(
                "{name} ({} to {}, {} to {})",
                ours.general, theirs.general, ours.numbered, theirs.numbered
            ));
        }
        let figures = [
            ours.types,
            theirs.types,
            ours.general,
            theirs.general,
            ours.numbered,
            theirs.numbered,
        ];
        rows.push([name.clone()].into_iter().chain(figures.map(|it| it.to_string())).collect());
    }
    drop(std::panic::take_hook());
    rows.truncate(SHOWN);
    let header =
        ["schema", "types", "typify", "general fields", "typify", "numbered names", "typify"];
    table::print("Generated types beside typify.", &header, &rows);
    println!(
        "\nBoth can do {both} of {}. We are behind on {}: {}",
        schemas.len(),
        behind.len(),
        behind.join(", ")
    );
    Ok(())
}
