//! Which parts of two APIs over HTTP meet, and what is missing on one side.

use foldhash::HashMap;
use schemaglot_engine::Schema;
use schemaglot_engine::ir::{Exchange, Message, Part, Span};
use schemaglot_engine::value::text::{one_of, quote};

/// Where in an API a message is, and which way it goes.
#[derive(Clone)]
pub(super) struct Leg<'a> {
    pub(super) operation: &'a str,
    /// A request has none.
    pub(super) status: Option<&'a str>,
    pub(super) is_to_server: bool,
}

pub(super) enum Finding<'a> {
    /// What is sent as the first part is read as the second.
    Pair([&'a Part; 2]),
    /// A break that no value shows.
    Lack(String, &'a Span),
    NoOperation(&'a Span),
    NeedsCredentials(&'a Span),
}

fn exchanges(schema: &Schema) -> impl Iterator<Item = (&str, &Exchange)> {
    schema
        .operations()
        .unwrap_or_default()
        .iter()
        .filter_map(|it| Some((it.name(), it.exchange()?)))
}

/// All that has to be looked at for these clients to work with this server.
pub(super) fn pair<'a>(clients: &'a Schema, server: &'a Schema) -> Vec<(Leg<'a>, Finding<'a>)> {
    // Two paths may differ only in the names of their parameters, though OpenAPI forbids it.
    let by_name: HashMap<&str, &Exchange> = exchanges(server).collect();
    let by_key: HashMap<&str, &Exchange> =
        exchanges(server).map(|(_, it)| (&*it.key, it)).collect();
    let mut found = Vec::new();
    for (operation, known) in exchanges(clients) {
        let leg = Leg { operation, status: None, is_to_server: !known.is_reversed };
        let Some(&served) = by_name.get(operation).or_else(|| by_key.get(&*known.key)) else {
            found.push((leg, Finding::NoOperation(&known.request.span)));
            continue;
        };
        let (caller, callee) = if known.is_reversed { (served, known) } else { (known, served) };
        let of_request = credentials(caller, callee)
            .into_iter()
            .chain(message([&caller.request, &callee.request], false));
        found.extend(of_request.map(|it| (leg.clone(), it)));

        let is_own = |status: &str| callee.responses.iter().any(|it| it.0 == status);
        let only_known = caller.responses.iter().filter(|it| !is_own(&it.0));
        let lost = only_known
            .clone()
            .find(|it| it.0.starts_with(['2', '3']) && response(callee, &it.0).is_none());
        for (status, _) in callee.responses.iter().chain(only_known) {
            let leg = Leg { operation, status: Some(status), is_to_server: known.is_reversed };
            let findings = match (response(callee, status), response(caller, status), lost) {
                (Some(sent), Some(expected), _) => message([sent, expected], !known.is_reversed),
                // A further status is a new output, unless it takes the place of one that means success.
                (Some(sent), None, Some((lost, _))) if status.starts_with(['2', '3']) => {
                    vec![Finding::Lack(
                        format!("this status has taken the place of {}", quote(lost)),
                        &sent.span,
                    )]
                }
                _ => Vec::new(),
            };
            found.extend(findings.into_iter().map(|it| (leg.clone(), it)));
        }
    }
    let of_subtypes = Vec::from_iter(found.iter().flat_map(|(leg, finding)| {
        subtypes(finding, leg.is_to_server).into_iter().map(|it| (leg.clone(), it))
    }));
    found.extend(of_subtypes);
    found
}

/// A client takes a subtype that it does not know as the parent, but a server must know all that it is sent.
fn subtypes<'a>(finding: &Finding<'a>, is_to_server: bool) -> Vec<Finding<'a>> {
    let &Finding::Pair([sent, taken]) = finding else { return Vec::new() };
    // Two parents may have children with the same tag.
    let by_name: HashMap<_, _> =
        taken.subtypes.iter().map(|it| ((&it.key, &it.label), it)).collect();
    let by_tag: HashMap<_, _> = taken.subtypes.iter().map(|it| (&it.key, it)).collect();
    let meet = |own: &'a Part| match by_name.get(&(&own.key, &own.label)).or(by_tag.get(&own.key)) {
        Some(wanted) => Some(Finding::Pair([own, wanted])),
        None => {
            is_to_server.then(|| Finding::Lack(format!("{} is not known", own.label), &own.span))
        }
    };
    sent.subtypes.iter().filter_map(meet).collect()
}

fn response<'a>(exchange: &'a Exchange, status: &str) -> Option<&'a Message> {
    let with_key = |key: &str| exchange.responses.iter().find(|it| it.0 == key).map(|it| &it.1);
    // The default is for errors, so it does not stand in for a success that is named.
    let has_success = exchange.responses.iter().any(|it| it.0.starts_with('2'));
    let count = if has_success && status.starts_with('2') { 2 } else { 3 };
    Exchange::keys_for_status(status)[..count].iter().find_map(|key| with_key(key))
}

fn credentials<'a>(caller: &Exchange, callee: &'a Exchange) -> Option<Finding<'a>> {
    let will_do = |has: &&Vec<String>| {
        callee.credentials.iter().any(|needs| needs.iter().all(|it| has.contains(it)))
    };
    let refused = caller.credentials.iter().find(|has| !will_do(has))?;
    Some(match refused.is_empty() {
        true => Finding::NeedsCredentials(&callee.request.span),
        false => Finding::Lack(
            format!("it needs {}", one_of(callee.credentials.iter().map(|it| it.join(" with ")))),
            &callee.request.span,
        ),
    })
}

/// The body that is for a media type: its own, or else that of one without parameters or of a range.
fn body<'a>(message: &'a Message, media_type: &str) -> Option<&'a Part> {
    let range = format!("{}/*", media_type.split('/').next().unwrap_or_default());
    [media_type, media_type.split(';').next().unwrap_or_default(), &range, "*/*"]
        .into_iter()
        .find_map(|key| message.bodies.iter().find(|it| it.key == key))
}

/// The receiver of a response picks its media type, and the sender of anything else.
fn message<'a>([sent, taken]: [&'a Message; 2], receiver_picks: bool) -> Vec<Finding<'a>> {
    let mut found = Vec::new();
    for wanted in &taken.parameters {
        let own = sent.parameters.iter().find(|it| it.key == wanted.key);
        // A path has its parameters whether or not they are declared.
        if wanted.is_required
            && own.is_none_or(|it| !it.is_required)
            && !wanted.key.starts_with("path ")
        {
            found.push(Finding::Lack(
                format!("{} is required, and may be missing", wanted.label),
                &wanted.span,
            ));
        }
        found.extend(own.map(|own| Finding::Pair([own, wanted])));
    }
    if taken.needs_body && !sent.needs_body {
        found.push(Finding::Lack("a body is required, and may be missing".to_owned(), &taken.span));
        if sent.bodies.is_empty() {
            return found;
        }
    }
    if receiver_picks {
        for wanted in &taken.bodies {
            let narrower = || {
                sent.bodies
                    .iter()
                    .find(|it| body(taken, &it.key).is_some_and(|it| it.key == wanted.key))
            };
            found.push(match body(sent, &wanted.key).or_else(narrower) {
                Some(own) => Finding::Pair([own, wanted]),
                None => {
                    Finding::Lack(format!("{} is no longer offered", wanted.label), &wanted.span)
                }
            });
        }
    } else {
        found.extend(sent.bodies.iter().map(|own| match body(taken, &own.key) {
            Some(wanted) => Finding::Pair([own, wanted]),
            None => Finding::Lack(format!("{} is not taken", own.label), &own.span),
        }));
    }
    found
}
