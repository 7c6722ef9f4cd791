//! Which definition a manifest goes to, by its `apiVersion` and `kind`.

use crate::Schema;
use crate::cluster::Cluster;
use crate::definition::Definition;
use crate::ir::{Builder, Constants, Field, List, Node, Record, Shape};
use crate::value::text::{distance, is_near_miss};

/// The kinds that need no group. A custom resource may have the same name, as Knative's `Service` has.
const CORE_KINDS: &str = "Binding ConfigMap Endpoints Event LimitRange Namespace Node PersistentVolume \
    PersistentVolumeClaim Pod PodTemplate ReplicationController ResourceQuota Secret Service ServiceAccount";

/// A value that is no string counts as an empty one.
pub(crate) struct Header<'a> {
    pub(crate) api_version: Option<&'a str>,
    pub(crate) kind: Option<&'a str>,
}

pub(crate) enum Route {
    /// The indices of its definitions. There is at least one.
    To(Vec<usize>),
    List,
    /// It is meant for one of these definitions, but its header is wrong.
    Mistaken,
    Other,
}

impl Header<'_> {
    fn group(&self) -> Option<&str> {
        let api_version = self.api_version.filter(|it| !it.is_empty())?;
        let is_core =
            |it: &str| it.strip_prefix('v').is_some_and(|it| it.starts_with(char::is_numeric));
        Some(match api_version.split_once('/') {
            Some((group, _)) => group,
            None if is_core(api_version) => "",
            None => api_version,
        })
    }

    fn is_meant_for(&self, definition: &Definition) -> bool {
        let is_meant = |found: &str, own: &str| found == own || is_near_miss(found, own);
        let has_its_kind = self.kind.is_some_and(|kind| is_meant(kind, &definition.kind));
        let own = definition.group.as_str();
        match self.group() {
            // Helm's `Chart.yaml` has such an `apiVersion`, and no kind.
            Some("") if self.kind.is_none() => self.api_version == Some(&definition.api_version),
            Some(group) if group == own => true,
            Some("") => {
                self.kind == Some(&definition.kind)
                    && !CORE_KINDS.split_whitespace().any(|core| core == definition.kind)
            }
            // The name of a definition is its plural and its group, and is easily taken for the group.
            Some(group) => {
                let without_plural = group.split_once('.').filter(|(first, _)| {
                    first
                        .get(..first.len().min(3))
                        .is_some_and(|it| definition.kind.to_lowercase().starts_with(it))
                });
                has_its_kind
                    && (is_meant(group, own)
                        || distance(group, own) == 1
                        || without_plural.is_some_and(|it| it.1 == own))
            }
            None => has_its_kind,
        }
    }
}

impl Cluster {
    pub(crate) fn route(&self, header: &Header<'_>) -> Route {
        let is_it = |it: &Definition| {
            it.is_served
                && header.kind == Some(&it.kind)
                && header.api_version == Some(&it.api_version)
        };
        let indices =
            Vec::from_iter((0..self.definitions.len()).filter(|&it| is_it(&self.definitions[it])));
        if !indices.is_empty() {
            return Route::To(indices);
        } else if header.kind == Some("List") {
            return Route::List;
        }
        let is_meant = self.definitions.iter().any(|it| header.is_meant_for(it));
        match header.kind {
            Some(kind) if self.is_forced && kind != self.definitions[0].kind => Route::Other,
            _ if self.is_forced && (is_meant || header.api_version.is_none()) => Route::To(vec![0]),
            _ if is_meant => Route::Mistaken,
            _ => Route::Other,
        }
    }

    /// A schema that refuses this header, and names the headers that are nearest to it.
    pub(crate) fn wanted_header(&self, header: &Header<'_>, route: &Route) -> Schema {
        let served = Vec::from_iter(self.definitions.iter().filter(|it| it.is_served));
        let having = |test: &dyn Fn(&Definition) -> bool| {
            Some(Vec::from_iter(served.iter().copied().filter(|it| test(it))))
                .filter(|it| !it.is_empty())
        };
        let nearest = having(&|it| header.kind == Some(&it.kind))
            .or_else(|| having(&|it| header.api_version == Some(&it.api_version)))
            .or_else(|| having(&|it| header.is_meant_for(it)))
            .unwrap_or(served);
        let mut builder = Builder::new();
        let (any, span) = (builder.add(Shape::ANY), nearest.first().map(|it| it.span()));
        let mut listing = |key, value: fn(&Definition) -> &str| {
            let values = Constants::from_iter(nearest.iter().map(|it| value(it)));
            Field::required(key, builder.add(Node::new(values).with_span(span.clone())))
        };
        let fields = match route {
            Route::List => vec![Field::required("items", builder.add(List::new(any)))],
            _ => vec![listing("apiVersion", |it| &it.api_version), listing("kind", |it| &it.kind)],
        };
        let root = builder.add(Node::new(Record::new(fields).with_others(any)).with_span(span));
        builder.finish(root).expect("it is a schema")
    }
}
