//! Definitions of the form `{"type": ...}`.

use super::{Context, Meaning};
use crate::TeleportError;
use crate::ir::{Field, List, NumberForm, Shape, TextForm};
use crate::value::text::did_you_mean;
use crate::value::tree::Json;

pub(super) const NAMES: [&str; 9] =
    ["integer", "float", "string", "boolean", "binary", "json", "schema", "array", "object"];

/// A definition in the form of Teleport 0.2, respelt down to `depth`.
fn as_written_today(json: &Json, depth: usize) -> Option<String> {
    let parameter = || {
        let inner = json.get("param").zip(depth.checked_sub(1));
        inner.and_then(|(inner, depth)| as_written_today(inner, depth)).unwrap_or("...".to_owned())
    };
    Some(match json.get("type")?.as_str()? {
        name @ ("Array" | "Map") => format!(r#"{{"{name}": {}}}"#, parameter()),
        "OrderedMap" => format!(r#"{{"Map": {}}}"#, parameter()),
        "Struct" => r#"{"Struct": {"required": {...}, "optional": {...}}}"#.to_owned(),
        "Binary" => r#"{"type": "binary"}"#.to_owned(),
        name if super::v2016::NAMES[..7].contains(&name) => format!(r#""{name}""#),
        _ => return None,
    })
}

impl Context<'_> {
    pub(super) fn meaning_in_2013(&mut self, json: &Json) -> Option<Meaning> {
        self.expect(json, Json::as_object, r#"a definition such as `{"type": "string"}`"#)?;
        let written = self.require(json, "type")?;
        let name = self.expect(written, Json::as_str, "the name of a type")?;
        if let Some(today) =
            as_written_today(json, 3).filter(|_| !self.settings.registry.types.contains_key(name))
        {
            self.error(TeleportError::OldForm(today), &json.span);
            return None;
        }
        let keys: &[&str] = match name {
            "array" => &["type", "items"],
            "object" => &["type", "properties"],
            _ => &["type"],
        };
        self.allow_only(json, keys);
        Some(Meaning::New(match name {
            "integer" => NumberForm::Whole.into(),
            "float" => NumberForm::Any.into(),
            "string" => TextForm::Any.into(),
            "boolean" => Shape::BOOLEAN,
            "binary" => TextForm::Base64.into(),
            "json" => Shape::ANY,
            "schema" => return Some(self.schema_type(name, &json.span)),
            "array" => {
                let items = self.require(json, "items")?;
                List::new(self.compile(items)).into()
            }
            "object" => {
                let properties = self.require(json, "properties")?;
                let properties =
                    self.expect(properties, Json::as_array, "an array of properties")?;
                let fields = properties.iter().filter_map(|json| self.property(json)).collect();
                self.record(fields).into()
            }
            _ => return self.reference(name, &written.span, &NAMES),
        }))
    }

    fn property(&mut self, json: &Json) -> Option<Field> {
        self.expect(json, Json::as_object, "a property: an object with `name` and `schema`")?;
        self.allow_only(json, &["name", "schema", "required"]);
        let written = self.require(json, "name");
        let name = written.and_then(|name| self.expect(name, Json::as_str, "a property's name"));
        let node = self.require(json, "schema").map(|schema| self.compile(schema));
        let is_required = match json.get("required") {
            Some(flag) => self.expect(flag, Json::as_bool, "`true` or `false`")?,
            None => true,
        };
        let field = Field::required(name?, node?).with_required(is_required);
        Some(field.with_span(self.span(&written?.span)))
    }

    fn allow_only(&mut self, object: &Json, keys: &[&str]) {
        for member in object.as_object().unwrap_or_default() {
            if !keys.contains(&member.key.as_str()) {
                self.error(TeleportError::UnknownKey((&member.key).into()), &member.span)
                    .help(|| did_you_mean(&member.key, keys.iter().copied()));
            }
        }
    }
}
