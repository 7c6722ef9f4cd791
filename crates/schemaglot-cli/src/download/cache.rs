//! The downloaded files on disk.
//!
//! An entry is one file: a line of JSON about the download, and then its body. It is written under
//! another name and then renamed, so no run ever sees a part of one. Its checksum catches the rest.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use schemaglot::Value;
use schemaglot::value::text::without_credentials;
use url::Url;

/// An entry of another version counts as absent.
const VERSION: u64 = 1;

#[derive(Clone)]
pub(super) struct Entry {
    pub(super) body: Vec<u8>,
    pub(super) etag: Option<String>,
    pub(super) last_modified: Option<String>,
    /// Until when the server lets it be used without asking, in seconds since 1970.
    pub(super) fresh_until: u64,
    /// It has none if it came from the address that was asked for.
    pub(super) origin: Option<Origin>,
    pub(super) may_be_stored: bool,
}

/// Where redirects have led. Credentials and a query may be secrets, so only a checksum has those.
#[derive(Clone, PartialEq)]
pub(super) struct Origin {
    address: String,
    checksum: u64,
}

impl Origin {
    pub(super) fn of(url: &Url) -> Self {
        let address = format!("{}{}", url.origin().ascii_serialization(), url.path());
        Self { address, checksum: crc32fast::hash(url.as_str().as_bytes()).into() }
    }

    /// What its references are relative to. On the host that was `asked`, they keep the credentials.
    pub(super) fn base(&self, asked: &str) -> Option<Url> {
        let (own, asked) = (Url::parse(&self.address).ok()?, Url::parse(asked).ok()?);
        let mut beside = asked.clone();
        beside.set_path(own.path());
        beside.set_query(None);
        Some(if own.origin() == asked.origin() { beside } else { own })
    }
}

pub(super) struct Cache(pub(super) PathBuf);

/// Where the system keeps such things.
pub(super) fn default_folder() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    let base = variable("XDG_CACHE_HOME")
        .or(variable("LOCALAPPDATA"))
        .or(env::home_dir().map(|home| home.join(in_home)));
    Some(base?.join("schemaglot"))
}

impl Cache {
    /// The entry holds its URL, less any credentials, so two that get one name are not mistaken for each other.
    fn path(&self, url: &str) -> PathBuf {
        let name = Path::new(url).file_name().unwrap_or_default().to_string_lossy();
        let readable: String =
            name.chars().filter(|it| it.is_ascii_alphanumeric() || *it == '-').take(40).collect();
        self.0.join(format!("{readable}-{:08x}", crc32fast::hash(url.as_bytes())))
    }

    pub(super) fn read(&self, url: &str) -> Option<Entry> {
        let mut header = fs::read(self.path(url)).ok()?;
        let body = header.split_off(header.iter().position(|&byte| byte == b'\n')? + 1);
        let header: Value = str::from_utf8(&header).ok()?.parse().ok()?;
        let is_whole = header["version"].as_u64() == Some(VERSION)
            && header["url"].as_str().map(without_credentials) == Some(without_credentials(url))
            && header["crc32"].as_u64() == Some(crc32fast::hash(&body).into());
        let text = |key: &str| header[key].as_str().map(str::to_owned);
        let fresh_until = header["fresh_until"].as_u64()?;
        is_whole.then(|| Entry {
            body,
            etag: text("etag"),
            last_modified: text("last_modified"),
            fresh_until,
            origin: text("moved_to")
                .zip(header["moved_crc32"].as_u64())
                .map(|(address, checksum)| Origin { address, checksum }),
            may_be_stored: true,
        })
    }

    pub(super) fn forget(&self, url: &str) {
        // There may be no entry, and one that cannot be removed is revalidated like any other.
        let _ = fs::remove_file(self.path(url));
    }

    pub(super) fn write(&self, url: &str, entry: &Entry) -> io::Result<()> {
        let header = Value::object([
            ("version", Value::from(VERSION)),
            ("url", (*without_credentials(url)).into()),
            ("etag", entry.etag.clone().into()),
            ("last_modified", entry.last_modified.clone().into()),
            ("fresh_until", entry.fresh_until.into()),
            ("moved_to", entry.origin.as_ref().map(|it| it.address.clone()).into()),
            ("moved_crc32", entry.origin.as_ref().map(|it| it.checksum).into()),
            ("crc32", crc32fast::hash(&entry.body).into()),
        ]);
        fs::create_dir_all(&self.0)?;
        let mut file = tempfile::NamedTempFile::new_in(&self.0)?;
        file.write_all(&[header.to_string().as_bytes(), b"\n", &entry.body].concat())?;
        file.persist(self.path(url)).map(drop).map_err(|failure| failure.error)
    }
}
