//! Giving each file its own schema.

pub(crate) mod address;
mod catalog;
mod compiled;
mod definitions;
mod extglob;
mod nested;
mod once;
pub(crate) mod own_word;
pub(crate) mod patterns;
mod project;
mod unmatched;

use std::collections::HashSet;
use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, LazyLock};

use schemaglot::ir::{Builder, Severity, Shape, Source};
use schemaglot::json_schema::JsonSchema;
use schemaglot::value::text::quote;
use schemaglot::{Diagnostic, Error, Loader, SchemaError, Validator};

pub use project::Project;

use crate::{Layout, Library, repository};
use address::{Address, absolute};
use catalog::Catalog;
use compiled::Cache;
use nested::Inner;
use once::Once;

/// What a rule or a comment says to mean that a file has no schema.
pub(crate) const NONE: &str = "none";

/// Why a file has the schema that it has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The rule on this line of `schemaglot.toml` matches it.
    Rule(u64),
    /// A comment in it names the schema.
    Comment,
    /// Its `$schema` names the schema.
    Member,
    /// Its `$schema` names a meta-schema, so it is checked as a schema.
    IsSchema,
    /// Its repository has a custom resource definition for it.
    Definitions,
    /// The catalog entry with this name matches it.
    Catalog(String),
    /// It is `schemaglot.toml`.
    IsProject,
}

impl Reason {
    /// The catalog's entry, if that is all that speaks for the schema.
    pub(crate) fn guess(&self) -> Option<&str> {
        if let Self::Catalog(entry) = self { Some(entry) } else { None }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rule(line) => write!(f, "by the rule on line {line} of {}", Project::FILE_NAME),
            Self::Comment => f.write_str("by a comment in the file"),
            Self::Member => f.write_str("by its `$schema`"),
            Self::IsSchema => f.write_str("by its `$schema`, as a schema"),
            Self::Definitions => f.write_str("by its kind"),
            Self::Catalog(name) => write!(f, "by the catalog's entry {}", quote(name)),
            Self::IsProject => f.write_str("by its name"),
        }
    }
}

/// A schema, and how to load it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Wanted {
    address: Address,
    entry: Option<String>,
    dialect: Option<String>,
    checks_formats: Option<bool>,
}

/// The schema that a file gets.
#[derive(Clone, Debug)]
pub(crate) struct ChosenSchema {
    pub(crate) wanted: Wanted,
    pub(crate) reason: Reason,
    pub(crate) layout: Option<Layout>,
}

/// What a catalog makes of a file's path.
pub(crate) enum Guess {
    One(ChosenSchema),
    /// The names of the entries that match equally well.
    Tie(Vec<String>),
}

impl Guess {
    pub(crate) fn into_one(self) -> Option<ChosenSchema> {
        if let Self::One(choice) = self { Some(choice) } else { None }
    }
}

impl ChosenSchema {
    pub(crate) fn address(&self) -> String {
        self.wanted.address.to_string()
    }

    pub(crate) fn schema_name(&self) -> String {
        let Wanted { address, entry, .. } = &self.wanted;
        entry.as_ref().map_or(address.to_string(), |entry| format!("{address} ({entry})"))
    }
}

/// Finds each file's schema, and compiles each schema once. [`Checker::auto`](crate::Checker::auto) takes one.
///
/// The first matching rule of the [`Project`] decides, then that of a project inside it, then the file's own word,
/// then the repository's custom resource definitions, and then the catalogs.
///
/// ```
/// use schemaglot_check::schemaglot::Loader;
/// use schemaglot_check::{Checker, Chooser, Finder, Library, Project};
///
/// let folder = tempfile::tempdir()?;
/// let write = |name, text| std::fs::write(folder.path().join(name), text);
/// write("schemaglot.toml", "[[files]]\nmatch = 'ids.json'\nschema = 'ids.teleport.json'")?;
/// write("ids.teleport.json", r#"{"Array": "Integer"}"#)?;
/// write("ids.json", "[1, true]")?;
///
/// let chooser = Chooser::new(Loader::new(), Library::new(), Project::find(folder.path())?)?;
/// let files = Finder::new().find([folder.path().join("ids.json")]);
/// let (summary, _) = Checker::auto(chooser).check(&files);
/// assert_eq!(summary.invalid(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Chooser {
    project: Option<Project>,
    /// For each rule, whether it has matched a file.
    used_rules: Vec<AtomicBool>,
    /// The rules' schemas and the catalogs, which a wide pattern is not meant for.
    own_files: HashSet<PathBuf>,
    catalogs: Vec<Arc<Catalog>>,
    /// For each folder, the project inside this one that it belongs to.
    inner: Once<PathBuf, Option<Inner>>,
    /// For each folder, the repository that it lies in.
    roots: Once<PathBuf, Option<Arc<Path>>>,
    /// For each repository that has custom resource definitions, the patches in it.
    patches: Once<PathBuf, Option<Arc<HashSet<PathBuf>>>>,
    /// The working directory. Asking the system for it would take longer than matching a path.
    here: PathBuf,
    checks_formats: Option<bool>,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) cache: Cache,
}

impl Chooser {
    /// One that compiles with `loader`, and gets from `library` what has an address. It reads the
    /// project's catalogs.
    ///
    /// # Errors
    ///
    /// Fails as [`with_catalog`](Self::with_catalog) does.
    pub fn new(
        loader: Loader,
        mut library: Library,
        project: Option<Project>,
    ) -> Result<Self, SchemaError> {
        for (prefix, folder) in project.iter().flat_map(|project| &project.resources) {
            library = library.with_prefix(prefix, folder);
        }
        let rules = project.as_ref().map_or(&[][..], |project| &project.rules);
        let schemas = rules.iter().filter_map(|rule| match &rule.address {
            Some(Address::File(path)) => Some(absolute(path)),
            _ => None,
        });
        let mut chooser = Self {
            used_rules: rules.iter().map(|_| AtomicBool::new(false)).collect(),
            own_files: schemas.collect(),
            catalogs: Vec::new(),
            inner: Once::new(),
            roots: Once::new(),
            patches: Once::new(),
            here: absolute(Path::new("")),
            checks_formats: None,
            warnings: Vec::new(),
            cache: Cache::new(loader, library),
            project: None,
        };
        if let Some(project) = &project {
            for name in &project.catalogs {
                chooser.add_catalog(name, project.path.parent().unwrap_or(Path::new("")))?;
            }
        }
        Ok(Self { project, ..chooser })
    }

    /// Adds a catalog in the format of `SchemaStore`, after those that it has: a file, a URL, or `schemastore`.
    ///
    /// # Errors
    ///
    /// Says why it cannot be had, or what is wrong with it.
    pub fn with_catalog(mut self, name: &str) -> Result<Self, SchemaError> {
        self.add_catalog(name, Path::new("")).map(|()| self)
    }

    /// Sets whether JSON Schema's `format` is checked where no rule says. With `None` its draft decides.
    #[must_use]
    pub fn with_formats(self, checks_formats: impl Into<Option<bool>>) -> Self {
        Self { checks_formats: checks_formats.into(), ..self }
    }

    /// Takes the formats and the keywords that have been added to `dialect`.
    #[must_use]
    pub fn with_additions_of(mut self, dialect: &JsonSchema) -> Self {
        self.cache.additions = self.cache.additions.with_additions_of(dialect);
        self
    }

    fn add_catalog(&mut self, name: &str, folder: &Path) -> Result<(), SchemaError> {
        let (address, _) = Address::resolve(
            if name == "schemastore" { catalog::SCHEMASTORE } else { name },
            folder,
        );
        let limits = *self.cache.loader.limits();
        let source = match &address {
            Address::File(path) => {
                self.own_files.insert(absolute(path));
                Source::read(path, &limits)?
            }
            other => self.cache.library.source(&other.to_string())?,
        };
        let is_the_users = source.path().is_some();
        let address = source.moved_to().map_or(address, |it| Address::Uri(it.to_owned()));
        let (catalog, warnings) = Catalog::parse(address, &source, &limits)?;
        // A catalog only guesses, so a fault in it is no reason to fail a strict run.
        let advice = warnings.into_iter().map(|it| it.with_severity(Severity::Advice));
        self.warnings.extend(advice.filter(|_| is_the_users));
        self.catalogs.push(Arc::new(catalog));
        Ok(())
    }

    /// The advice on each rule or glob that has matched no file so far, in each project that `folder` holds whole.
    pub(crate) fn unused_rules(&self, folder: &Path) -> Vec<Diagnostic> {
        let mut advice = self.own_unused_rules(folder);
        advice.extend(self.inner_choosers().iter().flat_map(|inner| inner.unused_rules(folder)));
        advice
    }

    fn own_unused_rules(&self, folder: &Path) -> Vec<Diagnostic> {
        let is_whole = |project: &&Project| project.folder().starts_with(absolute(folder));
        let Some(project) = self.project.as_ref().filter(is_whole) else { return Vec::new() };
        let mut advice = Vec::new();
        for (index, rule) in project.rules.iter().enumerate() {
            if self.used_rules[index].load(Relaxed) {
                advice.extend(project.unmatched.advice(index));
            } else {
                advice.push(&rule.unused);
            }
        }
        advice.into_iter().map(|each| each.clone().with_severity(Severity::Advice)).collect()
    }

    fn choice(&self, (address, entry): (Address, Option<String>), reason: Reason) -> ChosenSchema {
        let wanted = Wanted { address, entry, dialect: None, checks_formats: self.checks_formats };
        ChosenSchema { wanted, reason, layout: None }
    }

    /// What the project says of a file, if anything: its schema, or that it is not to be checked.
    pub(crate) fn by_rule(&self, path: &Path) -> Option<Option<ChosenSchema>> {
        let located = self.project.as_ref().map(|it| (it, it.locate(&self.absolute(path))));
        if located.as_ref().is_some_and(|(project, path)| project.excludes(path)) {
            return Some(None);
        } else if path.file_name().is_some_and(|name| name == Project::FILE_NAME) {
            return Some(Some(self.choice((Address::BuiltIn, None), Reason::IsProject)));
        }
        let (project, path) = located?;
        let index = project
            .rule_for(&path)
            .filter(|_| !path.ancestors().any(|it| self.own_files.contains(it)))?;
        self.used_rules[index].store(true, Relaxed);
        let rule = &project.rules[index];
        let Some(address) = rule.address.clone() else { return Some(None) };
        let wanted = Wanted {
            address,
            entry: rule.entry.clone(),
            dialect: rule.dialect.clone(),
            checks_formats: rule.checks_formats.or(self.checks_formats),
        };
        Some(Some(ChosenSchema { wanted, reason: Reason::Rule(rule.line), layout: rule.layout }))
    }

    /// The schema that the file at `path` names as `reference`.
    pub(crate) fn by_own_word(&self, path: &Path, reference: &str, reason: Reason) -> ChosenSchema {
        match reason {
            Reason::Member if is_meta_schema(reference) => {
                self.choice((Address::File(address::tidy(path)), None), Reason::IsSchema)
            }
            _ => self.choice(Address::File(path.to_owned()).join(reference), reason),
        }
    }

    /// Whether a choice holds. A catalog only guesses, so a schema of its that would check nothing is none.
    pub(crate) fn can_stand(&self, choice: &ChosenSchema) -> bool {
        let is_in_doubt = || {
            self.cache
                .get(&choice.wanted)
                .schema
                .as_ref()
                .is_ok_and(|it| it.check_doubts().is_err())
        };
        !(matches!(choice.reason, Reason::Catalog(_)) && is_in_doubt())
    }

    pub(crate) fn is_json(&self, text: impl Read) -> io::Result<bool> {
        static ANYTHING: LazyLock<Validator> = LazyLock::new(|| {
            let mut builder = Builder::new();
            let any = builder.add(Shape::ANY);
            builder.finish(any).and_then(|it| Validator::new(&it)).expect("it is a schema")
        });
        match ANYTHING.clone().with_limits(*self.cache.loader.limits()).validate_reader(text) {
            Err(Error::Io(error)) => Err(error),
            verdict => Ok(verdict.is_ok()),
        }
    }

    pub(crate) fn by_catalog(&self, path: &Path) -> Option<Guess> {
        self.catalogs.first()?;
        let path = self.absolute(path);
        let path = path.strip_prefix(self.root_of(path.parent()?)).ok()?;
        self.catalogs.iter().find_map(|catalog| match catalog.entries_for(path)[..] {
            [] => None,
            [entry] => {
                let reason = Reason::Catalog(entry.name.clone());
                Some(Guess::One(self.choice(catalog.address.join(&entry.url), reason)))
            }
            ref several => Some(Guess::Tie(several.iter().map(|it| it.name.clone()).collect())),
        })
    }

    /// The folders above a repository are no part of it, so their names say nothing about its files.
    /// Without version control, the project's folder or the working directory stands in.
    fn root_of(&self, folder: &Path) -> Arc<Path> {
        self.repository_of(folder).unwrap_or_else(|| {
            let root = self.project.as_ref().map_or(&*self.here, Project::folder);
            if folder.starts_with(root) { root } else { Path::new("") }.into()
        })
    }

    fn repository_of(&self, folder: &Path) -> Option<Arc<Path>> {
        self.roots.get(folder.to_owned(), || match repository::starts_at(folder) {
            true => Some(folder.into()),
            false => self.repository_of(folder.parent()?),
        })
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        address::tidy(&self.here.join(path))
    }
}

fn is_meta_schema(uri: &str) -> bool {
    ["http://json-schema.org/", "https://json-schema.org/"]
        .iter()
        .any(|start| uri.starts_with(start))
}
