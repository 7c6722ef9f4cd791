//! Comparing two APIs. The earlier schema is the clients', and the later one the server's.

use foldhash::{HashMap, HashSet};
use schemaglot_engine::Schema;
use schemaglot_engine::ir::{Budget, Declaration, NodeId, Operation, Severity};
use schemaglot_engine::value::{Pointer, Step};

use super::Pass;
use super::closing::{self, Extent};
use super::decoding::Decoding;
use super::log::{Log, Sought};
use crate::ChangeKind;
use crate::search::{Counterexample, Fault, OUT_OF_WORK, Party};

/// An operation as clients know it, and as the server has it.
type Pair<'a> = (&'a Operation, &'a Operation);

fn own_operations(schema: &Schema) -> &[Operation] {
    schema.operations().unwrap_or_default()
}

fn by_name<'a>(
    operations: impl IntoIterator<Item = &'a Operation>,
) -> HashMap<&'a str, &'a Operation> {
    operations.into_iter().map(|it| (it.name(), it)).collect()
}

/// A client sends only the headers that its own schema declares.
pub(super) fn with_senders(parties: [Party; 2], budget: &Budget) -> [Party; 2] {
    let requests = |party: &Party| {
        Vec::from_iter(own_operations(party.schema()).iter().map(Operation::request))
    };
    let classes = parties
        .each_ref()
        .map(|party| HashSet::from_iter(requests(party).into_iter().map(|it| party.class(it))));
    parties.map(|party| {
        let mut changed = requests(&party);
        changed.retain(|&it| !classes.iter().all(|all| all.contains(&party.class(it))));
        closing::as_sender(party, Extent::Headers, changed, budget)
    })
}

impl Pass<'_> {
    pub(super) fn compare_operations(&self, new_tags: Severity, log: &mut Log) {
        let (clients, server) = (self.earlier.schema(), self.later.schema());
        let written = by_name(own_operations(server));
        let supplied = by_name(server.built_in_operations());
        // What the dialect supplies on both sides is no change to the API.
        let replaced =
            clients.built_in_operations().iter().filter(|it| written.contains_key(it.name()));
        let calls: Vec<(&Operation, Option<&Operation>)> =
            (own_operations(clients).iter().chain(replaced))
                .map(|it| (it, written.get(it.name()).or(supplied.get(it.name())).copied()))
                .collect();
        self.requests(&calls, log);
        let pairs: Vec<Pair<'_>> =
            calls.into_iter().filter_map(|(called, served)| Some((called, served?))).collect();
        self.responses(&pairs, new_tags, log);
        self.decodings(&pairs, log);
        self.declarations(&pairs, log);
    }

    fn requests(&self, calls: &[(&Operation, Option<&Operation>)], log: &mut Log) {
        let server = self.sides[1];
        let roots = calls.iter().map(|(called, served)| {
            (self.earlier.sent(called.request()), served.map(Operation::request))
        });
        let (solution, goals) = self.solve([self.earlier, self.later], roots);
        let breaks = Sought::every(&solution);
        for ((called, served), goal) in calls.iter().zip(goals) {
            let function = || called.name().into();
            if let Some(served) =
                served.filter(|it| it.needs_credentials() && !called.needs_credentials())
            {
                let kind = ChangeKind::NeedsCredentials { function: function(), server };
                log.add(
                    kind,
                    Severity::Error,
                    Pointer::root(),
                    self.later.schema()[served.request()].span(),
                );
            }
            log.add_all(&breaks, goal, |it| match served {
                None => ChangeKind::RemovedFunction { function: function(), server },
                Some(_) => ChangeKind::RequestBreak {
                    function: function(),
                    server,
                    cause: it.cause.clone(),
                },
            });
        }
    }

    fn responses(&self, pairs: &[Pair<'_>], new_tags: Severity, log: &mut Log) {
        let [clients, server] = self.sides;
        let sent = pairs.iter().map(|(known, sent)| (sent.response(), Some(known.response())));
        let known = pairs.iter().map(|(known, sent)| (known.response(), Some(sent.response())));
        let (surprises, surprise_goals) = self.solve([self.later, self.earlier], sent);
        let (losses, loss_goals) = self.solve([self.earlier, self.later], known);
        let is_field = |fault: &Fault| matches!(fault, Fault::ExtraKey { .. });
        let breaks =
            Sought::some(&surprises, Severity::Error, |it| !is_field(it) && *it != Fault::ExtraTag);
        let additions = [
            Sought::some(&surprises, new_tags, |it| *it == Fault::ExtraTag),
            Sought::some(&surprises, Severity::Warning, is_field),
        ];
        let removals = Sought::some(&losses, Severity::Error, |it| {
            *it == Fault::ExtraKey { is_optional_field: true }
        });
        let last_key = |it: &Counterexample| match it.pointer.steps().last() {
            Some(Step::Key(key)) => (**key).into(),
            _ => "".into(),
        };
        for (((known, sent), surprise), loss) in pairs.iter().zip(surprise_goals).zip(loss_goals) {
            let function = || known.name().into();
            let is_broken =
                log.add_all(&breaks, surprise, |it| ChangeKind::ResponseBreak {
                    function: function(),
                    clients,
                    cause: it.cause.clone(),
                }) | log.add_all(&removals, loss, |it| ChangeKind::RemovedResponseField {
                    function: function(),
                    clients,
                    field: last_key(it),
                });
            // A break in the response would only be said twice.
            if let (false, Some((check, passed)), Some((_, asked))) =
                (is_broken, known.check(), sent.check())
                && !passed.implies(asked)
            {
                let kind =
                    ChangeKind::NarrowedCheck { function: function(), server, check: check.into() };
                log.add(
                    kind,
                    Severity::Warning,
                    Pointer::root(),
                    self.later.schema()[sent.request()].span(),
                );
            }
            for sought in &additions {
                log.add_all(sought, surprise, |it| ChangeKind::ExtendedResponse {
                    function: function(),
                    clients,
                    key: last_key(it),
                });
            }
        }
    }

    fn decodings(&self, pairs: &[Pair<'_>], log: &mut Log) {
        let mut requests = Decoding::new([self.earlier, self.later], self.budget);
        let mut responses = Decoding::new([self.later, self.earlier], self.budget);
        for (known, served) in pairs {
            let both = [
                (requests.differences(known.request(), served.request()), self.sides[1]),
                (responses.differences(served.response(), known.response()), self.sides[0]),
            ];
            for (found, reader) in both {
                let Some(found) = found else { return log.add_doubt(OUT_OF_WORK, None) };
                for (pointer, span) in found {
                    let kind =
                        ChangeKind::ChangedDecoding { function: known.name().into(), reader };
                    log.add(kind, Severity::Warning, pointer, span);
                }
            }
        }
    }

    /// Compares by name the types that the operations have not vouched for.
    fn declarations(&self, pairs: &[Pair<'_>], log: &mut Log) {
        let (earlier, later, refuser) = (self.earlier.schema(), self.later.schema(), self.sides[1]);
        let used = |schema: &Schema, operations: Vec<&Operation>| -> HashSet<NodeId> {
            let messages = operations.into_iter().flat_map(|it| [it.request(), it.response()]);
            schema.reachable_from(messages).into_iter().collect()
        };
        let used_earlier = used(earlier, own_operations(earlier).iter().collect());
        let used_later = used(later, pairs.iter().map(|pair| pair.1).collect());
        let namesakes: HashMap<&str, &Declaration> =
            later.declarations().iter().map(|it| (it.name(), it)).collect();
        let mut unused = Vec::new();
        for own in earlier.declarations() {
            let is_used = used_earlier.contains(&own.node());
            match namesakes.get(own.name()) {
                None if is_used || own.is_built_in() => {}
                None => {
                    let kind = ChangeKind::RemovedType { name: own.name().into(), refuser };
                    log.add(kind, Severity::Error, Pointer::root(), earlier[own.node()].span());
                }
                Some(other) if own.is_built_in() && other.is_built_in() => {}
                Some(other) if is_used && used_later.contains(&other.node()) => {}
                Some(other) => unused.push((own, other.node())),
            }
        }
        let roots = unused.iter().map(|&(own, other)| (own.node(), Some(other)));
        let (solution, goals) = self.solve([self.earlier, self.later], roots);
        let breaks = Sought::every(&solution);
        for ((own, _), goal) in unused.iter().zip(goals) {
            log.add_all(&breaks, goal, |it| ChangeKind::TypeBreak {
                name: own.name().into(),
                refuser,
                cause: it.cause.clone(),
            });
        }
    }
}
