//! The inputs that the released command and today's are both run on.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use base64::Engine;
use serde::Deserialize;

use crate::shell::root;

/// The corpus files, beside those in the top folder.
const CORPORA_IN_FOLDERS: [&str; 5] = [
    "jtd/suite.jsonl",
    "json-schema/suite.jsonl",
    "json-schema/schemastore.jsonl",
    "notations/toml.jsonl",
    "notations/yaml.jsonl",
];

/// Some files, and the commands to run in their folder.
#[derive(Default)]
pub(super) struct Case {
    pub(super) name: String,
    /// A name that ends with `/` is an empty folder.
    files: Vec<(String, Vec<u8>)>,
    pub(super) commands: Vec<Vec<String>>,
}

/// What came of one command.
pub(super) struct Outcome {
    pub(super) status: Option<i32>,
    pub(super) out: String,
    pub(super) err: String,
}

impl Case {
    /// Writes the files to a new temporary folder.
    pub(super) fn write(&self) -> Result<tempfile::TempDir> {
        let folder = tempfile::tempdir()?;
        for (name, content) in &self.files {
            let path = folder.path().join(name);
            if name.ends_with('/') {
                fs::create_dir_all(path)?;
            } else {
                fs::create_dir_all(path.parent().context("a file has no name")?)?;
                fs::write(path, content)?;
            }
        }
        Ok(folder)
    }
}

pub(super) fn run(binary: &Path, folder: &Path, args: &[String]) -> Result<Outcome> {
    let output =
        Command::new(binary).args(args).current_dir(folder).stdin(Stdio::null()).output()?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ok(Outcome {
        status: output.status.code(),
        out: text(&output.stdout),
        err: text(&output.stderr),
    })
}

fn words(line: &str) -> Vec<String> {
    line.split_whitespace().map(str::to_owned).collect()
}

/// The cases of `xtask/release/cases.txt`, whose first lines give its format. A command that can
/// write SARIF and `JUnit` is run for those too.
pub(super) fn own() -> Result<Vec<Case>> {
    let text = fs::read_to_string(root().join("xtask/release/cases.txt"))?;
    let mut cases: Vec<Case> = Vec::new();
    for line in text.lines().skip_while(|line| !line.starts_with("== ")) {
        if let Some(name) = line.strip_prefix("== ") {
            cases.push(Case { name: format!("own/{name}"), ..Case::default() });
            continue;
        }
        let case = cases.last_mut().context("a case must come first")?;
        if let Some(name) = line.strip_prefix("-- ") {
            case.files.push((name.to_owned(), Vec::new()));
        } else if let Some(command) = line.strip_prefix("$ ") {
            let formats: &[&str] = match command.split(' ').next() {
                _ if command.contains("--format ") => &[""],
                Some("check" | "validate" | "compare") => {
                    &["--format json", "--format sarif", "--format junit"]
                }
                _ => &["--format json"],
            };
            case.commands
                .extend(formats.iter().map(|format| words(&format!("{command} {format}"))));
        } else if case.commands.is_empty() {
            let (_, content) = case.files.last_mut().context("text must follow a file's name")?;
            content.extend(line.bytes().chain(*b"\n"));
        } else if !line.is_empty() {
            bail!("{}: text follows a command: {line}", case.name);
        }
    }
    Ok(cases)
}

/// The faulty schemas that the release keeps for each dialect's error codes.
pub(super) fn fixtures(checkout: &Path) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for dialect in ["json-schema", "jtd", "medea", "telepact", "teleport"] {
        let folder = checkout.join(format!("crates/schemaglot-{dialect}/tests/errors"));
        for path in sorted_files(&folder)? {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            if !name.ends_with(".snap") {
                cases.push(Case {
                    name: format!("fixture/{name}"),
                    commands: vec![words(&format!(
                        "check {name} --dialect {dialect} --format json"
                    ))],
                    files: vec![(name, fs::read(path)?)],
                });
            }
        }
    }
    Ok(cases)
}

fn sorted_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).with_context(|| folder.display().to_string())?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.is_file());
    paths.sort();
    Ok(paths)
}

/// One line of a corpus: a schema and documents.
#[derive(Deserialize)]
struct Group {
    name: String,
    dialect: String,
    files: BTreeMap<String, Content>,
    cases: Vec<Document>,
    #[serde(default)]
    directory: bool,
    #[serde(default)]
    options: Vec<String>,
}

#[derive(Deserialize)]
struct Document {
    json: Content,
    suffix: Option<String>,
    r#type: Option<String>,
    reply: Option<serde::de::IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Content {
    Text(String),
    Binary { base64: String },
}

impl Content {
    fn into_bytes(self) -> Result<Vec<u8>> {
        Ok(match self {
            Self::Text(text) => text.into_bytes(),
            Self::Binary { base64 } => base64::engine::general_purpose::STANDARD.decode(base64)?,
        })
    }
}

/// A case for each group of the corpora in `folder`.
pub(super) fn corpora(folder: &Path) -> Result<Vec<Case>> {
    let folder = folder.canonicalize()?;
    let mut files = sorted_files(&folder)?;
    files.retain(|path| path.extension().is_some_and(|ending| ending == "jsonl"));
    files.extend(
        CORPORA_IN_FOLDERS.iter().map(|name| folder.join(name)).filter(|path| path.exists()),
    );
    let mut cases = Vec::new();
    for file in files {
        let corpus = file.strip_prefix(&folder)?.with_extension("");
        for line in fs::read_to_string(&file)?.lines() {
            let group: Group = serde_json::from_str(line)?;
            let name = format!("corpus/{}/{}", corpus.display(), group.name);
            cases.push(Case { name, ..group.into_case(file.parent().unwrap_or(&folder))? });
        }
    }
    Ok(cases)
}

impl Group {
    fn into_case(self, corpus_folder: &Path) -> Result<Case> {
        let only_file = self.files.keys().next().filter(|_| !self.directory);
        let mut schema = vec![format!("schema/{}", only_file.map_or("", String::as_str))];
        schema.extend(["--dialect".to_owned(), self.dialect]);
        let folder = corpus_folder.to_string_lossy();
        schema.extend(self.options.iter().map(|option| option.replace("{corpora}", &folder)));

        let mut case = Case::default();
        for (name, content) in self.files {
            case.files.push((format!("schema/{name}"), content.into_bytes()?));
        }
        let has_replies = self.cases.iter().any(|document| document.reply.is_some());
        let mut by_type: BTreeMap<Option<String>, Vec<String>> = BTreeMap::new();
        for (index, document) in self.cases.into_iter().enumerate() {
            let name = format!("{index}{}", document.suffix.as_deref().unwrap_or(".json"));
            by_type.entry(document.r#type).or_default().push(name.clone());
            case.files.push((name, document.json.into_bytes()?));
        }
        if by_type.is_empty() {
            case.commands.push([words("check"), schema.clone(), words("--format json")].concat());
        }
        for (index, (entry, names)) in by_type.into_iter().enumerate() {
            let entry = Vec::from_iter(entry.map(|entry| format!("--type={entry}")));
            // These two show what a schema is simplified to.
            for tool in ["generate", "convert --to jtd"].into_iter().filter(|_| index == 0) {
                let args = [words(tool), schema.clone(), entry.clone(), words("--format json")];
                case.commands.push(args.concat());
            }
            let validate = [words("validate"), schema.clone(), entry, names].concat();
            case.commands.push([validate.clone(), words("--format json")].concat());
            if has_replies {
                case.commands.push([validate, words("--format telepact")].concat());
            }
        }
        Ok(case)
    }
}
