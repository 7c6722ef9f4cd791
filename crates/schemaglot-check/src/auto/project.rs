//! `schemaglot.toml`.

use std::path::{Path, PathBuf};

use schemaglot::documents::{self, Document, Notation};
use schemaglot::ir::Source;
use schemaglot::value::LineIndex;
use schemaglot::value::text::quote;
use schemaglot::value::tree::Json;
use schemaglot::{Diagnostic, Limits, Loader, SchemaError, Validator};

use super::address::{Address, absolute};
use super::patterns::{Anchor, Patterns, PatternsBuilder};
use super::unmatched::{Narrowed, Unmatched, UnmatchedBuilder};
use crate::{CheckError, Layout};

/// One `[[files]]`.
#[derive(Debug)]
pub(super) struct Rule {
    /// It has none if its files are not to be checked.
    pub(super) address: Option<Address>,
    pub(super) entry: Option<String>,
    pub(super) dialect: Option<String>,
    pub(super) layout: Option<Layout>,
    pub(super) checks_formats: Option<bool>,
    pub(super) line: u64,
    /// The advice for when it matches no file.
    pub(super) unused: Diagnostic,
}

/// The settings in a repository's `schemaglot.toml`.
#[derive(Debug)]
pub struct Project {
    pub(super) path: PathBuf,
    pub(super) rules: Vec<Rule>,
    pub(super) catalogs: Vec<String>,
    pub(super) resources: Vec<(String, PathBuf)>,
    /// Its folder, from the root.
    root: PathBuf,
    patterns: Patterns,
    excluded: Patterns,
    pub(super) unmatched: Unmatched,
}

impl Project {
    /// The name of the file.
    pub const FILE_NAME: &str = "schemaglot.toml";
    /// The JSON Schema of the file.
    pub const SCHEMA: &str = include_str!("../../schemaglot.schema.json");

    /// Reads the file in `folder`, or else the nearest one above it, if there is any.
    ///
    /// # Errors
    ///
    /// Fails as [`read`](Self::read) does.
    pub fn find(folder: impl AsRef<Path>) -> Result<Option<Self>, SchemaError> {
        let levels = absolute(folder.as_ref()).ancestors().count();
        // The path stays relative, as are those in the findings about it.
        let folders = std::iter::successors(Some(folder.as_ref().to_owned()), |folder| {
            Some(folder.join(".."))
        });
        let mut paths =
            folders.take(levels).map(|folder| super::address::tidy(&folder.join(Self::FILE_NAME)));
        paths.find(|path| path.symlink_metadata().is_ok()).map(Self::read).transpose()
    }

    /// Reads a file.
    ///
    /// # Errors
    ///
    /// Says why it cannot be read, or lists what is wrong with it.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, SchemaError> {
        let (path, limits) = (path.as_ref(), Limits::new());
        let (source, folder) =
            (Source::read(path, &limits)?, path.parent().unwrap_or(Path::new("")));
        let document =
            Notation::Toml.read(source.bytes(), &limits).next().expect("a text has a document");
        let document = document.map_err(|problem| problem.to_diagnostic(source.name()))?;
        let validator = Validator::new(&Loader::new().compile(&built_in_schema().into())?)?;
        if let Err(report) = documents::validate(&validator, &document) {
            let errors: Vec<Diagnostic> =
                report.violations().iter().map(|it| it.to_diagnostic(source.name())).collect();
            SchemaError::deny(&errors)?;
        }
        let json = Json::parse(document.json(), &limits).expect("it is valid");
        let settings = Settings {
            document: &document,
            lines: LineIndex::new(document.json()),
            file: source.name(),
            folder,
        };

        let (mut rules, mut patterns) = (Vec::new(), PatternsBuilder::new(Anchor::Start));
        let mut unmatched = UnmatchedBuilder::new();
        for rule in elements(json.get("files")) {
            for glob in elements(rule.get("match")) {
                let text = glob.as_str().unwrap_or_default();
                let added = patterns.add(rules.len(), text);
                added.map_err(|reason| settings.error(CheckError::InvalidGlob(reason), glob))?;
                unmatched.add(rules.len(), text, |choice| settings.unmatched(choice, glob));
            }
            rules.push(settings.rule(rule));
        }
        let mut excluded = PatternsBuilder::new(Anchor::Start);
        for glob in elements(json.get("exclude")) {
            let added = excluded.add_cover(glob.as_str().unwrap_or_default());
            added.map_err(|reason| settings.error(CheckError::InvalidGlob(reason), glob))?;
        }
        let mut resources = Vec::new();
        for member in json.get("resources").and_then(Json::as_object).unwrap_or_default() {
            let inner =
                super::address::tidy(&folder.join(member.value.as_str().unwrap_or_default()));
            if !absolute(&inner).exists() {
                return Err(settings.error(CheckError::NoSuchFolder, &member.value).into());
            }
            resources.push((
                member.key.clone(),
                if inner.as_os_str().is_empty() { ".".into() } else { inner },
            ));
        }
        let invalid_globs = |reason| settings.error(CheckError::InvalidGlob(reason), &json);
        Ok(Self {
            path: path.to_owned(),
            rules,
            catalogs: elements(json.get("catalogs"))
                .iter()
                .filter_map(Json::as_str)
                .map(str::to_owned)
                .collect(),
            resources,
            root: absolute(folder),
            patterns: patterns.finish().map_err(invalid_globs)?,
            excluded: excluded.finish().map_err(invalid_globs)?,
            unmatched: unmatched.finish().map_err(invalid_globs)?,
        })
    }

    /// Its folder, from the root.
    pub fn folder(&self) -> &Path {
        &self.root
    }

    /// The path from the root, which starts with the project's folder even if it came through a link.
    pub(super) fn locate(&self, path: &Path) -> PathBuf {
        let path = absolute(path);
        if path.starts_with(&self.root) {
            return path;
        }
        let resolve = || {
            let folder = path.parent()?.canonicalize().ok()?;
            let inside = folder.strip_prefix(self.root.canonicalize().ok()?).ok()?;
            Some(self.root.join(inside).join(path.file_name()?))
        };
        resolve().unwrap_or(path)
    }

    pub(super) fn excludes(&self, path: &Path) -> bool {
        path.strip_prefix(&self.root).is_ok_and(|inside| self.excluded.cover(inside))
    }

    /// The index of the first rule that matches an absolute path. Each glob that matches counts as used.
    pub(super) fn rule_for(&self, path: &Path) -> Option<usize> {
        let inside = path.strip_prefix(&self.root).ok()?;
        self.unmatched.note(inside);
        self.patterns.matching(inside).into_iter().map(|(index, _)| index).min()
    }
}

pub(super) fn built_in_schema() -> Source {
    Source::new(&Address::BuiltIn.to_string(), Project::SCHEMA)
}

/// A list, or one value that stands for a list of itself.
fn elements(json: Option<&Json>) -> &[Json] {
    json.map_or(&[], |json| json.as_array().unwrap_or(std::slice::from_ref(json)))
}

struct Settings<'a> {
    document: &'a Document<'a>,
    /// Of its JSON.
    lines: LineIndex,
    file: &'a str,
    folder: &'a Path,
}

impl Settings<'_> {
    fn error(&self, error: CheckError, at: &Json) -> Diagnostic {
        let json = self.document.json();
        Diagnostic::error(error)
            .in_file(self.file, self.document.locate(&self.lines.locate(json, at.span.clone())))
    }

    /// The advice for when this `choice` of a `glob` matches no file.
    fn unmatched(&self, choice: &Narrowed, glob: &Json) -> Diagnostic {
        self.error(CheckError::UnmatchedGlob(choice.glob.as_str().into()), glob)
            .with_help(self.help_with(&choice.without_braces))
    }

    /// The likely reason why a glob matches no file.
    fn help_with(&self, glob: &str) -> Option<String> {
        let glob = glob.trim_start_matches('/');
        let fixed = glob.split(['*', '?', '[', '{', '\\', '!']).next()?;
        if glob.ends_with('/') || (fixed == glob && self.folder.join(glob).is_dir()) {
            return Some(
                "a glob matches files; for all those in a folder, end it with `/**`".into(),
            );
        }
        let (folder, _) = fixed.rsplit_once('/')?;
        let is_missing = !self.folder.join(folder).is_dir();
        is_missing.then(|| format!("there is no folder {}", quote(folder)))
    }

    fn rule(&self, rule: &Json) -> Rule {
        let text = |key| rule.get(key).and_then(Json::as_str);
        let (address, fragment) = Address::resolve(text("schema").unwrap_or_default(), self.folder);
        let mut globs = elements(rule.get("match")).iter().filter_map(Json::as_str);
        let unused = self
            .error(CheckError::UnusedRule, rule.get("match").unwrap_or(rule))
            .with_help(globs.find_map(|glob| self.help_with(glob)));
        // A schema that is called `none` has been a schema before that word had a meaning.
        let has_none =
            text("schema") == Some(super::NONE) && !self.folder.join(super::NONE).exists();
        Rule {
            address: (!has_none).then_some(address),
            entry: text("type").map(str::to_owned).or(fragment),
            dialect: text("dialect").map(str::to_owned),
            layout: text("input").and_then(Layout::named),
            checks_formats: rule.get("formats").and_then(Json::as_bool),
            line: unused.location().map_or(1, |place| place.line()),
            unused,
        }
    }
}
