//! The files of a schema, and reading them.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::rc::Rc;

use schemaglot_value::Limits;

use crate::{CommonError, Diagnostic, SchemaError, Source};

type Unsaved = dyn Fn(&Path) -> Option<Vec<u8>>;

thread_local! {
    static UNSAVED: RefCell<Option<Rc<Unsaved>>> = const { RefCell::new(None) };
}

impl Source {
    /// Runs `work`, in which this thread asks `unsaved` for each file before it [reads](Self::read) that.
    /// So an editor's texts reach every reference of every dialect.
    pub fn with_unsaved<T>(
        unsaved: impl Fn(&Path) -> Option<Vec<u8>> + 'static,
        work: impl FnOnce() -> T,
    ) -> T {
        struct Restore(Option<Rc<Unsaved>>);
        impl Drop for Restore {
            fn drop(&mut self) {
                UNSAVED.set(self.0.take());
            }
        }
        let _earlier = Restore(UNSAVED.replace(Some(Rc::new(unsaved))));
        work()
    }

    /// Reads a file, and names it by its path.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be read or is larger than the limit.
    pub fn read(path: impl AsRef<Path>, limits: &Limits) -> Result<Self, SchemaError> {
        let path = path.as_ref();
        let bytes = match UNSAVED.with_borrow(Clone::clone).and_then(|unsaved| unsaved(path)) {
            Some(text) => read_within_limit(&text[..], text.len() as u64, path, limits)?,
            None => {
                let file = File::open(path).map_err(|error| unreadable(path, &error))?;
                let length = file.metadata().map_or(0, |metadata| metadata.len());
                read_within_limit(file, length, path, limits)?
            }
        };
        Ok(Self::at(&path.to_string_lossy(), Some(path.to_owned()), bytes))
    }

    /// Reads a text that is in no file, such as standard input.
    ///
    /// # Errors
    ///
    /// Fails as [`read`](Self::read) does.
    pub fn read_from(name: &str, reader: impl Read, limits: &Limits) -> Result<Self, SchemaError> {
        Ok(Self::new(name, read_within_limit(reader, 0, Path::new(name), limits)?))
    }
}

fn read_within_limit(
    reader: impl Read,
    likely_length: u64,
    name: &Path,
    limits: &Limits,
) -> Result<Vec<u8>, SchemaError> {
    let (mut bytes, limit) = (Vec::new(), limits.max_schema_bytes());
    let reserved = bytes.try_reserve_exact(likely_length.min(limit as u64) as usize);
    reserved
        .map_err(io::Error::from)
        .and_then(|()| reader.take((limit as u64).saturating_add(1)).read_to_end(&mut bytes))
        .map_err(|error| unreadable(name, &error))?;
    if bytes.len() > limit {
        Err(about(name, CommonError::SchemaTooLarge(limit)))
    } else {
        Ok(bytes)
    }
}

/// The files of one schema. Make one from a [`Source`], collect one, or [`read`](Self::read) one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sources {
    files: Vec<Source>,
    directory: Option<Box<str>>,
}

impl Sources {
    /// Reads a file, or the files of a directory in the order of their names. Of those, it passes
    /// over any that are [incidental](Self::is_incidental).
    ///
    /// # Errors
    ///
    /// Fails if something cannot be read, if the files together are larger than the limit, or if
    /// the directory is empty or has another in it.
    pub fn read(path: impl AsRef<Path>, limits: &Limits) -> Result<Self, SchemaError> {
        let path = path.as_ref();
        if !path.is_dir() {
            return Source::read(path, limits).map(Self::from);
        }
        let mut paths = fs::read_dir(path)
            .and_then(|entries| {
                entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()
            })
            .map_err(|error| unreadable(path, &error))?;
        paths.retain(|entry| !Self::is_incidental(entry));
        paths.sort();
        if paths.is_empty() {
            return Err(about(path, CommonError::EmptyDirectory));
        }
        let (mut files, mut size) = (Vec::new(), 0);
        for entry in &paths {
            if entry.is_dir() {
                return Err(about(entry, CommonError::NestedDirectory));
            }
            let file = Source::read(entry, limits)?;
            size += file.bytes().len();
            if size > limits.max_schema_bytes() {
                return Err(about(path, CommonError::SchemaTooLarge(limits.max_schema_bytes())));
            }
            files.push(file);
        }
        Ok(Self { files, directory: Some(path.to_string_lossy().into()) })
    }

    /// Whether a file in a directory is hidden, or is an editor's backup.
    pub fn is_incidental(path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        name.starts_with('.')
            || (name.starts_with('#') && name.ends_with('#'))
            || ["~", ".bak", ".orig", ".swp", ".tmp"].iter().any(|ending| name.ends_with(ending))
    }

    /// The files.
    pub fn files(&self) -> &[Source] {
        &self.files
    }

    /// Whether the files are the content of a directory.
    pub fn is_directory(&self) -> bool {
        self.directory.is_some()
    }

    /// The name of the directory, or else of the first file.
    pub fn name(&self) -> &str {
        self.directory.as_deref().or(self.files.first().map(Source::name)).unwrap_or_default()
    }

    /// The only file, for a dialect whose schemas are single files.
    ///
    /// # Errors
    ///
    /// Fails on a directory, and on any other number of files.
    pub fn single(&self) -> Result<&Source, SchemaError> {
        match &self.files[..] {
            [only] if !self.is_directory() => Ok(only),
            _ => Err(about(Path::new(self.name()), CommonError::ExpectedOneFile)),
        }
    }

    /// Holds the files to the limit on a schema's size.
    ///
    /// # Errors
    ///
    /// Fails if together they are larger.
    pub fn check_size(&self, limits: &Limits) -> Result<(), SchemaError> {
        let size: usize = self.files.iter().map(|file| file.bytes().len()).sum();
        if size > limits.max_schema_bytes() {
            return Err(about(
                Path::new(self.name()),
                CommonError::SchemaTooLarge(limits.max_schema_bytes()),
            ));
        }
        Ok(())
    }
}

impl From<Source> for Sources {
    fn from(file: Source) -> Self {
        Self { files: vec![file], directory: None }
    }
}

impl FromIterator<Source> for Sources {
    fn from_iter<I: IntoIterator<Item = Source>>(files: I) -> Self {
        Self { files: files.into_iter().collect(), directory: None }
    }
}

fn about(path: &Path, kind: CommonError) -> SchemaError {
    Diagnostic::error(kind).in_file(&path.to_string_lossy(), None).into()
}

fn unreadable(path: &Path, error: &io::Error) -> SchemaError {
    about(path, error.into())
}
