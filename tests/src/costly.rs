//! Small schemas that would take a careless tool exponential or quadratic work. They are Medea
//! unless they say otherwise.

use fastrand::Rng;

/// Takes null only.
pub const NULL: &str = "$schema $start\n    $type\n        $null\n";

fn name(index: usize) -> String {
    if index == 0 { "$start".to_owned() } else { format!("s{index}") }
}

/// Schemata numbered from zero. A body has `|` for a newline and `>` for an indent.
fn file(bodies: impl IntoIterator<Item = String>) -> String {
    let block = |(index, body)| format!("$schema {}{body}|", name(index));
    let blocks: Vec<String> = bodies.into_iter().enumerate().map(block).collect();
    blocks.join("|").replace('|', "\n").replace('>', "    ")
}

fn field(key: &str, of: &str, is_optional: bool) -> String {
    let mark = if is_optional { "|>>$optional-property" } else { "" };
    format!("|>>$property-name \"{key}\"|>>$property-schema {of}{mark}")
}

/// At least `copies` of one string of `length` characters.
pub fn long_list(copies: usize, length: usize) -> String {
    let string = format!("|>$string-values|>>\"{}\"", "a".repeat(length));
    file([format!("|>$element-type s1|>$min-length {copies}"), string])
}

/// Records in a ring. The last one may have a further optional field of the type `odd`.
pub fn cycle(length: usize, odd: Option<&str>) -> String {
    file((1..=length).map(|next| {
        let odd = odd.filter(|_| next == length).map(|of| field("odd", of, true));
        format!(
            "|>$properties{}{}",
            field("next", &name(next % length), true),
            odd.unwrap_or_default()
        )
    }))
}

/// Open records that each require two keys of their own.
pub fn open_alternatives(count: usize) -> String {
    let names: String = (1..=count).map(|it| format!("|>>s{it}")).collect();
    let record = |it| {
        let fields = ["a", "b"].map(|key| field(&format!("{key}{it}"), "$string", false));
        format!("|>$properties{}|>>$additional-properties-allowed", fields.concat())
    };
    file([format!("|>$type{names}")].into_iter().chain((1..=count).map(record)))
}

/// Two schemas of about `size` definitions that differ a little. Each definition uses later ones
/// several times over, as alternatives, elements or fields.
pub fn pair(random: &mut Rng, size: usize) -> [String; 2] {
    let (style, width) = (random.u8(..6), random.usize(2..=size.clamp(2, 24)));
    let mut body = |index: usize| {
        let mut later = vec![name(index + 1)];
        later.extend((1..width).map(|_| name(random.usize(index + 1..=(index + width).min(size)))));
        let listed: String = later.iter().map(|it| format!("|>>{it}")).collect();
        match if style < 4 { style } else { random.u8(..4) } {
            0 => format!("|>$tuple{listed}"),
            1 if index.is_multiple_of(2) => format!("|>$type{listed}"),
            1 => format!("|>$element-type {}|>$min-length {}", later[0], random.u32(1..1000)),
            sort => {
                let fields = later
                    .iter()
                    .enumerate()
                    .map(|(at, of)| field(&format!("k{at}"), of, random.bool()));
                let others = if sort == 2 { "|>>$additional-properties-allowed" } else { "" };
                format!("|>$properties{}{others}", fields.collect::<String>())
            }
        }
    };
    let bodies: Vec<String> = (0..size).map(&mut body).collect();
    let ends = ["|>$type|>>$string|>>$null", "|>$type|>>$string|>>$null|>>$number"];
    let mut both = ends.map(|last| file(bodies.iter().cloned().chain([last.to_owned()])));
    random.shuffle(&mut both);
    both
}

fn json_schema(root: &str, definitions: impl Iterator<Item = String>) -> String {
    let definitions: Vec<String> =
        definitions.enumerate().map(|(index, it)| format!("\n\"d{index}\": {it}")).collect();
    format!(
        r#"{{"$schema": "https://json-schema.org/draft/2020-12/schema", {root}, "$defs": {{{}}}}}"#,
        definitions.join(",")
    )
}

/// A JSON Schema in which each of `levels` can bind an anchor of its own in two ways.
pub fn dynamic_scopes(levels: usize) -> String {
    let definition = |index: usize| {
        let (level, next) = (index / 2, (index / 2 + 1) % levels * 2);
        format!(
            r#"{{"$id": "urn:d{index}", "$dynamicAnchor": "a{level}", "prefixItems": [{{"$ref": "urn:d{next}"}}, {{"$ref": "urn:d{}"}}]}}"#,
            next + 1
        )
    };
    json_schema(r#""$ref": "urn:d0""#, (0..2 * levels).map(definition))
}

/// A JSON Schema whose definitions each apply the next one twice, joined by `keyword`.
pub fn doubling(keyword: &str, levels: usize) -> String {
    let level = |index: usize| {
        let next = format!(r##"{{"$ref": "#/$defs/d{}""##, index + 1);
        format!(
            r#"{{"{keyword}": [{next}, "properties": {{"a{index}": {{"type": "null"}}}}}}, {next}, "required": ["b{index}"]}}]}}"#
        )
    };
    let last = r#"{"properties": {"end": {"type": "integer"}}}"#.to_owned();
    json_schema(
        r##""$ref": "#/$defs/d0", "unevaluatedProperties": {"type": "string"}"##,
        (0..levels).map(level).chain([last]),
    )
}

/// A JSON Schema that is the all-of of `count` choices that have nothing to do with each other.
pub fn independent_choices(count: usize) -> String {
    let variant = |index: usize, tag: &str| {
        format!(
            r#"{{"properties": {{"k{index}": {{"const": "{tag}"}}}}, "required": ["k{index}"]}}"#
        )
    };
    let all: Vec<String> =
        (0..count).map(|it| format!(r##"{{"$ref": "#/$defs/d{it}"}}"##)).collect();
    let choices = (0..count)
        .map(|it| format!(r#"{{"oneOf": [{}, {}]}}"#, variant(it, "a"), variant(it, "b")));
    json_schema(
        &format!(r#""allOf": [{}], "unevaluatedProperties": false"#, all.join(",")),
        choices,
    )
}
