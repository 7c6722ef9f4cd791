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
    prefix.chars().all(|it| it.is_alphanumeric() || "@_-".contains(it)).then_some(prefix)
}

impl<'a> Lowerer<'a> {
    pub(super) fn object(&mut self, subject: &Subject<'a>) -> Vec<Node> {
        let (counts, mut nodes) = ([Keyword::MinProperties, Keyword::MaxProperties], Vec::new());
        let names =
            subject.keywords.get(Keyword::PropertyNames).filter(|it| it.as_bool() != Some(true));
        let mut keys = Keys::new()
            .with_count(count(subject, counts[0]).unwrap_or(0), count(subject, counts[1]));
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
                Some(it)
                    if keys == Keys::new().with_count(1, Some(1))
                        && it.others().is_none()
                        && !it.fields().iter().any(Field::is_required) =>
                {
                    keys = Keys::new();
                    Union::new(it.fields().iter().map(|it| {
                        Tag::new(it.name(), it.node())
                            .with_doc(it.doc())
                            .with_span(it.span().cloned())
                    }))
                    .into()
                }
                Some(it)
                    if let Some(prefix) = key_prefix(subject)
                        && it.fields().iter().all(|it| it.name().starts_with(prefix)) =>
                {
                    has_names = false;
                    it.clone().with_key_prefix(prefix).into()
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
                self.bounded(subject, keys, counts)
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
            .filter_map(|it| Some((self.pattern(&it.key, self.key_span(subject, it))?, &it.value)))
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
            .filter_map(|it| Some((it.as_str()?, it)));
        let mut required: HashMap<&str, &Json> = listed.clone().collect();

        let mut fields = Vec::new();
        for member in subject.keywords.members(Keyword::Properties) {
            let (own, demand) = (self.child(subject, &member.value), required.remove(&*member.key));
            let field = Field::required(
                &member.key,
                self.with_rules(Some(own), &member.key, &rules).unwrap_or(own),
            )
            .with_required(demand.is_some());
            fields.push(field.with_span(
                demand.map_or_else(|| self.key_span(subject, member), |it| self.span(subject, it)),
            ));
        }
        for (name, json) in listed.filter(|it| required.remove(it.0).is_some()) {
            fields.push(
                Field::required(name, self.with_rules(None, name, &rules).unwrap_or(others))
                    .with_span(self.span(subject, json)),
            );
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
            .then(|| KeyRule::unmatched(patterns.into_iter().map(|it| it.0), others));
        Dictionary::new(fields, rules.into_iter().chain(unmatched)).into()
    }

    /// The type of a declared key that patterns also rule over, if any do.
    fn with_rules(&mut self, own: Option<NodeId>, key: &str, rules: &[KeyRule]) -> Option<NodeId> {
        let mut types = Vec::new();
        self.take_steps(rules.len() / 64).then_some(())?;
        for rule in rules {
            match (rule.applies_to(key), rule.patterns()[0].span()) {
                (None, Some(span)) => {
                    let reason = "it takes too many steps on a declared key".to_owned();
                    self.resources.findings.error(JsonSchemaError::InvalidPattern(reason), span);
                }
                (applies, _) => types.extend((applies == Some(true)).then_some(rule.node())),
            }
        }
        match (own, &types[..]) {
            (_, []) => None,
            (None, &[only]) => Some(only),
            _ => Some(self.builder.add(Shape::AllOf(own.into_iter().chain(types).collect()))),
        }
    }
}
