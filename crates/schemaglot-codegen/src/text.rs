//! A schema's own text as documentation and as literals. It must stay text.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use schemaglot::value::text::Escaped;

/// A raw string, which is easier to read, unless the text has what a source file should not.
pub(crate) fn literal(text: &str) -> Literal {
    let is_plain = text.split(['\n', '\t']).all(|it| Escaped(it).to_string() == it);
    let hashes =
        (1..8).map(|count| "#".repeat(count)).find(|it| !text.contains(&format!("\"{it}")));
    let raw =
        hashes.filter(|_| is_plain).and_then(|it| format!("r{it}\"{text}\"{it}").parse().ok());
    raw.unwrap_or_else(|| Literal::string(text))
}

/// Doc attributes that Markdown shows as paragraphs: no code block, list, link or HTML.
pub(crate) fn docs(text: Option<&str>) -> TokenStream {
    let lines = text.unwrap_or_default().trim().lines().map(|line| match paragraph_line(line) {
        line if line.is_empty() => line,
        line => format!(" {line}"),
    });
    quote!(#(#[doc = #lines])*)
}

fn paragraph_line(line: &str) -> String {
    let line = Escaped(line.replace('\t', " ").trim()).to_string();
    let has_code_spans = line.matches('`').count().is_multiple_of(2) && !line.contains("``");
    let marker = line.trim_start_matches(|it: char| it.is_ascii_digit()).len();
    let (mut output, mut is_in_code) = (String::new(), false);
    for (at, character) in line.char_indices() {
        let is_marker = line.len() - at == marker
            && if at == 0 { "#*+-=>_~|:" } else { ".)" }.contains(character);
        let is_url = line[at..].starts_with("://");
        is_in_code ^= has_code_spans && character == '`';
        if !is_in_code
            && (is_marker
                || is_url
                || "\\[]<".contains(character)
                || (character == '`' && !has_code_spans))
        {
            output.push('\\');
        }
        output.push(character);
    }
    output
}
