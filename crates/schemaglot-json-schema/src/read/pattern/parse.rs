//! From ECMA-262's syntax to a [`Term`].
//!
//! It reads by code point, as with the `u` flag. Like a browser it takes a brace or a bracket that
//! opens nothing, and an escaped sign, for the character itself. An unknown escaped letter is an
//! error, since it means something else in other languages.

use foldhash::HashSet;
use regex_syntax::hir::ClassUnicode;

use super::classes;
use super::reader::{Atom, Outcome, Reader};
use super::term::{Anchor, Repetition, Term};

const MAX_NESTING: usize = 100;

pub(super) struct Parsed {
    pub(super) term: Term,
    /// Each group's name, if it has one.
    pub(super) names: Vec<Option<String>>,
    /// It starts with flags such as `(?i)`, which ECMA-262 lacks.
    pub(super) has_leading_flags: bool,
}

#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    is_multiline: bool,
    dot_takes_all: bool,
}

struct Parser<'a> {
    reader: Reader<'a>,
    flags: Flags,
    depth: usize,
    names: Vec<Option<String>>,
    /// All the groups, once a first pass has found them.
    known: Option<&'a [Option<String>]>,
}

pub(super) fn parse(source: &str) -> Outcome<Parsed> {
    let first = pass(source, None)?;
    // A reference may come before its group.
    if first.term.has(&|term| matches!(term, Term::BackReference { .. })) {
        return pass(source, Some(&first.names));
    }
    Ok(first)
}

fn pass<'a>(source: &'a str, known: Option<&'a [Option<String>]>) -> Outcome<Parsed> {
    let leading = source.strip_prefix("(?").and_then(|rest| rest.split_once(')'));
    let leading = leading.and_then(|(letters, rest)| {
        Some((Flags::default().changed(letters)?, rest)).filter(|_| !letters.is_empty())
    });
    let (flags, rest) = leading.unwrap_or((Flags::default(), source));
    let mut parser =
        Parser { reader: Reader::new(rest), flags, depth: 0, names: Vec::new(), known };
    let term = parser.alternatives()?;
    if !parser.reader.rest().is_empty() {
        return Err("a `)` closes no group".to_owned());
    }
    Ok(Parsed { term, names: parser.names, has_leading_flags: leading.is_some() })
}

impl Flags {
    /// These flags after modifiers such as `i` or `s-i`, if those are well formed.
    fn changed(mut self, modifiers: &str) -> Option<Self> {
        let (on, off) = modifiers.split_once('-').unwrap_or((modifiers, ""));
        for (letter, is_on) in
            on.chars().map(|flag| (flag, true)).chain(off.chars().map(|flag| (flag, false)))
        {
            let flag = match letter {
                'i' => &mut self.ignores_case,
                'm' => &mut self.is_multiline,
                's' => &mut self.dot_takes_all,
                _ => return None,
            };
            (modifiers.matches(letter).count() == 1).then(|| *flag = is_on)?;
        }
        (modifiers != "-").then_some(self)
    }
}

impl Parser<'_> {
    fn alternatives(&mut self) -> Outcome<Term> {
        let mut all = vec![self.sequence()?];
        while self.reader.eat("|") {
            all.push(self.sequence()?);
        }
        Ok(if all.len() == 1 { all.remove(0) } else { Term::Alternatives(all) })
    }

    fn sequence(&mut self) -> Outcome<Term> {
        let mut all = Vec::new();
        while self.reader.rest().starts_with(|next| next != '|' && next != ')') {
            if let Some(quantifier) = self.reader.quantifier()? {
                return Err(format!("`{}` has nothing to repeat", quantifier.text));
            }
            let first_group = self.names.len();
            all.push(match self.assertion()? {
                Some(assertion) => assertion,
                None => {
                    let inner = self.atom()?;
                    self.repeated(inner, first_group)?
                }
            });
        }
        Ok(if all.len() == 1 { all.remove(0) } else { Term::Concatenation(all) })
    }

    fn repeated(&mut self, inner: Term, first_group: usize) -> Outcome<Term> {
        let Some(quantifier) = self.reader.quantifier()? else { return Ok(inner) };
        let groups = first_group..self.names.len();
        let repetition = Repetition {
            inner,
            min: quantifier.min,
            max: quantifier.max,
            is_greedy: quantifier.is_greedy,
            groups,
        };
        Ok(Term::Repetition(Box::new(repetition)))
    }

    /// What takes no text, and so cannot be repeated.
    fn assertion(&mut self) -> Outcome<Option<Term>> {
        let Flags { ignores_case, is_multiline, .. } = self.flags;
        let signs = ["^", "$", r"\b", r"\B", "(?=", "(?!", "(?<=", "(?<!"];
        let Some(sign) = signs.into_iter().find(|sign| self.reader.eat(sign)) else {
            return Ok(None);
        };
        Ok(Some(match sign {
            "^" => Term::Anchor(if is_multiline { Anchor::LineStart } else { Anchor::Start }),
            "$" => Term::Anchor(if is_multiline { Anchor::LineEnd } else { Anchor::End }),
            r"\b" | r"\B" => {
                Term::Anchor(Anchor::WordBoundary { is_negative: sign == r"\B", ignores_case })
            }
            _ => Term::LookAround {
                is_behind: sign.contains('<'),
                is_negative: sign.ends_with('!'),
                inner: Box::new(self.inside(self.flags)?),
            },
        }))
    }

    fn atom(&mut self) -> Outcome<Term> {
        let class = match self.reader.next()? {
            '(' => return self.group(),
            '[' => return self.class(),
            '\\' if self.reader.rest().starts_with(|next| matches!(next, '1'..='9' | 'k')) => {
                return self.back_reference();
            }
            '.' => return Ok(Term::Class(classes::dot(self.flags.dot_takes_all))),
            '\\' => self.reader.escape(self.flags.ignores_case)?.into_class(),
            other => Atom::Point(other.into()).into_class(),
        };
        Ok(Term::Class(self.in_any_case(class)))
    }

    fn in_any_case(&self, mut class: ClassUnicode) -> ClassUnicode {
        if self.flags.ignores_case {
            class.case_fold_simple();
        }
        class
    }

    fn group(&mut self) -> Outcome<Term> {
        let name = if self.reader.eat("?<") {
            Some(self.reader.name()?)
        } else if self.reader.eat("?") {
            let start: String = self.reader.rest().chars().take(2).collect();
            let flags = self.reader.up_to(':').ok().and_then(|letters| self.flags.changed(letters));
            return self.inside(flags.ok_or_else(|| {
                format!(
                    "ECMA-262 has no `(?{start}`; it has `(?:`, `(?i:`, `(?<name>` and look-arounds"
                )
            })?);
        } else {
            None
        };
        self.names.push(name);
        Ok(Term::Group(self.names.len() - 1, Box::new(self.inside(self.flags)?)))
    }

    /// The rest of a group, with its closing parenthesis.
    fn inside(&mut self, flags: Flags) -> Outcome<Term> {
        if self.depth == MAX_NESTING {
            return Err(format!("its groups nest more than {MAX_NESTING} deep"));
        }
        let outer = std::mem::replace(&mut self.flags, flags);
        self.depth += 1;
        let inner = self.alternatives()?;
        (self.flags, self.depth) = (outer, self.depth - 1);
        if self.reader.eat(")") { Ok(inner) } else { Err("a group is not closed".to_owned()) }
    }

    fn back_reference(&mut self) -> Outcome<Term> {
        let known = self.known.unwrap_or_default();
        let groups: Vec<usize> = if self.reader.eat("k<") {
            let name = Some(self.reader.name()?);
            (0..known.len()).filter(|&group| known[group] == name).collect()
        } else {
            let number = self.reader.number().ok_or(r"ECMA-262 has no `\k` without a `<name>`")?;
            Vec::from_iter((number as usize).checked_sub(1).filter(|&group| group < known.len()))
        };
        if groups.is_empty() && self.known.is_some() {
            return Err("a back-reference names no group".to_owned());
        }
        Ok(Term::BackReference { groups, ignores_case: self.flags.ignores_case })
    }

    fn class(&mut self) -> Outcome<Term> {
        let (is_negated, mut ranges) = (self.reader.eat("^"), Vec::new());
        let mut add = |class: ClassUnicode| ranges.extend_from_slice(class.ranges());
        while !self.reader.eat("]") {
            let first = self.class_atom()?;
            let is_range = !self.reader.rest().starts_with("-]") && self.reader.eat("-");
            match (first, is_range.then(|| self.class_atom()).transpose()?) {
                (Atom::Point(start), Some(Atom::Point(end))) if start > end => {
                    return Err("a range in a class runs backwards".to_owned());
                }
                (Atom::Point(start), Some(Atom::Point(end))) => add(classes::range(start, end)),
                (first, Some(second)) => {
                    [first, Atom::Point('-'.into()), second]
                        .into_iter()
                        .for_each(|atom| add(atom.into_class()));
                }
                (only, None) => add(only.into_class()),
            }
        }
        let class = self.in_any_case(ClassUnicode::new(ranges));
        Ok(Term::Class(if is_negated { classes::negated(class) } else { class }))
    }

    fn class_atom(&mut self) -> Outcome<Atom> {
        match self.reader.next().map_err(|_| "a class is not closed")? {
            '\\' if self.reader.eat("b") => Ok(Atom::Point(8)),
            '\\' => self.reader.escape(self.flags.ignores_case),
            other => Ok(Atom::Point(other.into())),
        }
    }
}

impl Parsed {
    /// Whether ECMA-262 takes it. A schema's own patterns are let off these two rules.
    pub(super) fn is_standard(&self) -> bool {
        !self.has_leading_flags && self.names_in(&self.term).is_some()
    }

    /// The names of a term's groups, unless two of one name could match together.
    fn names_in(&self, term: &Term) -> Option<HashSet<&str>> {
        let own =
            if let Term::Group(index, _) = term { self.names[*index].as_deref() } else { None };
        let mut names = HashSet::from_iter(own);
        for part in term.parts() {
            for name in self.names_in(part)? {
                if !names.insert(name) && !matches!(term, Term::Alternatives(_)) {
                    return None;
                }
            }
        }
        Some(names)
    }
}
