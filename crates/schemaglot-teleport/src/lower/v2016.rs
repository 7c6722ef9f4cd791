//! Definitions in the form of draft-04, with or without the Python library's names.

use super::registry::Type;
use super::{Context, Meaning, is_model};
use crate::TeleportError;
use crate::ir::{Field, List, Node, NumberForm, Record, Shape, TextForm};
use crate::value::text::{did_you_mean, nearest};
use crate::value::tree::{Json, Member};

/// The ten names of draft-04, and then the two that only the Python library has.
pub(super) const NAMES: [&str; 12] = [
    "JSON", "Schema", "Float", "Integer", "String", "Boolean", "DateTime", "Array", "Map",
    "Object", "Decimal", "Struct",
];
const DRAFT_NAMES: usize = 10;
pub(super) const GENERIC_NAMES: [&str; 4] = ["Array", "Map", "Object", "Struct"];
pub(super) const GROUPS: [&str; 2] = ["required", "optional"];

/// What to do if these members are fields, or groups of them, with no type around them.
fn help_for_bare_fields(members: &[Member]) -> Option<String> {
    let help = match members {
        [] => return None,
        _ if members.iter().any(|it| it.key.starts_with(char::is_uppercase)) => return None,
        _ if members.iter().all(|it| GROUPS.contains(&&*it.key)) => {
            r#"these groups need a type around them: `{"Struct": {...}}`"#
        }
        _ => r#"fields go inside `{"Struct": {"required": {...}, "optional": {...}}}`"#,
    };
    Some(help.to_owned())
}

impl Context<'_> {
    pub(super) fn meaning_in_2016(&mut self, json: &Json) -> Option<Meaning> {
        if let Some(name) = json.as_str() {
            return self.concrete(name, json);
        }
        let expected = r#"a definition such as `"String"` or `{"Array": "String"}`"#;
        match self.expect(json, Json::as_object, expected)? {
            [instance] => self.generic(instance).map(Meaning::New),
            members => {
                self.error(TeleportError::WrongKeyCount(members.len()), &json.span)
                    .help(|| help_for_bare_fields(members));
                None
            }
        }
    }

    fn has_library_names(&self) -> bool {
        self.edition.is_none()
    }

    fn names(&self) -> &'static [&'static str] {
        if self.has_library_names() { &NAMES } else { &NAMES[..DRAFT_NAMES] }
    }

    fn concrete(&mut self, name: &str, json: &Json) -> Option<Meaning> {
        if !self.names().contains(&name) {
            return self.reference(name, &json.span, self.names());
        }
        Some(Meaning::New(match name {
            "JSON" => Shape::ANY,
            "Schema" => return Some(self.schema_type(name, &json.span)),
            "Decimal" => {
                let node = Node::new(NumberForm::Any).with_span(self.span(&json.span));
                return Some(Meaning::Known(self.add(node.with_decimals())));
            }
            "Float" => NumberForm::Any.into(),
            "Integer" => NumberForm::IntegerLiteral.into(),
            "String" => TextForm::Any.into(),
            "Boolean" => Shape::BOOLEAN,
            "DateTime" if self.has_library_names() => TextForm::TimestampOrLocal.into(),
            "DateTime" => TextForm::Timestamp.into(),
            _ => {
                self.error(TeleportError::MissingParameter(name.into()), &json.span);
                return None;
            }
        }))
    }

    fn generic(&mut self, instance: &Member) -> Option<Shape> {
        let parameter = &instance.value;
        Some(match instance.key.as_str() {
            "Array" => List::new(self.compile(parameter)).into(),
            "Map" => Record::new([]).with_others(self.compile(parameter)).into(),
            "Object" => {
                self.doubt_ignored_keys(parameter);
                self.properties(parameter)?.with_others(self.add(Shape::ANY)).into()
            }
            "Struct" if self.has_library_names() => {
                let record = self.properties(parameter)?;
                self.require(parameter, "required");
                self.require(parameter, "optional");
                record.into()
            }
            _ => return self.registered_generic(instance),
        })
    }

    fn registered_generic(&mut self, instance: &Member) -> Option<Shape> {
        let Member { key: name, span, value } = instance;
        match self.settings.registry.types.get(name) {
            Some(Type::Generic(instance)) => match instance(self, value) {
                Ok(shape) => return Some(shape),
                Err(rejection) => {
                    let (name, reason) = (name.into(), rejection.to_string());
                    self.error(TeleportError::InvalidParameter { name, reason }, &value.span);
                }
            },
            None if !self.names().contains(&name.as_str())
                && nearest(name, GENERIC_NAMES).is_none()
                && let Some(help) = help_for_bare_fields(std::slice::from_ref(instance)) =>
            {
                self.error(TeleportError::UnknownType(name.into()), span).help(|| help);
            }
            None if !self.names().contains(&name.as_str()) && !is_model(name) => {
                self.unknown_type(name, span, self.names());
            }
            _ => {
                self.error(TeleportError::UnexpectedParameter(name.into()), span);
            }
        }
        None
    }

    /// An `Object` may have other keys, such as a note. Some were surely meant to declare fields.
    fn doubt_ignored_keys(&mut self, parameter: &Json) {
        let absent = || GROUPS.into_iter().filter(|group| parameter.get(group).is_none());
        let members = parameter.as_object().unwrap_or_default();
        let slip = members.iter().find_map(|member| {
            let is_group = GROUPS.contains(&member.key.as_str());
            Some((member, did_you_mean(&member.key, absent()).filter(|_| !is_group)?))
        });
        let could_be_a_type = |json: &Json| {
            let is_name = |text: &str| text.starts_with(char::is_uppercase) && !text.contains(' ');
            json.as_object().is_some() || json.as_str().is_some_and(is_name)
        };
        let stray = members
            .iter()
            .find(|member| could_be_a_type(&member.value))
            .filter(|_| absent().count() == GROUPS.len())
            .map(|first| {
                (first, "the fields of an `Object` go under `required` or `optional`".to_owned())
            });
        if let Some((member, help)) = slip.or(stray) {
            let span = self.span(&member.span);
            self.findings
                .doubt(TeleportError::IgnoredKey((&member.key).into()), &span)
                .help(|| help);
        }
    }

    /// The parameter of `Object` or `Struct`. Other keys in it are ignored, as the draft says.
    fn properties(&mut self, parameter: &Json) -> Option<Record> {
        let expected = "an object with `required` and `optional`";
        let mut fields = Vec::new();
        for group in self.expect(parameter, Json::as_object, expected)? {
            let is_required = match group.key.as_str() {
                "required" => true,
                "optional" => false,
                _ => continue,
            };
            let members = self.expect(&group.value, Json::as_object, "an object of definitions");
            for member in members.unwrap_or_default() {
                let field = Field::required(&member.key, self.compile(&member.value));
                fields.push(field.with_required(is_required).with_span(self.span(&member.span)));
            }
        }
        Some(self.record(fields))
    }
}
