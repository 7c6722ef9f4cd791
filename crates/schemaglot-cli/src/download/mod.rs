//! Schemas and catalogs from the web, through a cache.

mod answer;
mod cache;
mod http;

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use schemaglot::Diagnostic;
use schemaglot::ir::Source;
use url::Url;

use crate::args::Options;
use crate::error::CommandError;
use cache::{Cache, Entry};
use http::{Client, Failure};

/// One run fetches at most this many files, however far references lead.
const MAX_FILES: usize = 1000;

type Outcome = Result<Source, String>;

pub(crate) struct Downloader {
    /// Without one, only the cache is read.
    client: Option<Client>,
    cache: Option<Cache>,
    /// Each address is asked for once a run.
    outcomes: Mutex<HashMap<String, Arc<OnceLock<Outcome>>>>,
    /// These have kept one download waiting, and would keep every other.
    stalled_hosts: Mutex<HashSet<String>>,
    warnings: Mutex<Vec<Diagnostic>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Downloader {
    /// There is one with `--download`, or with `--cache` alone.
    pub(crate) fn new(options: &Options) -> Option<Self> {
        let timeout = Duration::from_secs(options.download_timeout);
        (options.download || options.cache.is_some()).then(|| Self {
            client: options
                .download
                .then(|| Client::new(timeout, options.limits().max_schema_bytes())),
            cache: options.cache.clone().or_else(cache::default_folder).map(Cache),
            outcomes: Mutex::default(),
            stalled_hosts: Mutex::default(),
            warnings: Mutex::default(),
        })
    }

    pub(crate) fn get(&self, address: &str) -> Outcome {
        let cell = {
            let mut outcomes = lock(&self.outcomes);
            if outcomes.len() >= MAX_FILES && !outcomes.contains_key(address) {
                return Err(format!("this run has fetched {MAX_FILES} files already"));
            }
            Arc::clone(outcomes.entry(address.to_owned()).or_default())
        };
        let source = |entry: Entry| {
            let (source, base) =
                (Source::new(address, entry.body), entry.origin.and_then(|it| it.base(address)));
            base.map_or(source.clone(), |base| source.with_redirect(base.as_str()))
        };
        cell.get_or_init(|| self.entry(address).map(source)).clone()
    }

    /// The warnings so far, in an order that does not depend on the threads.
    pub(crate) fn take_warnings(&self) -> Vec<Diagnostic> {
        let mut warnings = std::mem::take(&mut *lock(&self.warnings));
        warnings.sort_by_cached_key(Diagnostic::to_string);
        warnings
    }

    fn warn(&self, address: &str, warning: CommandError) {
        lock(&self.warnings).push(Diagnostic::advice(warning).in_file(address, None));
    }

    fn entry(&self, address: &str) -> Result<Entry, String> {
        let known = self.cache.as_ref().and_then(|cache| cache.read(address));
        let client = match (&self.client, known.as_ref()) {
            (Some(client), known) if known.is_none_or(|it| it.fresh_until <= http::now()) => client,
            _ => {
                return known.ok_or(format!(
                    "`{address}` is not in the cache, and nothing is fetched without `--download`"
                ));
            }
        };
        let url = Url::parse(address).map_err(|error| format!("it is not a URL: {error}"))?;
        let host = url.origin().ascii_serialization();
        let has_stalled = lock(&self.stalled_hosts).contains(&host);
        let reason = match if has_stalled {
            Err(Failure::Stalled)
        } else {
            client.get(&url, known.as_ref())
        } {
            Ok(entry) => {
                self.keep(address, &entry);
                return Ok(entry);
            }
            Err(Failure::Gone(reason)) => {
                self.cache.iter().for_each(|cache| cache.forget(address));
                return Err(format!("the download of `{address}` failed: {reason}"));
            }
            Err(Failure::Other(reason)) => reason,
            Err(Failure::Stalled) => {
                lock(&self.stalled_hosts).insert(host);
                format!(
                    "the server took more than {} s; raise that with `--download-timeout`",
                    client.timeout.as_secs()
                )
            }
        };
        let known = known.ok_or_else(|| format!("the download of `{address}` failed: {reason}"))?;
        self.warn(address, CommandError::StaleCopy(reason));
        Ok(known)
    }

    fn keep(&self, address: &str, entry: &Entry) {
        let Some(cache) = &self.cache else { return };
        if !entry.may_be_stored {
            cache.forget(address);
        } else if let Err(error) = cache.write(address, entry) {
            self.warn(address, CommandError::NotCached(error.to_string()));
        }
    }
}
