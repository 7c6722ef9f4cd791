//! The keywords for objects.

use foldhash::HashMap;
use schemaglot_ir::value::Kind;
use schemaglot_ir::value::tree::{Json, Member};
use schemaglot_ir::{
    Aspect, Dictionary, Field, KeyRule, Keys, Node, NodeId, Pattern, Record, Shape, Span, Tag,
    Union,
};

use super::{JsonSchemaError, Keyword, Lowerer, Subject, count, manifests};

/// What each key must start with, if that is all that `propertyNames` says.
fn key_prefix<'a>(subject: &Subject<'a>) -> Option<&'a str> {
    let [Member { key, value, .. }] = subject.keywords.members(Keyword::PropertyNames) else {
        return None;
    };
    let prefix = value.as_str().filter(|_| key == "pattern")?.strip_prefix('^')?;
    prefix
        .chars()
        .all(|character| character.is_alphanumeric() || "@_-".contains(character))
        .then_some(prefix)
}

/// With exactly one member, a closed record of optional fields is a union.
fn as_union(record: &Record) -> Option<Union> {
    if record.others().is_some() || record.fields().iter().any(Field::is_required) {
        return None;
    }
    let tag = |field: &Field| {
        Tag::new(field.name(), field.node()).with_doc(field.doc()).with_span(field.span().cloned())
    };
    Some(Union::new(record.fields().iter().map(tag)))
}

impl<'a> Lowerer<'a> {
    pub(super) fn object(&mut self, subject: &Subject<'a>) -> Vec<Node> {
        let mut nodes = Vec::new();
        let names = subject
            .keywords
            .get(Keyword::PropertyNames)
            .filter(|json| json.as_bool() != Some(true));
        let mut keys = Keys::new().with_count(
            count(subject, Keyword::MinProperties).unwrap_or(0),
            count(subject, Keyword::MaxProperties),
        );
        let mut has_names = names.is_some();
        if subject.keywords.has_any(&[
            Keyword::Properties,
            Keyword::Required,
            Keyword::PatternProperties,
            Keyword::AdditionalProperties,
            Keyword::PropertyNames,
        ]) {
            let members = self.members(subject);
            let shape = match members.as_record() {
                Some(record)
                    if keys == Keys::new().with_count(1, Some(1))
                        && let Some(union) = as_union(record) =>
                {
                    keys = Keys::new();
                    union.into()
                }
                Some(record)
                    if let Some(prefix) = key_prefix(subject)
                        && record.fields().iter().all(|field| field.name().starts_with(prefix)) =>
                {
                    has_names = false;
                    record.clone().with_key_prefix(prefix).into()
                }
                _ => members,
            };
            nodes.push(Node::new(shape).with_span_of(
                Aspect::OtherKeys,
                self.span_at(subject, Keyword::AdditionalProperties),
            ));
        }
        keys = keys.with_names(has_names.then(|| self.child_at(subject, Keyword::PropertyNames)));
        if keys != Keys::new() {
            nodes.push(
                self.bounded(subject, keys, [Keyword::MinProperties, Keyword::MaxProperties])
                    .with_span_of(Aspect::OtherKeys, self.span_at(subject, Keyword::PropertyNames)),
            );
        }
        nodes.extend(self.unevaluated(subject, Kind::Object));
        nodes
    }

    pub(super) fn key_span(&self, subject: &Subject<'_>, member: &Member) -> Span {
        self.resources.all[subject.place.resource].source.span(member.span.clone())
    }

    pub(super) fn key_patterns(&mut self, subject: &Subject<'a>) -> Vec<(Pattern, &'a Json)> {
        let members = subject.keywords.members(Keyword::PatternProperties).iter();
        members
            .filter_map(|member| {
                Some((self.pattern(&member.key, self.key_span(subject, member))?, &member.value))
            })
            .collect()
    }

    fn members(&mut self, subject: &Subject<'a>) -> Shape {
        let patterns = self.key_patterns(subject);
        let rules: Vec<KeyRule> = patterns
            .iter()
            .map(|(pattern, json)| KeyRule::matching(pattern.clone(), self.child(subject, json)))
            .collect();
        let others = self.child_at(subject, Keyword::AdditionalProperties);
        let listed = subject
            .keywords
            .elements(Keyword::Required)
            .iter()
            .filter_map(|json| Some((json.as_str()?, json)));
        let mut required: HashMap<&str, &Json> = listed.clone().collect();

        let mut fields = Vec::new();
        for member in subject.keywords.members(Keyword::Properties) {
            let own = self.child(subject, &member.value);
            let node = self.with_rules(Some(own), &member.key, &rules).unwrap_or(own);
            fields.push(match required.remove(&*member.key) {
                Some(demand) => {
                    Field::required(&member.key, node).with_span(self.span(subject, demand))
                }
                None => {
                    Field::optional(&member.key, node).with_span(self.key_span(subject, member))
                }
            });
        }
        // The keys that are required, but not declared.
        for (name, demand) in listed {
            if required.remove(name).is_some() {
                let node = self.with_rules(None, name, &rules).unwrap_or(others);
                fields.push(Field::required(name, node).with_span(self.span(subject, demand)));
            }
        }
        for field in fields.iter_mut().filter(|field| field.is_required()) {
            if self.may_be_absent(subject, field.name()) {
                *field = field.clone().with_required(false);
            }
        }
        self.add_header(subject, &mut fields);
        if rules.is_empty() {
            let others_json = subject.keywords.get(Keyword::AdditionalProperties);
            let is_closed =
                others_json.and_then(Json::as_bool) == Some(false) || manifests::is_closed(subject);
            return Record::new(fields).with_others((!is_closed).then_some(others)).into();
        }
        let unmatched = (others != self.any)
            .then(|| KeyRule::unmatched(patterns.into_iter().map(|(pattern, _)| pattern), others));
        Dictionary::new(fields, rules.into_iter().chain(unmatched)).into()
    }

    /// The type of a declared key that patterns also rule over, if any do.
    fn with_rules(&mut self, own: Option<NodeId>, key: &str, rules: &[KeyRule]) -> Option<NodeId> {
        let mut types = Vec::new();
        if !self.take_steps(rules.len() / 64) {
            return None;
        }
        for rule in rules {
            match (rule.applies_to(key), rule.patterns()[0].span()) {
                (None, Some(span)) => {
                    let reason = "it takes too many steps on a declared key".to_owned();
                    self.resources.findings.error(JsonSchemaError::InvalidPattern(reason), span);
                }
                (Some(true), _) => types.push(rule.node()),
                _ => {}
            }
        }
        match (own, &types[..]) {
            (_, []) => None,
            (None, &[only]) => Some(only),
            _ => Some(self.builder.add(Shape::AllOf(own.into_iter().chain(types).collect()))),
        }
    }
}
