//! The keywords: which drafts and vocabularies have each, and where it keeps subschemas.

use std::ops::RangeInclusive;

use schemaglot_ir::value::tree::{Json, Member};

use super::Draft;
use super::draft::{Rules, Vocabulary};

/// Keywords that are known, and that no verdict depends on.
const ANNOTATIONS: &str = "$comment $vocabulary contentEncoding contentMediaType default deprecated examples readOnly writeOnly";
/// Those of editors, generators and other validators.
const OF_VENDORS: &str = "allowComments allowTrailingCommas bsonType defaultSnippets deprecationMessage \
    discriminator doNotSuggest enumDescriptions enumNames errorMessage example existingJavaType externalDocs \
    goType javaType markdownDescription markdownEnumDescriptions nullable patternErrorMessage propertyOrder \
    suggestSortText tsEnumNames tsType xml";

/// Whether a key that is no [`Keyword`] is one that people write on purpose.
pub(super) fn is_known_annotation(key: &str) -> bool {
    key.starts_with("x-")
        || ANNOTATIONS.split(' ').chain(OF_VENDORS.split(' ')).any(|known| known == key)
}

/// Where a keyword's value has subschemas.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    No,
    /// It is one, or an array of them.
    Directly,
    ByName,
}

macro_rules! keywords {
    ($($keyword:ident $name:literal $first:ident $last:ident $vocabulary:ident $holds:ident,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(super) enum Keyword { $($keyword,)* }

        impl Keyword {
            pub(super) const NAMES: &[&str] = &[$($name,)*];

            pub(super) fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$keyword),)*
                    _ => None,
                }
            }

            pub(super) fn drafts(self) -> RangeInclusive<Draft> {
                match self { $(Self::$keyword => Draft::$first..=Draft::$last,)* }
            }

            pub(super) fn vocabulary(self) -> Vocabulary {
                match self { $(Self::$keyword => Vocabulary::$vocabulary,)* }
            }

            pub(super) fn holds(self) -> Holds {
                match self { $(Self::$keyword => Holds::$holds,)* }
            }
        }
    };
}

keywords! {
    Schema "$schema" V4 V2020 Core No,
    Id "$id" V6 V2020 Core No,
    OldId "id" V4 V4 Core No,
    Ref "$ref" V4 V2020 Core No,
    Anchor "$anchor" V2019 V2020 Core No,
    RecursiveRef "$recursiveRef" V2019 V2019 Core No,
    RecursiveAnchor "$recursiveAnchor" V2019 V2019 Core No,
    DynamicRef "$dynamicRef" V2020 V2020 Core No,
    DynamicAnchor "$dynamicAnchor" V2020 V2020 Core No,
    Defs "$defs" V2019 V2020 Core ByName,
    Definitions "definitions" V4 V2020 Core ByName,
    Format "format" V4 V2020 Core No,
    Title "title" V4 V2020 Core No,
    Description "description" V4 V2020 Core No,
    ContentSchema "contentSchema" V2019 V2020 Core Directly,
    AllOf "allOf" V4 V2020 Applicator Directly,
    AnyOf "anyOf" V4 V2020 Applicator Directly,
    OneOf "oneOf" V4 V2020 Applicator Directly,
    Not "not" V4 V2020 Applicator Directly,
    If "if" V7 V2020 Applicator Directly,
    Then "then" V7 V2020 Applicator Directly,
    Else "else" V7 V2020 Applicator Directly,
    Dependencies "dependencies" V4 V7 Applicator ByName,
    DependentSchemas "dependentSchemas" V2019 V2020 Applicator ByName,
    PrefixItems "prefixItems" V2020 V2020 Applicator Directly,
    Items "items" V4 V2020 Applicator Directly,
    AdditionalItems "additionalItems" V4 V2019 Applicator Directly,
    Contains "contains" V6 V2020 Applicator Directly,
    Properties "properties" V4 V2020 Applicator ByName,
    PatternProperties "patternProperties" V4 V2020 Applicator ByName,
    AdditionalProperties "additionalProperties" V4 V2020 Applicator Directly,
    PropertyNames "propertyNames" V6 V2020 Applicator Directly,
    UnevaluatedItems "unevaluatedItems" V2019 V2020 Unevaluated Directly,
    UnevaluatedProperties "unevaluatedProperties" V2019 V2020 Unevaluated Directly,
    Type "type" V4 V2020 Validation No,
    Const "const" V6 V2020 Validation No,
    Enum "enum" V4 V2020 Validation No,
    MultipleOf "multipleOf" V4 V2020 Validation No,
    Minimum "minimum" V4 V2020 Validation No,
    Maximum "maximum" V4 V2020 Validation No,
    ExclusiveMinimum "exclusiveMinimum" V4 V2020 Validation No,
    ExclusiveMaximum "exclusiveMaximum" V4 V2020 Validation No,
    MinLength "minLength" V4 V2020 Validation No,
    MaxLength "maxLength" V4 V2020 Validation No,
    Pattern "pattern" V4 V2020 Validation No,
    MinItems "minItems" V4 V2020 Validation No,
    MaxItems "maxItems" V4 V2020 Validation No,
    UniqueItems "uniqueItems" V4 V2020 Validation No,
    MinContains "minContains" V2019 V2020 Validation No,
    MaxContains "maxContains" V2019 V2020 Validation No,
    MinProperties "minProperties" V4 V2020 Validation No,
    MaxProperties "maxProperties" V4 V2020 Validation No,
    Required "required" V4 V2020 Validation No,
    DependentRequired "dependentRequired" V2019 V2020 Validation No,
}

/// The named schemas of a document.
pub(super) fn definitions(top: &Json) -> impl Iterator<Item = &Member> {
    let lists = ["$defs", "definitions"].into_iter().filter_map(|key| top.get(key)?.as_object());
    lists.flatten()
}

/// The keywords of one schema that count under its rules.
pub(super) struct Keywords<'a> {
    values: [Option<&'a Json>; Keyword::NAMES.len()],
}

impl<'a> Keywords<'a> {
    pub(super) fn of(schema: &'a Json, rules: Rules) -> Self {
        let mut found = Self { values: [None; _] };
        let mut members = schema.as_object().unwrap_or_default();
        // Up to draft 7, a reference hides what stands beside it.
        if let Some(at) =
            members.iter().position(|member| rules.draft <= Draft::V7 && member.key == "$ref")
        {
            found.values[Keyword::Description as usize] = schema.get("description");
            members = &members[at..=at];
        }
        for member in members {
            if member.key == "id" && rules.is_openapi() {
                continue;
            }
            if let Some(keyword) = Keyword::named(&member.key)
                && keyword.drafts().contains(&rules.draft)
                && rules.has(keyword.vocabulary())
            {
                found.values[keyword as usize] = Some(&member.value);
            }
        }
        found
    }

    pub(super) fn get(&self, keyword: Keyword) -> Option<&'a Json> {
        self.values[keyword as usize]
    }

    pub(super) fn remove(&mut self, keyword: Keyword) {
        self.values[keyword as usize] = None;
    }

    pub(super) fn text(&self, keyword: Keyword) -> Option<&'a str> {
        self.get(keyword)?.as_str()
    }

    pub(super) fn has_any(&self, keywords: &[Keyword]) -> bool {
        keywords.iter().any(|&keyword| self.get(keyword).is_some())
    }

    pub(super) fn elements(&self, keyword: Keyword) -> &'a [Json] {
        self.get(keyword).and_then(Json::as_array).unwrap_or_default()
    }

    pub(super) fn members(&self, keyword: Keyword) -> &'a [Member] {
        self.get(keyword).and_then(Json::as_object).unwrap_or_default()
    }
}

#[test]
fn the_writer_knows_every_keyword_that_acts() {
    let active = Vec::from_iter(crate::write::annotations::ACTIVE.split(' '));
    let others =
        Keyword::NAMES.iter().filter(|name| !name.starts_with('$') && !active.contains(name));
    assert_eq!(Vec::from_iter(others), [&"format", &"title", &"description"]);
}
