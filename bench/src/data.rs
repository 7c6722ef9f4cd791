//! The data sets: read from a directory, or generated.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use jsonschema::json::JsonText;
use schemaglot::analysis::Sampler;
use schemaglot::json_schema::JsonSchema;
use schemaglot::{Dialect, Loader, Schema, Validator, Value};

const GENERATED_BYTES: usize = 1 << 20;

pub struct Set {
    pub name: String,
    pub text: Vec<u8>,
    pub has_lines: bool,
    /// The same shape in each dialect that has it. The tables are for the first.
    pub validators: Vec<Validator>,
    /// The same shape, read from the JSON Schema that the peers have.
    pub json_schema: Validator,
    pub peer: jsonschema::Validator<JsonText>,
    pub value_peer: jsonschema::Validator,
}

impl Set {
    fn new(
        name: &str,
        text: Vec<u8>,
        has_lines: bool,
        schemas: &[Schema],
        json_schema: &[u8],
    ) -> Result<Self> {
        // No contestant checks formats.
        let ours =
            JsonSchema::new().with_formats(false).compile_str(str::from_utf8(json_schema)?)?;
        let json_schema = serde_json::from_slice(json_schema)?;
        Ok(Self {
            json_schema: Validator::new(&ours)?,
            name: name.to_owned(),
            text,
            has_lines,
            validators: schemas.iter().map(Validator::new).collect::<Result<_, _>>()?,
            peer: jsonschema::options_for().should_validate_formats(false).build(&json_schema)?,
            value_peer: jsonschema::options().should_validate_formats(false).build(&json_schema)?,
        })
    }

    pub fn documents(&self) -> Vec<&[u8]> {
        if !self.has_lines {
            return vec![&self.text];
        }
        self.text
            .split(|&byte| byte == b'\n')
            .filter(|line| !line.trim_ascii().is_empty())
            .collect()
    }
}

pub fn read(directory: &Path) -> Result<Vec<Set>> {
    let first_directory = |names: &[&str]| {
        names
            .iter()
            .map(|name| directory.join(name))
            .find(|it| it.is_dir())
            .unwrap_or(directory.to_owned())
    };
    let (data, schemas) = (first_directory(&["data"]), first_directory(&["schemas", "../schemas"]));
    let entries = fs::read_dir(&data).with_context(|| format!("cannot read {}", data.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    let mut sets = Vec::new();
    for path in paths {
        let file_name = path.file_name().unwrap_or_default().to_string_lossy();
        let Some((name, extension @ ("json" | "jsonl"))) = file_name.split_once('.') else {
            continue;
        };
        let schema = |suffix: &str| schemas.join(format!("{name}.{suffix}"));
        let loaders = [
            ("medea", Loader::new()),
            ("teleport.json", Loader::new()),
            ("telepact.json", Loader::new().with_entry("struct.Root")),
        ];
        let present = loaders.iter().filter(|(suffix, _)| schema(suffix).exists());
        let ours = present
            .map(|(suffix, loader)| loader.load(schema(suffix)))
            .collect::<Result<Vec<_>, _>>()?;
        ensure!(!ours.is_empty(), "{file_name} has no schema in {}", schemas.display());
        let theirs = fs::read(schema("schema.json"))
            .with_context(|| format!("{name}.schema.json is missing"))?;
        sets.push(Set::new(name, fs::read(&path)?, extension == "jsonl", &ours, &theirs)?);
    }
    ensure!(!sets.is_empty(), "{} has no .json or .jsonl files", data.display());
    Ok(sets)
}

/// Samples of the example schemas, as JSON Lines and as one indented array.
pub fn generate() -> Result<Vec<Set>> {
    let mut sets = Vec::new();
    let examples = [
        ("orders", include_str!("../../docs/examples/order.medea")),
        ("todos", include_str!("../../docs/examples/todo.teleport.json")),
    ];
    for (name, text) in examples {
        let schema = schemaglot::compile(text)?;
        let mut sampler = Sampler::new(&schema)?;
        let mut lines = String::new();
        while lines.len() < GENERATED_BYTES {
            lines += &(sampler.next_valid()? + "\n");
        }
        let documents = lines.lines().map(str::parse).collect::<Result<Vec<Value>, _>>()?;
        let array = format!("{:#}", Value::array(documents));
        for (suffix, text, schema) in
            [("array", array, list_of(&schema)?), ("lines", lines, schema)]
        {
            let theirs = schemaglot::json_schema::write(&schema);
            let name = format!("{name}-{suffix}");
            sets.push(Set::new(
                &name,
                text.into_bytes(),
                suffix == "lines",
                &[schema],
                theirs.text().as_bytes(),
            )?);
        }
    }
    Ok(sets)
}

fn list_of(schema: &Schema) -> Result<Schema> {
    let dialect = if schema.entry("$start").is_ok() { "medea" } else { "teleport" };
    let text = Loader::new().convert(schema, dialect)?.text().to_owned();
    Ok(schemaglot::compile(&if dialect == "medea" {
        let list = "$schema $start\n    $type\n        $array\n    $element-type element\n\n";
        list.to_owned() + &text.replace("$start", "element")
    } else {
        format!(r#"{{"Array": {text}}}"#)
    })?)
}

/// A real JSON Schema with real files, one a line.
pub struct Config {
    pub name: String,
    #[cfg_attr(
        not(feature = "corvus"),
        expect(dead_code, reason = "only that build loads it again")
    )]
    pub schema: String,
    pub validator: Validator,
    pub peer: jsonschema::Validator<JsonText>,
    text: Vec<u8>,
}

impl Config {
    pub fn ours(schema: &str) -> Result<Validator> {
        Ok(Validator::new(&JsonSchema::new().with_formats(false).compile_str(schema)?)?)
    }

    /// Neither side checks formats.
    pub fn theirs(schema: &str) -> Result<jsonschema::Validator<JsonText>> {
        let options = jsonschema::options_for().should_validate_formats(false);
        Ok(options.build(&serde_json::from_str(schema)?)?)
    }

    pub fn peer_accepts(&self, json: &[u8]) -> bool {
        JsonText::parse(json).is_ok_and(|document| self.peer.is_valid(document.root()))
    }

    /// The files that the peer finds valid, less any with a repeated key, which it does not mind.
    pub fn documents(&self) -> Vec<&[u8]> {
        let has_repeat = |json: &[u8]| {
            let report = self.validator.validate(json).err();
            report.iter().flatten().any(|violation| violation.code() == "repeated-key")
        };
        let lines = self.text.split(|&byte| byte == b'\n');
        lines.filter(|json| self.peer_accepts(json) && !has_repeat(json)).collect()
    }
}

/// Each `NAME.jsonl` of a directory, with its `NAME.schema.json`.
pub fn configs(directory: &Path) -> Result<Vec<Config>> {
    let entries = fs::read_dir(directory)?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "jsonl"));
    paths.sort();
    let read = |path: &PathBuf| {
        let schema = fs::read_to_string(path.with_extension("schema.json"))?;
        Ok(Config {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            validator: Config::ours(&schema)?,
            peer: Config::theirs(&schema)?,
            text: fs::read(path)?,
            schema,
        })
    };
    paths.iter().map(read).collect()
}
