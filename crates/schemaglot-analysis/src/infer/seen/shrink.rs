//! Keeping what has been seen small, where keys are data though they do not look it.

use super::{Objects, Seen};

/// A place with fewer fields below it is not what has made the whole too large.
const MANY_FIELDS: usize = 200;

impl Seen {
    /// How many fields it has, at every level.
    pub(crate) fn field_count(&self) -> usize {
        let of_objects = self.objects.as_deref().map_or(0, Objects::field_count);
        of_objects + self.elements.as_deref().map_or(0, Self::field_count)
    }

    /// Makes a map of each large place whose objects have few of its keys, and only objects under them.
    pub(crate) fn merge_sparse_keys(&mut self) {
        self.each_object(0, &|objects, _| {
            let fields = || objects.clusters.iter().flat_map(|cluster| &cluster.fields);
            let keys = foldhash::HashSet::from_iter(fields().map(|field| &field.key)).len() as u64;
            let members: u64 = fields().map(|field| field.count).sum();
            let count: u64 = objects.clusters.iter().map(|cluster| cluster.count).sum();
            let are_alike =
                fields().all(|it| it.seen.objects.is_some() || it.seen.elements.is_some());
            if keys > 1
                && 2 * members <= count * keys
                && are_alike
                && objects.field_count() > MANY_FIELDS
            {
                objects.become_a_map();
            }
        });
    }

    /// Gives up detail, the least telling first, until it has at most `max` fields.
    pub(crate) fn shrink_to(&mut self, max: usize) {
        self.merge_sparse_keys();
        if self.field_count() > max {
            self.each_object(0, &|objects, _| objects.merge_clusters());
        }
        for kept_levels in (0..=super::MAX_DEPTH).rev() {
            if self.field_count() <= max {
                return;
            }
            self.each_object(0, &|objects, depth| {
                if depth >= kept_levels {
                    objects.become_a_map();
                }
            });
        }
    }

    /// Outer places come first, since to make a map of one changes those inside it.
    fn each_object(&mut self, depth: usize, change: &impl Fn(&mut Objects, usize)) {
        if let Some(objects) = &mut self.objects {
            change(objects, depth);
            let fields = objects.clusters.iter_mut().flat_map(|cluster| &mut cluster.fields);
            let inner = fields.map(|field| &mut field.seen).chain(&mut objects.values);
            inner.for_each(|seen| seen.each_object(depth + 1, change));
        }
        self.elements.iter_mut().for_each(|seen| seen.each_object(depth + 1, change));
    }
}

impl Objects {
    fn field_count(&self) -> usize {
        let fields = self.clusters.iter().flat_map(|cluster| &cluster.fields);
        let below: usize = fields.map(|field| 1 + field.seen.field_count()).sum();
        below + self.values.as_ref().map_or(0, Seen::field_count)
    }
}
