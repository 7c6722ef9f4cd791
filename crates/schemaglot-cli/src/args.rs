//! The command line.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, ColorChoice, Parser, ValueEnum};
use schemaglot::Limits;
use schemaglot::ir::Threshold;
use url::Url;

const STATUSES: &str = "\
Exit status:
  0  All is well
  1  What was examined is at fault: the schema for check, a document for validate, a break for compare
  2  The job could not be done";

/// Validate JSON against Teleport, Telepact, Medea, JSON Schema and JSON Type Definition
#[derive(Debug, Parser)]
#[command(name = "schemaglot", bin_name = "schemaglot", version,  after_help = STATUSES, max_term_width = 100)]
#[command(defer = true)]
pub(crate) enum Command {
    /// Check that schemas are well formed
    Check(Check),
    /// Check documents against a schema
    #[command(
        override_usage = "schemaglot validate [OPTIONS] <SCHEMA> [FILE]...\n       schemaglot validate --auto [OPTIONS] [FILE]...",
        after_help = "Examples:\n  schemaglot validate order.medea order.json\n  schemaglot validate --auto --catalog schemastore --download\n  zcat log.gz | schemaglot validate api.telepact.yaml --lines --format json"
    )]
    Validate(Validate),
    /// Copy the valid lines of JSON Lines to standard output
    #[command(
        after_help = "Example:\n  schemaglot filter order.medea orders.jsonl --rejects bad.jsonl > good.jsonl"
    )]
    Filter(Filter),
    /// Write a schema in another dialect, or as JSON Schema
    #[command(
        after_help = "Example:\n  schemaglot convert order.medea --to json-schema > order.schema.json"
    )]
    Convert(Convert),
    /// Tell whether a change to a schema is safe
    #[command(
        after_help = "Two Telepact schemas with no type are compared function by function,\nand two OpenAPI files, or files of definitions, schema by schema.\nAn undecided comparison exits with status 2."
    )]
    Compare(Compare),
    /// Write sample documents, one a line
    Sample(Sample),
    /// Write a first schema from documents
    #[command(after_help = "Example:\n  schemaglot infer events.jsonl --to medea > event.medea")]
    Infer(Infer),
    /// Write Rust types for a schema
    #[command(
        after_help = "Example:\n  schemaglot generate order.medea --root Order > src/order.rs"
    )]
    Generate(Generate),
    /// Serve a mock of a Telepact API over HTTP
    #[command(after_help = "The first line of output has its URL. Ctrl-C stops it.")]
    Mock(Mock),
    /// Write the schema of a running Telepact service
    #[command(
        after_help = "Example:\n  schemaglot fetch https://example.com/api > live.telepact.json"
    )]
    Fetch(Fetch),
    /// Mend the indentation and the blank lines of Medea files
    #[command(after_help = "Example:\n  schemaglot fmt --check schemas")]
    Fmt(Fmt),
    /// Run the language server on standard input and output
    Lsp(Lsp),
    /// Explain an error code
    Explain {
        /// A code such as `missing-field`. Without one, every code is explained
        code: Option<String>,
    },
    /// Write a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// One schema and the options that every command has.
#[derive(Debug, Args)]
pub(crate) struct Target {
    /// A schema file, or a Telepact directory
    pub(crate) schema: PathBuf,
    #[command(flatten)]
    pub(crate) options: Options,
}

#[derive(Debug, Args)]
pub(crate) struct Check {
    /// Schema files, Telepact directories, directories of schemas or globs. With -, standard input is read
    #[arg(value_name = "SCHEMA", required_unless_present = "changed")]
    pub(crate) schemas: Vec<PathBuf>,
    /// Take the hidden files of a directory too
    #[arg(long)]
    pub(crate) hidden: bool,
    /// Check a Telepact file that cannot stand alone as a part of its directory
    #[arg(long)]
    pub(crate) parts: bool,
    /// The schemas are those that a commit changes. Also check those that may need a file that it deletes
    #[arg(long)]
    pub(crate) changed: bool,
    #[command(flatten)]
    pub(crate) options: Options,
}

#[derive(Debug, Args)]
pub(crate) struct Fmt {
    /// Files, folders or globs. With -, standard input is written to standard output
    #[arg(value_name = "FILE", required = true)]
    pub(crate) files: Vec<PathBuf>,
    /// Change nothing, and fail if a file would change
    #[arg(long)]
    pub(crate) check: bool,
}

#[derive(Debug, Args)]
#[command(mut_args = |it| {
    let is_idle = ["dialect", "entry", "format", "color", "quiet"].contains(&it.get_id().as_str());
    if is_idle { it.hide(true) } else { it }
})]
pub(crate) struct Lsp {
    /// A catalog in SchemaStore's format, or `schemastore` for that one. May be repeated
    #[arg(long = "catalog", value_name = "FILE|URL")]
    #[allow(clippy::doc_markdown, reason = "this is help text")]
    pub(crate) catalogs: Vec<String>,
    /// Some editors always pass it
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    pub(crate) options: Options,
}

#[derive(Debug, Args)]
pub(crate) struct Validate {
    /// A schema file, or a Telepact directory. With --auto there is none
    #[arg(required_unless_present = "auto")]
    pub(crate) schema: Option<PathBuf>,
    /// Check each file against its own schema: by schemaglot.toml, by its own word, or by a catalog.
    /// With no FILE, the current folder is checked
    #[arg(long, conflicts_with_all = ["dialect", "entry"])]
    pub(crate) auto: bool,
    /// With --auto: a catalog in SchemaStore's format, or `schemastore` for that one. May be repeated
    #[arg(long = "catalog", value_name = "FILE|URL", requires = "auto")]
    #[allow(clippy::doc_markdown, reason = "this is help text")]
    pub(crate) catalogs: Vec<String>,
    /// With --auto: take only the files that Git tracks
    #[arg(long, requires = "auto")]
    pub(crate) tracked: bool,
    /// The files are those that a commit changes, so there may be none. Then only the schema is loaded
    #[arg(long, conflicts_with = "auto")]
    pub(crate) changed: bool,
    /// With --auto: say which schema each file gets, and why
    #[arg(short, long, requires = "auto", conflicts_with = "quiet")]
    pub(crate) verbose: bool,
    /// Group the failures by rule and place, the most frequent first
    #[arg(long, conflicts_with_all = ["auto", "quiet"])]
    pub(crate) summary: bool,
    #[command(flatten)]
    pub(crate) options: Options,
    #[command(flatten)]
    pub(crate) inputs: Inputs,
}

#[derive(Debug, Args)]
pub(crate) struct Filter {
    #[command(flatten)]
    pub(crate) target: Target,
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    /// Copy the invalid lines to this file
    #[arg(long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(not_a_stream))]
    pub(crate) rejects: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct Convert {
    #[command(flatten)]
    pub(crate) target: Target,
    /// What to write: a dialect, as for --dialect
    #[arg(long, value_name = "DIALECT", help_heading = None)]
    pub(crate) to: String,
    /// The schema comes from Rust types, through schemars: convert what serde writes for them
    #[arg(long, help_heading = None)]
    pub(crate) from_serde: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Infer {
    /// Files, plain or gzip, directories or globs. With none, or with -, standard input is read
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// What to write: json-schema, jtd, medea, telepact or teleport
    #[arg(long, value_name = "DIALECT")]
    pub(crate) to: String,
    /// One document a line: the default for .jsonl and .ndjson
    #[arg(long)]
    pub(crate) lines: bool,
    /// How the documents are written [default: from the file's name, else json]
    #[arg(long, value_enum, value_name = "NOTATION", conflicts_with = "lines")]
    pub(crate) input: Option<Input>,
    /// The most to hold at once: a line, or a whole file of another notation [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub(crate) max_held_bytes: Option<usize>,
    /// The deepest nesting of arrays and objects
    #[arg(long, value_name = "N", default_value_t = Limits::new().max_depth())]
    pub(crate) max_depth: usize,
}

#[derive(Debug, Args)]
pub(crate) struct Generate {
    /// The name of the type of the whole document [default: the schema's own, else Root]
    #[arg(long, value_name = "NAME")]
    pub(crate) root: Option<String>,
    /// What the types promise
    #[arg(long, value_enum, default_value_t = Style::Native)]
    pub(crate) style: Style,
    /// Only this definition and what it reaches. May be repeated
    #[arg(long, value_name = "NAME")]
    pub(crate) only: Vec<String>,
    /// Keep every digit: use Number unless the bounds fit one of Rust's integers
    #[arg(long)]
    pub(crate) exact_numbers: bool,
    /// Take a schema with `properties` and no `type` for an object, and so on
    #[arg(long)]
    pub(crate) implied_types: bool,
    /// One more trait to derive for every struct and enum. May be repeated
    #[arg(long = "derive", value_name = "PATH")]
    pub(crate) derives: Vec<String>,
    /// Give a generated type another name. May be repeated
    #[arg(long = "rename", value_name = "TYPE=NAME", value_parser = pair)]
    pub(crate) renames: Vec<(String, String)>,
    /// Use a type of your own for a generated one. May be repeated
    #[arg(long = "replace", value_name = "TYPE=PATH", value_parser = pair)]
    pub(crate) replacements: Vec<(String, String)>,
    /// Use a type for a format, such as `uuid=uuid::Uuid`. May be repeated
    #[arg(long = "format-type", value_name = "FORMAT=PATH", value_parser = pair)]
    pub(crate) format_types: Vec<(String, String)>,
    #[command(flatten)]
    pub(crate) target: Target,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Style {
    /// Rust's own numbers, which a valid document may not fit
    Native,
    /// Every valid document fits, and every number keeps its digits
    Exact,
}

#[derive(Debug, Args)]
pub(crate) struct Mock {
    /// The address to listen on
    #[arg(long, default_value = "127.0.0.1")]
    pub(crate) host: String,
    /// The port to listen on; 0 picks a free one
    #[arg(long, value_name = "N", default_value_t = 8080)]
    pub(crate) port: u16,
    /// The path that takes requests
    #[arg(long, default_value = "/api", value_parser = url_path)]
    pub(crate) path: String,
    /// A web origin beyond loopback that may call the mock, such as `https://app.example`. May be repeated
    #[arg(long = "allow-origin", value_name = "ORIGIN", value_parser = origin)]
    pub(crate) allowed_origins: Vec<Url>,
    /// The same seed and the same calls give the same values
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    /// Answer a call that has no stub with an error, not with generated values
    #[arg(long)]
    pub(crate) stubs_only: bool,
    #[command(flatten)]
    pub(crate) target: Target,
}

#[derive(Debug, Args)]
pub(crate) struct Fetch {
    /// Where the service takes requests
    pub(crate) url: String,
    /// An HTTP header to send, such as 'Authorization: Bearer abc'. May be repeated
    #[arg(long = "header", value_name = "NAME: VALUE", value_parser = http_header)]
    pub(crate) headers: Vec<(String, String)>,
    /// How long to wait
    #[arg(long, value_name = "SECONDS", default_value_t = 30)]
    pub(crate) timeout: u64,
}

#[derive(Debug, Args)]
pub(crate) struct Compare {
    /// The schema before the change
    pub(crate) old: PathBuf,
    /// The schema after the change
    pub(crate) new: PathBuf,
    /// Which way documents must stay valid
    #[arg(long, value_enum, default_value_t = Mode::Backward)]
    pub(crate) mode: Mode,
    /// The dialect of OLD alone
    #[arg(long, value_name = "ID")]
    pub(crate) old_dialect: Option<String>,
    /// The dialect of NEW alone
    #[arg(long, value_name = "ID")]
    pub(crate) new_dialect: Option<String>,
    /// The type in OLD alone
    #[arg(long, value_name = "NAME")]
    pub(crate) old_type: Option<String>,
    /// The type in NEW alone
    #[arg(long, value_name = "NAME")]
    pub(crate) new_type: Option<String>,
    /// A tag that is added to a response of a Telepact function is a break
    #[arg(long)]
    pub(crate) closed_unions: bool,
    /// Documents use only the keys that their schema declares, so a new optional field is safe
    #[arg(long)]
    pub(crate) assume_closed: bool,
    /// How many steps the comparison may take [default: 2000000]
    #[arg(long, value_name = "N")]
    pub(crate) max_work: Option<u64>,
    #[command(flatten)]
    pub(crate) options: Options,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Mode {
    /// What OLD accepts, NEW accepts
    Backward,
    /// What NEW accepts, OLD accepts
    Forward,
    /// Both
    Full,
}

#[derive(Debug, Args)]
pub(crate) struct Sample {
    /// How many documents [default: 10, or as many as it takes to show every option]
    #[arg(long, value_name = "N")]
    pub(crate) count: Option<u64>,
    /// The same seed gives the same documents
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    /// Write near misses, with one fault each
    #[arg(long)]
    pub(crate) invalid: bool,
    /// How many steps one sample may take [default: 2000000]
    #[arg(long, value_name = "N")]
    pub(crate) max_work: Option<u64>,
    #[command(flatten)]
    pub(crate) target: Target,
}

#[derive(Debug, Args)]
#[command(next_help_heading = None)]
pub(crate) struct Inputs {
    /// Files, plain or gzip, directories or globs. With none, or with -, standard input is read
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// One document a line: the default for .jsonl and .ndjson, and always so for filter
    #[arg(long)]
    pub(crate) lines: bool,
    /// How the documents are written [default: from the file's name, else json]
    #[arg(long, value_enum, value_name = "NOTATION", conflicts_with = "lines")]
    pub(crate) input: Option<Input>,
    /// Take the bytes as they are, and do not look for UTF-16 or gzip
    #[arg(long, value_parser = ["utf-8"], ignore_case = true)]
    pub(crate) encoding: Option<String>,
    /// Take the hidden files of a directory too
    #[arg(long)]
    pub(crate) hidden: bool,
    /// Leave out the files and folders that match. May be repeated
    #[arg(long = "exclude", value_name = "GLOB")]
    pub(crate) excluded: Vec<String>,
    /// Stop at the first invalid document
    #[arg(long)]
    pub(crate) fail_fast: bool,
    /// Exit with status 1 if JSON Lines or a stream has no record
    #[arg(long)]
    pub(crate) deny_empty: bool,
    /// Show no value and no excerpt from a document. Keys are still shown
    #[arg(long)]
    pub(crate) redact: bool,
    /// How many threads to use [default: one a core]
    #[arg(short, long, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,
}

/// How an input holds its documents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Input {
    /// One JSON value
    Json,
    /// One JSON value a line
    Lines,
    /// JSON values one after another
    Stream,
    /// JSON with comments and trailing commas
    Jsonc,
    /// JSON5
    Json5,
    /// YAML 1.2, with any number of documents
    Yaml,
    /// TOML
    Toml,
}

#[derive(Debug, Args)]
pub(crate) struct Options {
    /// teleport, teleport-2013, teleport-2016, telepact, telepact-2025, telepact-2026, medea, jtd,
    /// openapi, kubernetes, json-schema, or json-schema-4, -6, -7, -2019 or -2020 [default: from the file's name, else its content]
    #[arg(long, value_name = "ID", help_heading = "Schema")]
    pub(crate) dialect: Option<String>,
    /// The type to use. Medea: any schema [default: $start]. Telepact: a definition, a type
    /// expression, request:fn.NAME, response:fn.NAME or request [default: request]. Teleport: a defined name.
    /// JSON Schema and JTD: a definition; JSON Schema also a fragment such as #/properties/pet.
    /// OpenAPI: a schema's name or a fragment. A Kubernetes CRD: a version
    #[arg(long = "type", value_name = "NAME", help_heading = "Schema")]
    pub(crate) entry: Option<String>,
    /// Name a Teleport type, such as tweeter.Twit=twit.json. May be repeated
    #[arg(long, value_name = "NAME=FILE", value_parser = definition, help_heading = "Schema")]
    pub(crate) define: Vec<(String, PathBuf)>,
    /// JSON Schema: references that start with PREFIX are files under DIR. With no PREFIX, each
    /// schema under DIR is known by its $id. May be repeated
    #[arg(long, value_name = "[PREFIX=]DIR", value_parser = resources, help_heading = "Schema")]
    pub(crate) resources: Vec<(Option<String>, PathBuf)>,
    /// Fetch schemas and catalogs over HTTPS. Without this, nothing connects
    #[arg(long, help_heading = "Schema")]
    pub(crate) download: bool,
    /// Where downloads are kept. Without --download, what it has is used as it is [default: the user's cache folder]
    #[arg(long, value_name = "DIR", help_heading = "Schema")]
    pub(crate) cache: Option<PathBuf>,
    /// JSON Schema: check `format` in every draft [default: in drafts 4, 6 and 7]
    #[arg(long, help_heading = "Schema")]
    formats: bool,
    /// JSON Schema: check `format` in no draft
    #[arg(long, help_heading = "Schema", overrides_with = "formats")]
    no_formats: bool,
    /// Treat warnings as errors
    #[arg(long, help_heading = "Schema")]
    pub(crate) strict: bool,
    /// Treat warnings and advice as errors
    #[arg(long, help_heading = "Schema")]
    pub(crate) pedantic: bool,

    /// How to print findings
    #[arg(long, value_enum, default_value_t = Format::Human, help_heading = "Output")]
    pub(crate) format: Format,
    /// When to use colour. With auto: on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value_t = ColorChoice::Auto, help_heading = "Output")]
    #[allow(clippy::doc_markdown, reason = "this is help text")]
    pub(crate) color: ColorChoice,
    /// Print no findings, summary or progress; only why the job could not be done
    #[arg(short, long, help_heading = "Output")]
    pub(crate) quiet: bool,

    /// The most errors to report for one document or schema; 0 for all
    #[arg(long, value_name = "N", default_value_t = Limits::new().max_errors(), help_heading = "Limits")]
    max_errors: usize,
    /// The deepest nesting of arrays and objects
    #[arg(long, value_name = "N", default_value_t = Limits::new().max_depth(), help_heading = "Limits")]
    max_depth: usize,
    /// The largest schema. A size may end with K, M or G [default: 16M]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    max_schema_bytes: Option<usize>,
    /// The most to hold at once: a line, a checked string, an ambiguous value [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    max_held_bytes: Option<usize>,
    /// How long one download may take
    #[arg(long, value_name = "SECONDS", default_value_t = 15, help_heading = "Limits")]
    pub(crate) download_timeout: u64,
}

impl Options {
    pub(crate) fn formats(&self) -> Option<bool> {
        (self.formats || self.no_formats).then_some(self.formats)
    }

    pub(crate) fn threshold(&self) -> Threshold {
        Threshold { is_strict: self.strict, is_pedantic: self.pedantic }
    }

    pub(crate) fn limits(&self) -> Limits {
        let defaults = Limits::new();
        defaults
            .with_max_errors(self.max_errors)
            .with_max_depth(self.max_depth)
            .with_max_schema_bytes(self.max_schema_bytes.unwrap_or(defaults.max_schema_bytes()))
            .with_max_held_bytes(self.max_held_bytes.unwrap_or(defaults.max_held_bytes()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// An excerpt with a caret, and a summary
    Human,
    /// One JSON object a line for each finding
    Json,
    /// For validate: the reply of a Telepact server to each invalid message
    Telepact,
    /// For check, validate and compare: SARIF 2.1.0
    Sarif,
    /// For check, validate and compare: JUnit XML
    #[allow(clippy::doc_markdown, reason = "this is help text")]
    Junit,
}

fn not_a_stream(path: PathBuf) -> Result<PathBuf, &'static str> {
    if path.as_os_str() == "-" {
        Err("standard output has the valid lines; name a file")
    } else {
        Ok(path)
    }
}

fn url_path(text: &str) -> Result<String, &'static str> {
    let is_plain = text.chars().all(|it| it.is_ascii_alphanumeric() || "/-._~".contains(it));
    if is_plain && text.starts_with('/') {
        Ok(text.to_owned())
    } else {
        Err("expected a path such as /api")
    }
}

fn origin(text: &str) -> Result<Url, &'static str> {
    let is_origin =
        |url: &Url| url.has_host() && matches!(url.path(), "" | "/") && !text.contains('*');
    Url::parse(text)
        .ok()
        .filter(is_origin)
        .ok_or("expected an origin such as https://app.example:8443")
}

fn http_header(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once(':').ok_or("expected NAME: VALUE")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((left, right)) if !left.is_empty() && !right.is_empty() => {
            Ok((left.to_owned(), right.to_owned()))
        }
        _ => Err("expected two parts with = between them"),
    }
}

fn definition(text: &str) -> Result<(String, PathBuf), &'static str> {
    pair(text).map(|(name, file)| (name, file.into())).map_err(|_| "expected NAME=FILE")
}

fn resources(text: &str) -> Result<(Option<String>, PathBuf), &'static str> {
    match definition(text) {
        Ok((prefix, folder)) if folder.exists() => Ok((Some(prefix), folder)),
        _ if Path::new(text).is_dir() => Ok((None, text.into())),
        _ => Err("there is no such directory"),
    }
}

fn size(text: &str) -> Result<usize, &'static str> {
    let digits = text.trim_end_matches(|it: char| it.is_ascii_alphabetic());
    let unit = match text[digits.len()..].to_ascii_uppercase().as_str() {
        "" => Some(1),
        "K" | "KIB" => Some(1 << 10),
        "M" | "MIB" => Some(1 << 20),
        "G" | "GIB" => Some(1 << 30),
        _ => None,
    };
    let count = digits.parse::<usize>().ok();
    count
        .zip(unit)
        .and_then(|(count, unit)| count.checked_mul(unit))
        .ok_or("expected a size such as 4096, 64K or 1G")
}
