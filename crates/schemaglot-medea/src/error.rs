//! The specification's unique error conditions, and the warnings.

use crate::ir::coded_errors;
use crate::value::Kind;
use crate::value::text::Quoted;

coded_errors! {
    /// What is wrong with a Medea file. The last five are warnings.
    pub enum MedeaError {
        /// A Medea file must be UTF-8. This one is in UTF-16, UTF-32 or a legacy code page.
        #[code = "medea-not-utf8"]
        #[error("the file is not UTF-8: it is {0}")]
        NotUtf8(String),

        /// A file has one or more schemata, and one of them is `$start`.
        #[code = "medea-empty-file"]
        #[error("the file has no schemata")]
        EmptyFile,

        /// Lines are indented with spaces, and words are parted by one space.
        #[code = "medea-tab"]
        #[error("a tab is not allowed; use spaces")]
        Tab,

        /// Nothing may stand between the last word of a line and its end.
        #[code = "medea-trailing-space"]
        #[error("the line ends in a space")]
        TrailingSpace,

        /// The language has no comments. A name can say what a schema is for.
        #[code = "medea-comment"]
        #[error("Medea has no comments")]
        Comment,

        /// Each string has a line of its own. Without a space, `"a","b"` is the one string `a","b`, and this is a warning.
        #[code = "medea-several-strings"]
        #[error("this looks like several strings; put each on a line of its own")]
        SeveralStrings,

        /// A keyword and what follows it are parted by exactly one space.
        #[code = "medea-extra-space"]
        #[error("expected a single space")]
        ExtraSpace,

        /// `$schema` is not indented. A specification is indented by four spaces, and the lines
        /// inside it by eight.
        #[code = "medea-indentation"]
        #[error("expected an indentation of {expected}, found {found}")]
        Indentation {
            /// The spaces that belong here.
            expected: usize,
            /// The spaces that are here.
            found: usize,
        },

        /// Every schema starts with `$schema`, a space and its name.
        #[code = "medea-missing-header"]
        #[error("expected `$schema` and a name")]
        MissingHeader,

        /// `$schema` is followed by the name of the schema, on the same line.
        #[code = "medea-missing-name"]
        #[error("the schema has no name")]
        MissingName,

        /// Schemata are separated by one blank line.
        #[code = "medea-missing-blank-line"]
        #[error("expected a blank line before this schema")]
        MissingBlankLine,

        /// Schemata are separated by exactly one blank line, and the file does not start with one.
        #[code = "medea-extra-blank-line"]
        #[error("this blank line is one too many")]
        ExtraBlankLine,

        /// A blank line ends a schema, so it cannot stand between the lines of one.
        #[code = "medea-blank-line-in-schema"]
        #[error("a schema cannot have a blank line inside it")]
        BlankLineInSchema,

        /// The specifications are `$type`, `$element-type`, `$min-length`, `$max-length`,
        /// `$tuple`, `$properties` and `$string-values`. Under `$properties` stand
        /// `$property-name`, `$property-schema`, `$optional-property`,
        /// `$additional-properties-allowed` and `$additional-property-schema`.
        #[code = "medea-unknown-keyword"]
        #[error("unknown keyword {0}")]
        UnknownKeyword(Quoted),

        /// The keyword is followed by a space and an identifier, a string or a number.
        #[code = "medea-missing-argument"]
        #[error("{keyword} must be followed by {expected}")]
        MissingArgument {
            /// The keyword.
            keyword: Quoted,
            /// What it needs.
            expected: &'static str,
        },

        /// The keyword stands alone on its line. What it lists goes on the lines below.
        #[code = "medea-unexpected-argument"]
        #[error("nothing may follow {0} on its line")]
        UnexpectedArgument(Quoted),

        /// A line indented by eight belongs to the specification above it, and no specification
        /// that takes such a line is open here.
        #[code = "medea-misplaced-line"]
        #[error("this line belongs under {0}")]
        MisplacedLine(&'static str),

        /// An identifier has at most 32 bytes of UTF-8.
        #[code = "medea-identifier-too-long"]
        #[error("the identifier has {0} bytes, and the limit is 32")]
        IdentifierTooLong(usize),

        /// An identifier has no spaces, line or paragraph separators, or control characters.
        #[code = "medea-invalid-identifier"]
        #[error("an identifier cannot contain {0:?}")]
        InvalidIdentifier(char),

        /// Names that start with `$` belong to Medea. Only `$start` may be defined.
        #[code = "medea-reserved-name"]
        #[error("the name {0} is reserved, since it starts with `$`")]
        ReservedName(Quoted),

        /// A string starts and ends with a quotation mark.
        #[code = "medea-unquoted-string"]
        #[error("expected a string in quotation marks")]
        UnquotedString,

        /// A string has no spaces, line or paragraph separators, or control characters. It has no
        /// escapes either, so Medea cannot spell such a string.
        #[code = "medea-invalid-string"]
        #[error("a string cannot contain {0:?}")]
        InvalidString(char),

        /// A natural number does not start with `0`, so zero itself is none. Leave out a minimum
        /// length of zero, and use an empty `$tuple` for a maximum of zero.
        #[code = "medea-leading-zero"]
        #[error("a length cannot start with `0`")]
        LeadingZero,

        /// A length is written with the digits `0` to `9` alone.
        #[code = "medea-not-a-number"]
        #[error("expected a natural number, found {0}")]
        NotANumber(Quoted),

        /// A schema has each specification at most once.
        #[code = "medea-duplicate-specification"]
        #[error("the schema has {0} twice")]
        DuplicateSpecification(Quoted),

        /// `$type` lists one or more identifiers, one a line.
        #[code = "medea-empty-type"]
        #[error("`$type` lists no types")]
        EmptyType,

        /// `$string-values` lists one or more strings, one a line.
        #[code = "medea-empty-string-values"]
        #[error("`$string-values` lists no strings")]
        EmptyStringValues,

        /// A property is `$property-name`, then at most one `$property-schema`, then at most one
        /// `$optional-property`. `$additional-properties-allowed` comes after all properties.
        #[code = "medea-property-order"]
        #[error("{0} is out of order")]
        PropertyOrder(Quoted),

        /// `$additional-property-schema` comes straight after `$additional-properties-allowed`.
        #[code = "medea-additional-not-allowed"]
        #[error("`$additional-property-schema` needs `$additional-properties-allowed` before it")]
        AdditionalNotAllowed,

        /// Every schema in a file has a name of its own.
        #[code = "medea-duplicate-schema"]
        #[error("the schema {0} is defined twice")]
        DuplicateSchema(Quoted),

        /// Validation begins at the schema named `$start`, so every file needs one.
        #[code = "medea-missing-start"]
        #[error("the file has no schema named `$start`")]
        MissingStart,

        /// An array is a list or a tuple. `$tuple` excludes `$element-type`, `$min-length` and
        /// `$max-length`.
        #[code = "medea-list-and-tuple"]
        #[error("a schema cannot specify both a list and a tuple")]
        ListAndTuple,

        /// Where a schema with a list specification has a `$type`, that must list `$array`.
        #[code = "medea-list-without-array"]
        #[error("a list specification needs `$array` in `$type`")]
        ListWithoutArray,

        /// Where a schema with `$tuple` has a `$type`, that must list `$array`.
        #[code = "medea-tuple-without-array"]
        #[error("`$tuple` needs `$array` in `$type`")]
        TupleWithoutArray,

        /// Where a schema with `$properties` has a `$type`, that must list `$object`.
        #[code = "medea-properties-without-object"]
        #[error("`$properties` needs `$object` in `$type`")]
        PropertiesWithoutObject,

        /// Where a schema with `$string-values` has a `$type`, that must list `$string`.
        #[code = "medea-values-without-string"]
        #[error("`$string-values` needs `$string` in `$type`")]
        ValuesWithoutString,

        /// `$min-length` cannot be greater than `$max-length`.
        #[code = "medea-min-over-max"]
        #[error("the minimum length is greater than the maximum")]
        MinOverMax,

        /// Every `$property-name` of a schema is different.
        #[code = "medea-duplicate-property"]
        #[error("the property {0} is specified twice")]
        DuplicateProperty(Quoted),

        /// A line of `$type` names neither a primitive type nor a schema in the file.
        #[code = "medea-undefined-type"]
        #[error("`$type` names {0}, which is not defined")]
        UndefinedType(Quoted),

        /// `$element-type` names neither a primitive type nor a schema in the file.
        #[code = "medea-undefined-element"]
        #[error("`$element-type` names {0}, which is not defined")]
        UndefinedElement(Quoted),

        /// A line of `$tuple` names neither a primitive type nor a schema in the file.
        #[code = "medea-undefined-position"]
        #[error("`$tuple` names {0}, which is not defined")]
        UndefinedPosition(Quoted),

        /// `$property-schema` names neither a primitive type nor a schema in the file.
        #[code = "medea-undefined-property"]
        #[error("`$property-schema` names {0}, which is not defined")]
        UndefinedProperty(Quoted),

        /// `$additional-property-schema` names neither a primitive type nor a schema in the file.
        #[code = "medea-undefined-additional"]
        #[error("`$additional-property-schema` names {0}, which is not defined")]
        UndefinedAdditional(Quoted),

        /// Following `$type` lines leads from a schema back to itself. Recursion has to pass
        /// through a list, a tuple or a property.
        #[code = "medea-circular-typing"]
        #[error("the schema {0} is typed as itself")]
        CircularTyping(Quoted),

        /// Every schema but `$start` must be named by some specification.
        #[code = "medea-isolated-schema"]
        #[error("nothing refers to the schema {0}")]
        IsolatedSchema(Quoted),

        /// Two requirements exclude each other. Either a schema without `$type` has
        /// specifications for different kinds of value, or a schema named in `$type` has values
        /// of a specification's kind and none of them meets that specification.
        #[code = "medea-contradiction"]
        #[error("no {} can meet both this and {other}", .kind.name())]
        Contradiction {
            /// The kind of value that the specification is about.
            kind: Kind,
            /// What it contradicts.
            other: Quoted,
        },

        /// A warning. The mark is skipped, but other Medea validators refuse it.
        #[code = "medea-byte-order-mark"]
        #[error("the file starts with a byte-order mark")]
        ByteOrderMark,

        /// A warning. Every line should end in a newline, the last one too.
        #[code = "medea-missing-final-newline"]
        #[error("the last line has no newline")]
        MissingFinalNewline,

        /// A warning. Blank lines belong between schemata only.
        #[code = "medea-trailing-blank-line"]
        #[error("the file ends in a blank line")]
        TrailingBlankLine,

        /// A warning. `$string-values` lists the same string more than once.
        #[code = "medea-duplicate-string"]
        #[error("the string {0} is listed twice")]
        DuplicateString(Quoted),

        /// A warning. Every value of the schema would have to contain another without end, so no
        /// document is valid. Make a property optional, or add an alternative.
        #[code = "medea-unsatisfiable"]
        #[error("no finite document satisfies the schema {0}")]
        Unsatisfiable(Quoted),
    }
}
