//! Comparing two APIs over HTTP, part by part. The earlier schema is the clients', and the later one the server's.

use foldhash::HashSet;
use schemaglot_engine::ir::{Budget, Part, Severity};
use schemaglot_engine::value::Pointer;

use super::Pass;
use super::closing::{self, Extent};
use super::log::{Log, Sought};
use super::pairing::{Finding, Leg, pair};
use crate::ChangeKind;
use crate::search::Party;

fn is_changed([sender, receiver]: [&Party; 2], [sent, taken]: [&Part; 2]) -> bool {
    sender.class(sent.sent) != receiver.class(taken.sent)
}

/// A sender uses only the keys that its own schema declares. That matters only where something has changed.
pub(super) fn with_senders(parties: [Party; 2], budget: &Budget) -> [Party; 2] {
    let mut changed = [Vec::new(), Vec::new()];
    for (clients, server) in [(0, 1), (1, 0)] {
        for (leg, finding) in pair(parties[clients].schema(), parties[server].schema()) {
            let (sender, receiver) =
                if leg.is_to_server { (clients, server) } else { (server, clients) };
            if let Finding::Pair(parts) = finding
                && is_changed([&parties[sender], &parties[receiver]], parts)
            {
                changed[sender].push(parts[0].sent);
            }
        }
    }
    let mut changed = changed.into_iter();
    parties.map(|party| {
        closing::as_sender(party, Extent::Sent, changed.next().unwrap_or_default(), budget)
    })
}

impl<'a> Pass<'a> {
    pub(super) fn compare_exchanges(&self, log: &mut Log) {
        log.merge_places();
        let server = self.sides[1];
        let (mut to_server, mut to_clients) = (Vec::new(), Vec::new());
        for (leg, finding) in pair(self.earlier.schema(), self.later.schema()) {
            let function = leg.operation.into();
            let (kind, span) = match finding {
                Finding::NoOperation(span) => {
                    (ChangeKind::RemovedFunction { function, server }, span)
                }
                Finding::NeedsCredentials(span) if leg.is_to_server => {
                    (ChangeKind::NeedsCredentials { function, server }, span)
                }
                Finding::NeedsCredentials(span) => {
                    (self.break_of(&leg, "it needs credentials"), span)
                }
                Finding::Lack(cause, span) => (self.break_of(&leg, &cause), span),
                Finding::Pair(parts @ [sent, taken]) => {
                    let is_changed = is_changed(self.parties(leg.is_to_server), parts);
                    let doubt = match sent.is_understood && taken.is_understood {
                        _ if sent.spelling != taken.spelling => {
                            Some("is spelt otherwise on the wire")
                        }
                        false if is_changed => {
                            Some("has changed, and only JSON and forms are understood")
                        }
                        _ => None,
                    };
                    if let Some(doubt) = doubt {
                        log.turn_to(Some(leg.operation));
                        log.add_doubt(&format!("{} {doubt}", taken.label), Some(&taken.span));
                    } else if is_changed {
                        if leg.is_to_server { &mut to_server } else { &mut to_clients }
                            .push((leg, parts));
                    }
                    continue;
                }
            };
            log.add(kind, Severity::Error, Pointer::root(), Some(span));
        }
        self.compare_parts(&to_server, self.parties(true), log);
        self.compare_parts(&to_clients, self.parties(false), log);
        let unused =
            HashSet::from_iter(self.earlier.schema().declarations().iter().map(|it| it.name()));
        self.compare_names(|name| unused.contains(name), log);
    }

    /// The sender and the receiver.
    fn parties(&self, is_to_server: bool) -> [&'a Party; 2] {
        if is_to_server { [self.earlier, self.later] } else { [self.later, self.earlier] }
    }

    fn compare_parts(&self, all: &[(Leg<'_>, [&Part; 2])], parties: [&'a Party; 2], log: &mut Log) {
        // What is safe with any keys is safe with the declared ones, and is often easier to prove.
        let (as_written, goals) = self
            .solve(parties, all.iter().map(|(_, [sent, taken])| (sent.sent, Some(taken.taken))));
        let open = Vec::from_iter(
            all.iter().zip(goals).filter(|it| !as_written.is_ruled_out(it.1)).map(|it| it.0),
        );
        let roots =
            open.iter().map(|(_, [sent, taken])| (parties[0].sent(sent.sent), Some(taken.taken)));
        let (solution, goals) = self.solve(parties, roots);
        let breaks = Sought::every(&solution);
        for ((leg, [_, taken]), goal) in open.into_iter().zip(goals) {
            log.turn_to(Some(leg.operation));
            log.add_all(&breaks, goal, |it| {
                self.break_of(leg, &format!("in {}, {}", taken.label, it.cause))
            });
        }
    }

    fn break_of(&self, leg: &Leg<'_>, cause: &str) -> ChangeKind {
        let (function, [clients, server]) = (leg.operation.into(), self.sides);
        match leg.status {
            None if leg.is_to_server => {
                ChangeKind::RequestBreak { function, server, cause: cause.to_owned() }
            }
            None => ChangeKind::RequestBreak { function, server: clients, cause: cause.to_owned() },
            Some(status) => {
                let clients = if leg.is_to_server { server } else { clients };
                ChangeKind::ResponseBreak {
                    function,
                    clients,
                    cause: format!("for the status {status}, {cause}"),
                }
            }
        }
    }
}
