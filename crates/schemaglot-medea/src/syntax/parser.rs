//! From lines to schemata. A faulty line is reported and then read as what it most likely is.

use std::iter::Peekable;

use super::keywords::{HEADER, INNER, OUTER, PROPERTY_KEYWORDS, SPECIFICATIONS};
use super::line::{self, Line};
use super::token::{self, Rule};
use super::{Definition, ListSpecification, Listing, Properties, Property, START, Token};
use crate::MedeaError;
use crate::ir::{Finding, Findings, Source};
use crate::value::text::did_you_mean;

pub(crate) fn parse<'a>(source: &'a Source, findings: &mut Findings) -> Vec<Definition<'a>> {
    let Some(lines) = line::lines(source, findings) else { return Vec::new() };
    if lines.iter().all(Line::is_blank) {
        findings.error(MedeaError::EmptyFile, &source.span(0..0));
        return Vec::new();
    }
    Parser { lines: lines.into_iter().peekable(), findings, wrong_indents: Vec::new() }.file()
}

impl Line<'_> {
    fn is_blank(&self) -> bool {
        self.content.text.is_empty()
    }

    /// Whether it is one indented word, which is not a keyword without its `$`.
    fn is_lone_name(&self) -> bool {
        let word = self.word.text;
        !self.indent.text.is_empty()
            && self.argument.text.is_empty()
            && !word.starts_with('$')
            && SPECIFICATIONS.iter().all(|keyword| keyword[1..] != *word)
    }

    /// Whether it is meant to stand inside a specification, however it is indented.
    fn is_inner(&self) -> bool {
        let word = self.word.text;
        let looks_inner = self.indent.text.len() > OUTER
            || self.indent.text.contains('\t')
            || self.word.primitive().is_some()
            || word.starts_with('"')
            || PROPERTY_KEYWORDS.contains(&word)
            || self.is_lone_name();
        looks_inner && !self.is_blank() && word != HEADER && !SPECIFICATIONS.contains(&word)
    }
}

struct Parser<'a, 'f> {
    lines: Peekable<std::vec::IntoIter<Line<'a>>>,
    findings: &'f mut Findings,
    /// Those that have been reported, each with the right one. A file usually has the same on every line.
    wrong_indents: Vec<[usize; 2]>,
}

impl<'a> Parser<'a, '_> {
    fn file(mut self) -> Vec<Definition<'a>> {
        let mut schemata: Vec<Definition<'a>> = Vec::new();
        // The keywords that the current schema has had.
        let mut seen = Vec::new();
        loop {
            let blanks: Vec<Line<'a>> =
                std::iter::from_fn(|| self.lines.next_if(Line::is_blank)).collect();
            let Some(line) = self.lines.next() else {
                if let Some(blank) = blanks.first() {
                    self.findings.warning(MedeaError::TrailingBlankLine, &blank.content.span());
                }
                return schemata;
            };
            let is_header = line.word.text == HEADER
                || line.indent.text.is_empty()
                    && !line.is_inner()
                    && !SPECIFICATIONS.contains(&line.word.text);
            if is_header || schemata.is_empty() {
                let name = self.header(line, &blanks, schemata.is_empty());
                let (types, list, tuple, properties, strings) = Default::default();
                schemata.push(Definition { name, types, list, tuple, properties, strings });
                seen.clear();
            } else if let Some(definition) = schemata.last_mut() {
                if let Some(blank) = blanks.first() {
                    self.error(MedeaError::BlankLineInSchema, blank.content);
                }
                self.specification(line, definition, &mut seen);
            }
        }
    }

    /// Gives the name.
    fn header(&mut self, line: Line<'a>, blanks: &[Line<'a>], is_first: bool) -> Token<'a> {
        if line.word.text != HEADER {
            self.error(MedeaError::MissingHeader, line.content);
            self.inner_lines();
            return line.word;
        }
        if let Some(extra) = blanks.get(usize::from(!is_first)) {
            self.error(MedeaError::ExtraBlankLine, extra.content);
        } else if blanks.is_empty() && !is_first {
            self.error(MedeaError::MissingBlankLine, line.content);
        }
        self.indented(line, 0);
        if line.argument.text.is_empty() {
            self.error(MedeaError::MissingName, line.word);
            return line.word;
        }
        let name = self.argument(line, token::identifier, "a name");
        if name.text.starts_with('$') && name.text != START && token::identifier(name).is_ok() {
            self.error(MedeaError::ReservedName(name.text.into()), name)
                .help(|| did_you_mean(name.text, [START]));
        }
        name
    }

    fn specification(
        &mut self,
        line: Line<'a>,
        schema: &mut Definition<'a>,
        seen: &mut Vec<Token<'a>>,
    ) {
        let keyword = line.word;
        if !SPECIFICATIONS.contains(&keyword.text) {
            return self.stray(line);
        }
        self.indented(line, OUTER);
        match seen.iter().find(|earlier| earlier.text == keyword.text) {
            Some(earlier) => {
                self.error(MedeaError::DuplicateSpecification(keyword.text.into()), keyword)
                    .note("it is first given here", &earlier.span());
            }
            None => seen.push(keyword),
        }
        match keyword.text {
            "$type" => {
                schema.types =
                    Some(self.listing(line, token::identifier, Some(MedeaError::EmptyType)));
            }
            "$tuple" => schema.tuple = Some(self.listing(line, token::identifier, None)),
            "$string-values" => {
                let if_empty = Some(MedeaError::EmptyStringValues);
                schema.strings = Some(self.listing(line, token::string, if_empty));
            }
            "$properties" => schema.properties = Some(self.properties(line)),
            _ => {
                let empty = ListSpecification { keyword, element: None, min: None, max: None };
                self.list_line(line, schema.list.get_or_insert(empty));
            }
        }
    }

    /// Reports a line that stands where a specification should.
    fn stray(&mut self, line: Line<'a>) {
        let word = line.word;
        if PROPERTY_KEYWORDS.contains(&word.text) {
            self.error(MedeaError::MisplacedLine("`$properties`"), line.content);
        } else if word.text.starts_with('"') {
            self.error(MedeaError::MisplacedLine("`$string-values`"), line.content);
        } else if line.is_inner() {
            self.error(MedeaError::MisplacedLine("`$type` or `$tuple`"), line.content);
        } else {
            self.unknown_keyword(word, &SPECIFICATIONS);
        }
        self.inner_lines();
    }

    fn listing(&mut self, line: Line<'a>, rule: Rule, if_empty: Option<MedeaError>) -> Listing<'a> {
        self.no_argument(line);
        let items: Vec<Token<'a>> =
            self.inner_lines().into_iter().map(|item| self.item(item, rule)).collect();
        if let Some(error) = if_empty.filter(|_| items.is_empty() && line.argument.text.is_empty())
        {
            self.error(error, line.word);
        }
        Listing { keyword: line.word, items }
    }

    fn list_line(&mut self, line: Line<'a>, list: &mut ListSpecification<'a>) {
        match line.word.text {
            "$min-length" => list.min = Some(self.argument(line, token::natural, "a number")),
            "$max-length" => list.max = Some(self.argument(line, token::natural, "a number")),
            _ => {
                let below =
                    self.lines.next_if(|next| line.argument.text.is_empty() && next.is_inner());
                list.element = Some(match below {
                    Some(below) => self.item(below, token::identifier),
                    None => self.argument(line, token::identifier, "an identifier"),
                });
            }
        }
    }

    fn properties(&mut self, line: Line<'a>) -> Properties<'a> {
        self.no_argument(line);
        let mut properties = Properties {
            keyword: line.word,
            sections: Vec::new(),
            allows_additional: false,
            additional: None,
        };
        for line in self.inner_lines() {
            self.indented(line, INNER);
            if !self.property_line(line, &mut properties) {
                self.error(MedeaError::PropertyOrder(line.word.text.into()), line.word);
            }
        }
        properties
    }

    /// Gives `false` if the line is out of order.
    fn property_line(&mut self, line: Line<'a>, properties: &mut Properties<'a>) -> bool {
        let is_past_sections = properties.allows_additional;
        let open =
            properties.sections.last_mut().filter(|last| !last.is_optional && !is_past_sections);
        match (line.word.text, open) {
            ("$property-name", _) => {
                let name = self.argument(line, token::string, "a string");
                properties.sections.push(Property { name, schema: None, is_optional: false });
                return !is_past_sections;
            }
            ("$property-schema", Some(Property { schema: schema @ None, .. })) => {
                *schema = Some(self.argument(line, token::identifier, "an identifier"));
            }
            ("$optional-property", Some(property)) => {
                self.no_argument(line);
                property.is_optional = true;
            }
            ("$additional-properties-allowed", _) if !is_past_sections => {
                self.no_argument(line);
                properties.allows_additional = true;
            }
            ("$additional-property-schema", _) if !is_past_sections => {
                self.error(MedeaError::AdditionalNotAllowed, line.word);
            }
            ("$additional-property-schema", _) if properties.additional.is_none() => {
                properties.additional =
                    Some(self.argument(line, token::identifier, "an identifier"));
            }
            (word, _) if PROPERTY_KEYWORDS.contains(&word) => return false,
            _ => self.unknown_keyword(line.word, &PROPERTY_KEYWORDS),
        }
        true
    }

    fn inner_lines(&mut self) -> Vec<Line<'a>> {
        std::iter::from_fn(|| self.lines.next_if(Line::is_inner)).collect()
    }

    fn item(&mut self, line: Line<'a>, rule: Rule) -> Token<'a> {
        self.indented(line, INNER);
        self.apply(rule, line.content)
    }

    fn argument(&mut self, line: Line<'a>, rule: Rule, expected: &'static str) -> Token<'a> {
        let error = match line.gap.text {
            " " => return self.apply(rule, line.argument),
            "" => MedeaError::MissingArgument { keyword: line.word.text.into(), expected },
            gap if gap.contains('\t') => MedeaError::Tab,
            _ => MedeaError::ExtraSpace,
        };
        self.error(error, line.gap);
        line.argument
    }

    fn no_argument(&mut self, line: Line<'a>) {
        if !line.argument.text.is_empty() {
            self.error(MedeaError::UnexpectedArgument(line.word.text.into()), line.argument);
        }
    }

    fn apply(&mut self, rule: Rule, token: Token<'a>) -> Token<'a> {
        let quoted = token.text.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
        let has_several = quoted.is_some_and(|inner| {
            let gap = inner.split('"').nth(1).filter(|_| inner.matches('"').count() > 1);
            gap.is_some_and(|gap| !gap.is_empty() && gap.trim_matches([',', ' ']).is_empty())
        });
        let outcome = rule(token);
        if has_several && outcome.is_ok() {
            self.findings.warning(MedeaError::SeveralStrings, &token.span());
        }
        outcome.unwrap_or_else(|error| {
            let error = if has_several { MedeaError::SeveralStrings } else { error };
            self.error(error, token);
            token
        })
    }

    fn indented(&mut self, line: Line<'a>, expected: usize) {
        let found = line.indent.text.len();
        // A tab has been reported already.
        if found != expected
            && !line.indent.text.contains('\t')
            && !self.wrong_indents.contains(&[found, expected])
        {
            self.wrong_indents.push([found, expected]);
            self.error(MedeaError::Indentation { expected, found }, line.word).help(line::mending);
        }
    }

    fn unknown_keyword(&mut self, word: Token<'a>, known: &[&str]) {
        self.error(MedeaError::UnknownKeyword(word.text.into()), word)
            .help(|| did_you_mean(word.text, known.iter().copied()));
    }

    fn error(&mut self, error: MedeaError, at: Token<'a>) -> Finding<'_> {
        self.findings.error(error, &at.span())
    }
}
