//! The drafts, and the vocabularies that a meta-schema can switch off.

use std::fmt;

/// One of JSON Schema's specifications. A later one compares as greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Draft {
    /// Draft 4, whose integers have no fraction and no exponent.
    V4,
    /// Draft 6.
    V6,
    /// Draft 7.
    V7,
    /// Draft 2019-09.
    V2019,
    /// Draft 2020-12.
    V2020,
}

impl Draft {
    /// Every draft, from the oldest.
    pub const ALL: &[Self] = &[Self::V4, Self::V6, Self::V7, Self::V2019, Self::V2020];

    /// The path of its meta-schema at `json-schema.org`.
    pub(super) fn meta_path(self) -> &'static str {
        [
            "draft-04/schema",
            "draft-06/schema",
            "draft-07/schema",
            "draft/2019-09/schema",
            "draft/2020-12/schema",
        ][self as usize]
    }
}

impl fmt::Display for Draft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            ["draft 4", "draft 6", "draft 7", "draft 2019-09", "draft 2020-12"][*self as usize],
        )
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Vocabulary {
    /// Also every keyword that only annotates.
    Core,
    Applicator,
    Unevaluated,
    Validation,
    FormatAssertion,
}

/// The kind of file that a schema stands in, which changes the meaning of some keywords.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flavor {
    Plain,
    Swagger,
    OpenApi30,
    /// Also 3.2.
    OpenApi31,
}

/// What a `$schema` stands for: a draft, and the vocabularies that are on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Rules {
    pub(super) draft: Draft,
    pub(super) flavor: Flavor,
    vocabularies: u8,
}

impl Rules {
    pub(super) fn of(draft: Draft) -> Self {
        Self {
            draft,
            flavor: Flavor::Plain,
            vocabularies: !(1 << Vocabulary::FormatAssertion as u8),
        }
    }

    pub(super) fn core_only(draft: Draft) -> Self {
        Self { draft, flavor: Flavor::Plain, vocabularies: 1 << Vocabulary::Core as u8 }
    }

    pub(super) fn with_flavor(self, flavor: Flavor) -> Self {
        Self { flavor, ..self }
    }

    /// Whether these are the rules of an API description or of a custom resource.
    pub(super) fn is_openapi(self) -> bool {
        self.flavor != Flavor::Plain
    }

    pub(super) fn has(self, vocabulary: Vocabulary) -> bool {
        self.vocabularies >> vocabulary as u8 & 1 == 1
    }

    /// Switches on the vocabulary with this URI, if it is known.
    pub(super) fn with(self, uri: &str, is_required: bool) -> Option<Self> {
        let (_, name) =
            uri.strip_prefix("https://json-schema.org/draft/")?.split_once("/vocab/")?;
        let added: &[Vocabulary] = match name {
            "applicator" if self.draft == Draft::V2019 => {
                &[Vocabulary::Applicator, Vocabulary::Unevaluated]
            }
            "applicator" => &[Vocabulary::Applicator],
            "unevaluated" => &[Vocabulary::Unevaluated],
            "validation" => &[Vocabulary::Validation],
            "format-assertion" => &[Vocabulary::FormatAssertion],
            "format" if is_required => &[Vocabulary::FormatAssertion],
            "core" | "content" | "format" | "format-annotation" | "meta-data" => &[],
            _ => return None,
        };
        Some(Self {
            vocabularies: added
                .iter()
                .fold(self.vocabularies, |all, &vocabulary| all | 1 << vocabulary as u8),
            ..self
        })
    }
}
