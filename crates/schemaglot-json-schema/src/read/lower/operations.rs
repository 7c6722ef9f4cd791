//! The operations of an API description: finding them, and what each needs besides its messages.

use foldhash::HashSet;
use schemaglot_ir::value::text::{did_you_mean, one_of, quote};
use schemaglot_ir::value::tree::{Json, Member};
use schemaglot_ir::{Declaration, Exchange, NodeId, Operation, SchemaError, Shape};

use super::entries::unknown;
use super::messages::{is_json, members};
use super::scope::{Scope, Sender};
use super::{JsonSchemaError, Lowerer};
use crate::read::openapi;
use crate::read::resources::{Place, address};

const METHODS: [&str; 9] =
    ["delete", "get", "head", "options", "patch", "post", "put", "query", "trace"];
/// Of the combinations of OAuth flows in one requirement, this many are compared.
const MAX_WAYS: usize = 256;
const MAX_REFERENCES: usize = 64;

/// An operation as it is written.
pub(super) struct Endpoint<'a> {
    name: String,
    key: String,
    pub(super) path: &'a str,
    /// Its path item, which may have parameters for all its operations.
    pub(super) item: Place<'a>,
    pub(super) place: Place<'a>,
    is_reversed: bool,
}

/// A path without the names of its parameters.
fn template(path: &str) -> String {
    Vec::from_iter(path.split(['{', '}']).step_by(2)).join("{}")
}

/// The credentials that will each do for a security scheme. They say what is sent, so that it can be renamed.
fn ways_to_meet(scheme: &Json) -> Vec<String> {
    let word = |key| scheme.get(key).and_then(Json::as_str).unwrap_or_default();
    let flow = |name| {
        // Swagger has other names for two.
        let name = match name {
            "application" => "clientCredentials",
            "accessCode" => "authorizationCode",
            same => same,
        };
        format!("the OAuth flow {}", quote(name))
    };
    match (word("type"), members(scheme, "flows")) {
        ("oauth2", []) => vec![flow(word("flow"))],
        ("oauth2", all) => all.iter().map(|it| flow(&it.key)).collect(),
        ("apiKey", _) => vec![format!(
            "the key {} in the {}",
            quote(&word("name").to_ascii_lowercase()),
            word("in")
        )],
        ("http", _) => vec![quote(&word("scheme").to_ascii_lowercase())],
        (other, _) => vec![quote(other)],
    }
}

fn is_extension(member: &Member) -> bool {
    member.key.starts_with("x-")
}

impl<'a> Lowerer<'a> {
    /// What a part of an API stands for, through any references. A fault is reported, and gives nothing.
    pub(super) fn part_of_api(&mut self, outer: Place<'a>, json: &'a Json) -> Option<Place<'a>> {
        let mut place = Place { json, ..outer };
        for _ in 0..MAX_REFERENCES {
            let Some((link, reference)) =
                place.json.get("$ref").and_then(|it| Some((it, it.as_str()?)))
            else {
                return place
                    .json
                    .as_object()
                    .map(|_| place)
                    .or_else(|| self.refuse("expected an object", place));
            };
            // A trimmed copy of the file must keep the way.
            self.resources.targets.insert(address(place.json));
            let (span, found) =
                (self.resources.span(place, link), self.resources.resolve_part(place, reference));
            place = found
                .map_err(|it| it.report(reference, &span, &mut self.resources.findings))
                .ok()?;
        }
        self.refuse("these references lead in a circle", place)
    }

    pub(super) fn refuse<T>(&mut self, reason: &'static str, place: Place<'a>) -> Option<T> {
        let span = self.resources.span(place, place.json);
        self.resources.findings.error(JsonSchemaError::InvalidOperation(reason), &span);
        None
    }

    fn endpoints(&mut self, top: Place<'a>) -> Vec<Endpoint<'a>> {
        let mut found = Vec::new();
        for path in members(top.json, "paths").iter().filter(|it| !is_extension(it)) {
            self.add_endpoints(top, path, [&path.key, &template(&path.key)], false, &mut found);
        }
        for hook in members(top.json, "webhooks") {
            let name = format!("{} (webhook)", hook.key);
            self.add_endpoints(top, hook, [&name, &name], true, &mut found);
        }
        // Those that callbacks have in turn are rare, and may lead in a circle.
        for index in 0..found.len() {
            let Endpoint { ref name, ref key, place, is_reversed, .. } = found[index];
            let (name, key) = (name.clone(), key.clone());
            for callback in members(place.json, "callbacks") {
                let Some(all) = self.part_of_api(place, &callback.value) else { continue };
                for target in
                    all.json.as_object().unwrap_or_default().iter().filter(|it| !is_extension(it))
                {
                    let [name, key] = [&name, &key]
                        .map(|parent| format!("{} (callback of {parent})", target.key));
                    self.add_endpoints(all, target, [&name, &key], !is_reversed, &mut found);
                }
            }
        }
        found
    }

    fn add_endpoints(
        &mut self,
        outer: Place<'a>,
        path: &'a Member,
        [name, key]: [&str; 2],
        is_reversed: bool,
        found: &mut Vec<Endpoint<'a>>,
    ) {
        let Some(item) = self.part_of_api(outer, &path.value) else { return };
        let usual = item
            .json
            .as_object()
            .unwrap_or_default()
            .iter()
            .filter(|it| METHODS.contains(&&*it.key));
        for method in usual.chain(members(item.json, "additionalOperations")) {
            let [name, key] =
                [name, key].map(|it| format!("{} {it}", method.key.to_ascii_uppercase()));
            let place = self.part_of_api(item, &method.value);
            found.extend(place.map(|place| Endpoint {
                name,
                key,
                path: &path.key,
                item,
                place,
                is_reversed,
            }));
        }
    }

    /// The scopes of the requests and of the responses.
    fn scopes_of(&mut self, top: Place<'a>, is_reversed: bool, has_sides: bool) -> [Scope; 2] {
        let scope = self.scopes.enter(Scope::EMPTY, top.resource, &self.resources);
        let senders = if is_reversed {
            [Sender::Server, Sender::Client]
        } else {
            [Sender::Client, Sender::Server]
        };
        senders.map(|sender| scope.sent_by(has_sides.then_some(sender)))
    }

    /// Whether a schema may mean one thing in a request and another in a response. If none does, one node serves both.
    fn has_sides(&self, top: Place<'a>) -> bool {
        let text = String::from_utf8_lossy(self.resources.all[top.resource].source.bytes());
        let leaves_file =
            |after: &str| !after.trim_start_matches([' ', ':', '"', '\'']).starts_with('#');
        text.contains("readOnly")
            || text.contains("writeOnly")
            || text.split("$ref").skip(1).any(leaves_file)
    }

    /// A node that has every named schema and every part of every operation.
    pub(super) fn whole_api(&mut self, top: Place<'a>) -> Result<NodeId, SchemaError> {
        let named = self.every_named_schema(top);
        self.define_pending()?;
        self.resources.findings.check()?;
        self.find_families(top);
        let (mut operations, mut parts, has_sides) = (Vec::new(), Vec::new(), self.has_sides(top));
        for endpoint in self.endpoints(top) {
            let [asking, answering] = self.scopes_of(top, endpoint.is_reversed, has_sides);
            let request = self.request(top, &endpoint, asking);
            let statuses =
                members(endpoint.place.json, "responses").iter().filter(|it| !is_extension(it));
            let responses = Vec::from_iter(statuses.filter_map(|it| {
                Some((
                    it.key.replace('x', "X"),
                    self.response(top, &endpoint, &it.value, answering)?,
                ))
            }));
            let messages = responses.iter().map(|it| &it.1).chain([&request]);
            parts.extend(
                messages
                    .flat_map(|it| it.parameters.iter().chain(&it.bodies))
                    .flat_map(|it| it.subtypes.iter().chain([it]))
                    .flat_map(|it| [it.sent, it.taken]),
            );
            let credentials = self.credentials(top, &endpoint);
            let Endpoint { name, key, is_reversed, .. } = endpoint;
            let exchange = Exchange { key, request, responses, credentials, is_reversed };
            operations.push(Operation::new(&name, self.any, self.any).with_exchange(exchange));
        }
        self.define_pending()?;
        self.builder.set_operations(operations);
        self.declare_unused(top, parts.clone());
        parts.push(named);
        Ok(self.builder.add(Shape::AnyOf(parts)))
    }

    /// A named schema that an operation uses is compared only through that.
    fn declare_unused(&mut self, top: Place<'a>, mut pending: Vec<NodeId>) {
        let mut reached = HashSet::default();
        while let Some(id) = pending.pop() {
            if reached.insert(id) {
                pending.extend(
                    self.builder.get(id).map(|it| it.shape().children()).unwrap_or_default(),
                );
            }
        }
        // So is one that stands in a property which only the other side sends.
        let is_used = |scope: &Scope, id| reached.contains(id) || scope.sender.is_some();
        let used = HashSet::from_iter(
            self.nodes.iter().filter(|((_, scope), id)| is_used(scope, id)).map(|it| it.0.0),
        );
        for member in
            openapi::members(top.json).iter().filter(|it| !used.contains(&address(&it.value)))
        {
            let id = self.top_node(top, self.resources.inside(top, &member.value), None);
            self.builder.declare(Declaration::new(&member.key, id));
        }
    }

    fn credentials(&mut self, top: Place<'a>, endpoint: &Endpoint<'a>) -> Vec<Vec<String>> {
        let of_all = top.json.get("security").filter(|_| !endpoint.is_reversed);
        let choices = endpoint
            .place
            .json
            .get("security")
            .or(of_all)
            .and_then(Json::as_array)
            .unwrap_or_default();
        let schemes = top.json.get("components").and_then(|it| it.get("securitySchemes"));
        let schemes = schemes.or(top.json.get("securityDefinitions"));
        let mut all = Vec::new();
        for choice in choices {
            let mut ways = vec![Vec::new()];
            for need in choice.as_object().unwrap_or_default() {
                let scheme = schemes.and_then(|all| self.part_of_api(top, all.get(&need.key)?));
                let names = scheme.map_or(vec![need.key.clone()], |it| ways_to_meet(it.json));
                let scopes =
                    need.value.as_array().unwrap_or_default().iter().filter_map(Json::as_str);
                let scopes = scopes.map(|scope| format!("the scope {}", quote(scope)));
                let with = |way: &Vec<String>, name: &String| {
                    way.iter().cloned().chain([name.clone()]).chain(scopes.clone()).collect()
                };
                ways = ways
                    .iter()
                    .flat_map(|way| names.iter().map(|name| with(way, name)))
                    .take(MAX_WAYS)
                    .collect();
            }
            all.extend(ways);
        }
        if all.is_empty() { vec![Vec::new()] } else { all }
    }

    /// The node of an entry such as `request:POST /orders` or `response:GET /orders 200`, if it is one.
    pub(super) fn body_of_operation(
        &mut self,
        top: Place<'a>,
        entry: &str,
    ) -> Option<Result<NodeId, SchemaError>> {
        let (name, status) = match entry.split_once(':')? {
            ("request", name) => (name, None),
            ("response", rest) => rest
                .rsplit_once(' ')
                .filter(|it| it.0.contains(' '))
                .map_or((rest, Some("")), |it| (it.0, Some(it.1))),
            _ => return None,
        };
        let all = self.endpoints(top);
        let is_it = |it: &&Endpoint<'a>| it.key.eq_ignore_ascii_case(&template(name));
        let Some(endpoint) =
            all.iter().find(|it| it.name == name).or_else(|| all.iter().find(is_it))
        else {
            return Some(Err(unknown(
                entry,
                did_you_mean(name, all.iter().map(|it| it.name.as_str())),
            )));
        };
        let [asking, answering] = self.scopes_of(top, endpoint.is_reversed, true);
        self.sender = if status.is_some() { answering } else { asking }.sender;
        let statuses = members(endpoint.place.json, "responses");
        let message = match status {
            None => Some(self.request(top, endpoint, asking)),
            Some(status) => {
                let found = Exchange::keys_for_status(status)
                    .iter()
                    .find_map(|key| statuses.iter().find(|it| it.key.eq_ignore_ascii_case(key)));
                let Some(found) = found.filter(|_| !status.is_empty()) else {
                    let choices = one_of(statuses.iter().map(|it| quote(&it.key)));
                    return Some(Err(unknown(
                        entry,
                        Some(format!("end it with the status {choices}")),
                    )));
                };
                self.response(top, endpoint, &found.value, answering)
            }
        };
        let bodies = message.map(|it| it.bodies).unwrap_or_default();
        let body = bodies.iter().filter(|it| it.is_understood).min_by_key(|it| !is_json(&it.key));
        Some(self.resources.findings.check().and_then(|()| {
            body.map(|it| it.sent).ok_or_else(|| {
                unknown(entry, Some("it has no body in JSON or as a form".to_owned()))
            })
        }))
    }
}
