//! Comparing two sets of named schemas, each with its namesake.

use foldhash::HashMap;
use schemaglot_engine::ir::{NodeId, Severity};
use schemaglot_engine::value::Pointer;

use super::Pass;
use super::log::{Log, Sought};
use crate::ChangeKind;

impl Pass<'_> {
    /// Compares the entries that are `wanted`.
    pub(super) fn compare_names(&self, wanted: impl Fn(&str) -> bool, log: &mut Log) {
        let refuser = self.sides[1];
        let namesakes: HashMap<&str, NodeId> =
            self.later.names.iter().map(|(name, id)| (name.as_str(), *id)).collect();
        let mut pairs = Vec::new();
        for (name, own) in self.earlier.names.iter().filter(|(name, _)| wanted(name)) {
            match namesakes.get(name.as_str()) {
                Some(&other) => pairs.push((name, *own, other)),
                None => {
                    let kind = ChangeKind::RemovedType { name: name.into(), refuser };
                    let span = self.earlier.schema()[*own].span();
                    log.add(kind, Severity::Error, Pointer::root(), span);
                }
            }
        }
        let roots = pairs.iter().map(|&(_, own, other)| (own, Some(other)));
        let (solution, goals) = self.solve([self.earlier, self.later], roots);
        log.merge_places();
        let breaks = Sought::every(&solution);
        for ((name, ..), goal) in pairs.into_iter().zip(goals) {
            log.turn_to(Some(name));
            log.add_all(&breaks, goal, |it| ChangeKind::TypeBreak {
                name: name.into(),
                refuser,
                cause: it.cause.clone(),
            });
        }
    }
}
