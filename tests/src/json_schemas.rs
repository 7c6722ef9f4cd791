//! Random JSON Schemas of each draft, and random values that draw on the same few names.

use fastrand::Rng;
use serde_json::{Map, Value, json};

use crate::schemas::{pick, some};

/// The ids of the drafts, from the oldest.
pub const DRAFTS: [&str; 5] =
    ["json-schema-4", "json-schema-6", "json-schema-7", "json-schema-2019", "json-schema-2020"];

const KEYS: [&str; 4] = ["a", "b", "ab", "kind"];
const TYPES: [&str; 7] = ["object", "array", "string", "integer", "number", "boolean", "null"];
const PATTERNS: [&str; 5] = ["^a", "b$", r"^\w{2}$", "^(?!a)", "[k-z]|^$"];

/// A schema of the draft with the id `dialect`. Its references never loop without consuming input.
pub fn random(random: &mut Rng, dialect: &str) -> Value {
    let draft = DRAFTS.iter().position(|&it| it == dialect).unwrap_or(4);
    let mut writer = Writer { random, draft, targets: 0 };
    let mut definitions = Map::new();
    for name in 0..2 {
        definitions.insert(format!("d{name}"), writer.schema(2, false));
        writer.targets += 1;
    }
    let mut root = writer.keywords(3, false);
    root.insert(if draft < 3 { "definitions" } else { "$defs" }.to_owned(), definitions.into());
    root.into()
}

/// The schema with one keyword removed, changed or added, at a random place that is a schema.
pub fn edited(schema: &Value, random: &mut Rng) -> Value {
    let mut places = Vec::new();
    add_places(schema, String::new(), &mut places);
    let mut edited = schema.clone();
    let Some(keywords) = places
        .get(random.usize(..places.len().max(1)))
        .and_then(|it| edited.pointer_mut(it)?.as_object_mut())
    else {
        return edited;
    };
    let is_rule = |key: &&String| {
        !key.starts_with('$')
            && !matches!(
                key.as_str(),
                "id" | "title" | "description" | "default" | "definitions" | "examples"
            )
    };
    let own: Vec<String> = keywords.keys().filter(is_rule).cloned().collect();
    match own.get(random.usize(..own.len() + 1)).and_then(|key| Some((key, keywords.get_mut(key)?)))
    {
        Some((key, Value::String(name))) if key == "type" => {
            *name = pick(random, &TYPES).to_owned()
        }
        Some((_, Value::Number(number))) => {
            *number = (number.as_i64().unwrap_or(0).saturating_add(1)).into()
        }
        Some((_, Value::Array(all))) if all.len() > 1 => drop(all.pop()),
        Some((key, _)) => drop(keywords.remove(key)),
        None => keywords.extend(pick(
            random,
            &[("minLength", 2), ("maximum", 9), ("maxItems", 1), ("minProperties", 1)]
                .map(|it| [(it.0.to_owned(), it.1.into())]),
        )),
    }
    edited
}

fn add_places(schema: &Value, pointer: String, places: &mut Vec<String>) {
    for (key, value) in schema.as_object().into_iter().flatten() {
        let inner: Vec<(String, &Value)> = match (key.as_str(), value) {
            ("properties" | "patternProperties" | "definitions" | "$defs", Value::Object(all)) => {
                all.iter()
                    .map(|(name, it)| {
                        (format!("/{}", name.replace('~', "~0").replace('/', "~1")), it)
                    })
                    .collect()
            }
            ("allOf" | "anyOf" | "oneOf" | "items" | "prefixItems", Value::Array(all)) => {
                all.iter().enumerate().map(|(at, it)| (format!("/{at}"), it)).collect()
            }
            ("items" | "additionalProperties" | "not" | "if" | "then" | "else", _) => {
                vec![(String::new(), value)]
            }
            _ => continue,
        };
        inner
            .into_iter()
            .for_each(|(step, it)| add_places(it, format!("{pointer}/{key}{step}"), places));
    }
    places.extend(schema.is_object().then_some(pointer));
}

/// A small value.
pub fn value(random: &mut Rng, depth: u8) -> Value {
    match random.u8(..if depth == 0 { 4 } else { 9 }) {
        0 => pick(random, &[json!(null), json!(true), json!(false)]),
        1 => pick(random, &[json!(0), json!(1), json!(2), json!(-3), json!(1.5), json!(6)]),
        2 | 3 => pick(random, &["", "a", "b", "ab", "é😀", "xyz"]).into(),
        4 | 5 => (0..random.u8(..4)).map(|_| value(random, depth - 1)).collect(),
        _ => {
            some(random, &KEYS, 3).into_iter().map(|key| (key, value(random, depth - 1))).collect()
        }
    }
}

struct Writer<'a> {
    random: &'a mut Rng,
    /// An index into [`DRAFTS`].
    draft: usize,
    /// How many definitions there are so far.
    targets: usize,
}

impl Writer<'_> {
    fn schema(&mut self, depth: u8, is_inside: bool) -> Value {
        if self.draft > 0 && self.random.u8(..10) == 0 {
            self.random.bool().into()
        } else {
            self.keywords(depth, is_inside).into()
        }
    }

    fn keywords(&mut self, depth: u8, is_inside: bool) -> Map<String, Value> {
        let mut keywords = Map::new();
        for _ in 0..self.random.u8(1..=1 + depth) {
            let more = if depth == 0 || self.random.u8(..4) == 0 {
                self.assertion(is_inside)
            } else {
                self.applicator(depth - 1, is_inside)
            };
            keywords.extend(more.as_object().cloned().unwrap_or_default());
        }
        keywords
    }

    fn names(&mut self) -> Vec<&'static str> {
        let tag = (self.random.u8(..4) == 0).then_some("kind");
        tag.into_iter().chain([pick(self.random, &KEYS[..3])]).collect()
    }

    fn assertion(&mut self, is_inside: bool) -> Value {
        let (count, end) = (self.random.u8(..3), pick(self.random, &["min", "max"]));
        match self.random.u8(..14) {
            0..=2 => json!({"type": pick(self.random, &TYPES)}),
            3 => json!({"type": [pick(self.random, &TYPES[..3]), pick(self.random, &TYPES[3..])]}),
            4 if self.draft > 0 => json!({"const": value(self.random, 1)}),
            4 | 5 => json!({"enum": [value(self.random, 1), 7, "z"]}),
            6 if self.draft > 0 && self.random.bool() => {
                json!({pick(self.random, &["exclusiveMinimum", "exclusiveMaximum"]): count})
            }
            6 => json!({format!("{end}imum"): count}),
            7 => json!({"multipleOf": pick(self.random, &[json!(0.5), json!(2), json!(3)])}),
            8 => {
                json!({format!("{end}{}", pick(self.random, &["Length", "Items", "Properties"])): count})
            }
            9 => json!({"pattern": pick(self.random, &PATTERNS)}),
            10 => json!({"uniqueItems": true}),
            11 if is_inside => json!({"$ref": "#"}),
            11 | 12 if self.targets > 0 => {
                json!({"$ref": format!("#/{}/d{}", if self.draft < 3 { "definitions" } else { "$defs" }, self.random.usize(..self.targets))})
            }
            _ => json!({"required": self.names()}),
        }
    }

    fn applicator(&mut self, depth: u8, is_inside: bool) -> Value {
        let [same, other] = [(); 2].map(|()| self.schema(depth, is_inside));
        let part = self.schema(depth, true);
        let (key, is_modern) = (pick(self.random, &KEYS), self.draft >= 3);
        match self.random.u8(..18) {
            0..=2 => json!({"properties": {key: part, "b": other}}),
            3 => json!({"patternProperties": {pick(self.random, &PATTERNS): part}}),
            4 => {
                json!({"additionalProperties": if self.random.bool() { part } else { false.into() }})
            }
            5 if self.draft == 4 => json!({"prefixItems": [part, other]}),
            5 => json!({"items": [part], "additionalItems": other}),
            6 => json!({"items": part}),
            7 | 8 => json!({pick(self.random, &["allOf", "anyOf", "oneOf"]): [same, other]}),
            9 => json!({"not": same}),
            10 if self.draft >= 2 => {
                json!({"if": same, pick(self.random, &["then", "else"]): other})
            }
            11 if is_modern => {
                json!({"contains": part, pick(self.random, &["minContains", "maxContains"]): self.random.u8(..3)})
            }
            11 if self.draft > 0 => {
                json!({pick(self.random, &["contains", "propertyNames"]): part})
            }
            12 => {
                json!({if is_modern { "dependentRequired" } else { "dependencies" }: {key: self.names()}})
            }
            13 => json!({if is_modern { "dependentSchemas" } else { "dependencies" }: {key: same}}),
            14 | 15 if is_modern => {
                json!({pick(self.random, &["unevaluatedProperties", "unevaluatedItems"]): if self.random.bool() { part } else { false.into() }})
            }
            _ => {
                let variant = |tag, part| json!({"properties": {"kind": {"enum": [tag]}, KEYS[usize::from(tag == "b")]: part}, "required": ["kind"]});
                json!({"oneOf": [variant("a", part), variant("b", other)]})
            }
        }
    }
}
