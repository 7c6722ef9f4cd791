//! What version control knows: where a repository starts, and which files Git tracks.

use std::io;
use std::path::{Path, PathBuf};

pub(crate) const VERSION_CONTROL: [&str; 3] = [".git", ".hg", ".svn"];

/// The nearest folder under version control that has an absolute path.
pub(crate) fn root_of(path: &Path) -> Option<&Path> {
    path.ancestors().find(|it| starts_at(it))
}

pub(crate) fn starts_at(folder: &Path) -> bool {
    VERSION_CONTROL.iter().any(|name| folder.join(name).exists())
}

/// The files in Git's index that lie in `folder`, by their paths from there. It is read as a file, since
/// many machines that run checks have no `git`.
pub(crate) fn tracked_in(folder: &Path) -> io::Result<Option<Vec<PathBuf>>> {
    let folder = folder.canonicalize()?;
    let Some(root) = root_of(&folder).filter(|it| it.join(".git").exists()) else {
        return Ok(None);
    };
    // In a linked work tree or a submodule, `.git` is a file that names the folder.
    let link = std::fs::read_to_string(root.join(".git")).unwrap_or_default();
    let own = root.join(link.strip_prefix("gitdir:").map_or(".git", str::trim)).join("index");
    // During `git commit -a`, a hook is given the index that the commit will have.
    let given = std::env::var_os("GIT_INDEX_FILE").map(PathBuf::from);
    let is_beside = |it: &PathBuf| {
        it.parent().and_then(|it| it.canonicalize().ok())
            == own.parent().and_then(|it| it.canonicalize().ok())
    };
    let index = given.filter(is_beside).unwrap_or(own);
    let all = if index.exists() { paths_in(&index)? } else { Vec::new() };
    let prefix = folder.strip_prefix(root).unwrap_or(Path::new(""));
    Ok(Some(
        all.iter().filter_map(|path| Some(path.strip_prefix(prefix).ok()?.to_owned())).collect(),
    ))
}

#[cfg(not(target_family = "wasm"))]
fn paths_in(index: &Path) -> io::Result<Vec<PathBuf>> {
    use gix_index::hash::Kind;
    // Only its checksum tells which hash the repository has.
    let read = |kind| gix_index::File::at(index, kind, false, Default::default());
    let file = read(Kind::Sha1).or_else(|_| read(Kind::Sha256));
    let file =
        file.map_err(|error| io::Error::other(format!("Git's index is damaged: {error}")))?;
    Ok(file.entries().iter().map(|entry| entry.path(&file).to_string().into()).collect())
}

#[cfg(target_family = "wasm")]
fn paths_in(_: &Path) -> io::Result<Vec<PathBuf>> {
    Err(io::ErrorKind::Unsupported.into())
}
