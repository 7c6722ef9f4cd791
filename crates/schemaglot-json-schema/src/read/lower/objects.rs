//! The keywords for objects.

use foldhash::HashMap;
use schemaglot_ir::value::Kind;
use schemaglot_ir::value::tree::{Json, Member};
use schemaglot_ir::{
    Aspect, Field, KeyRule, Node, NodeId, Pattern, Record, Shape, Span, Tag, Union,
};

use super::{JsonSchemaError, Keyword, Lowerer, Subject, count};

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
    let is_one_of_its_fields = record.is_closed() && record.count() == (1, Some(1));
    (is_one_of_its_fields && record.names().is_none() && record.required().count() == 0)
        .then_some(())?;
    let tag = |field: &Field| {
        Tag::new(field.name(), field.node()).with_doc(field.doc()).with_span(field.span().cloned())
    };
    Some(Union::new(record.fields().iter().map(tag)))
}

impl<'a> Lowerer<'a> {
    pub(super) fn object(&mut self, subject: &Subject<'a>) -> Vec<Node> {
        Vec::from_iter(
            self.record(subject).into_iter().chain(self.unevaluated(subject, Kind::Object)),
        )
    }

    fn record(&mut self, subject: &Subject<'a>) -> Option<Node> {
        use Keyword::{AdditionalProperties, MaxProperties, MinProperties, PropertyNames};
        let for_members = [
            Keyword::Properties,
            Keyword::Required,
            Keyword::PatternProperties,
            AdditionalProperties,
        ];
        let for_keys = [PropertyNames, MinProperties, MaxProperties];
        (subject.keywords.has_any(&for_members) || subject.keywords.has_any(&for_keys))
            .then_some(())?;
        let (min, max) = (count(subject, MinProperties), count(subject, MaxProperties));
        let record = self.members(subject).with_count(min.unwrap_or(0), max);
        let is_enough = |prefix: &&str| {
            record.key_rules().is_empty()
                && record.fields().iter().all(|it| it.name().starts_with(prefix))
        };
        let record = match key_prefix(subject).filter(is_enough) {
            Some(prefix) => record.with_key_prefix(prefix),
            None => record.with_names(
                Some(self.child_at(subject, PropertyNames)).filter(|&it| it != self.any),
            ),
        };
        let shape = as_union(&record).map_or(record.into(), Shape::from);
        let node = self.bounded(subject, shape, [MinProperties, MaxProperties]);
        let node = node.with_span_of(Aspect::Names, self.span_at(subject, PropertyNames));
        Some(node.with_span_of(Aspect::OtherKeys, self.span_at(subject, AdditionalProperties)))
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

    fn members(&mut self, subject: &Subject<'a>) -> Record {
        let patterns = self.key_patterns(subject);
        let rules: Vec<KeyRule> = patterns
            .into_iter()
            .map(|(pattern, json)| KeyRule(pattern, self.child(subject, json)))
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
            let own = self.property(subject, &member.value);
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
        let others_json = subject.keywords.get(Keyword::AdditionalProperties);
        let is_closed = others_json.and_then(Json::as_bool) == Some(false);
        Record::new(fields).with_key_rules(rules).with_others((!is_closed).then_some(others))
    }

    /// The type of a declared key that patterns also rule over, if any do.
    fn with_rules(&mut self, own: Option<NodeId>, key: &str, rules: &[KeyRule]) -> Option<NodeId> {
        let mut types = Vec::new();
        if !self.take_steps(rules.len() / 64) {
            return None;
        }
        for KeyRule(pattern, node) in rules {
            match (pattern.matcher().matches(key), pattern.span()) {
                (None, Some(span)) => {
                    let reason = "it takes too many steps on a declared key".to_owned();
                    self.resources.findings.error(JsonSchemaError::InvalidPattern(reason), span);
                }
                (Some(true), _) => types.push(*node),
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
