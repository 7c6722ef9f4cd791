//! What every dialect compiles to, and what the author of a dialect builds it with.

pub use schemaglot_engine::ir::{
    Aspect, Automaton, Budget, Builder, Bundle, Choice, ChoiceTag, Claim, Code, Coded, CommonError,
    Conditional, Constants, Contains, Conversion, Declaration, Description, Diagnostic, Dialect,
    Evidence, Field, Finding, Findings, Interval, KeyRule, Language, Leftovers, Limits, List,
    Losses, Matcher, Mention, Names, Node, NodeId, NumberForm, Operation, Parsed, Pattern,
    Provenance, Record, Refined, Refinement, Rejection, Schema, SchemaError, Setting, Severity,
    Shape, Source, Sources, Span, Spot, StringSet, Tag, TagValues, Tagged, Text, TextForm,
    Threshold, Union, Words, coded_errors, simplify, write_basic,
};

pub use crate::value;
