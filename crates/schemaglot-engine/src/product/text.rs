//! A pass over the text that is at hand.

use std::hint::cold_path;

use schemaglot_value::scan::kernel::Kernel;
use schemaglot_value::scan::{KeyDigest, Lookahead, Mark, Tokens, as_text};
use schemaglot_value::{Kind, with_stack};

use super::guide::Guide;
use super::tables::{Answer, Edge, Place, QuestionId, Watch};
use super::{EarlyEnd, Product};
use crate::depths::{Depths, LEVELS_PER_CHECK};
use crate::hashes;
use crate::input::runs::values;
use crate::program::{PlainScalars, Slot};

/// Levels that are this far apart share a guess at their indentation.
const LEVELS: usize = 8;

/// How a pass has ended.
pub(crate) struct Passed {
    /// It succeeds if the value is valid.
    pub(crate) verdict: Result<(), EarlyEnd>,
    /// The end of a valid value, or else about how far the pass has come.
    pub(crate) reached: Mark,
    /// A depth that the value does not go far beyond.
    pub(crate) deepest: usize,
}

/// Checks the array or the object that starts at `text`.
#[inline(always)]
pub(crate) fn pass<K: Kernel>(
    product: &Product,
    slot: Slot,
    text: Lookahead<'_, K>,
    depths: Depths,
) -> Passed {
    let guide = Guide(product);
    let mut pass = Pass {
        guide,
        text,
        depths,
        checkpoint: depths.max.saturating_sub(2).min(depths.start + LEVELS_PER_CHECK),
        deepest: depths.start + LEVELS_PER_CHECK,
        hash: 0,
        hashes: hashes::Stack::default(),
        unescaped: String::new(),
    };
    let verdict = guide.start(slot, |question| match text.view().map(|view| view[0]) {
        Some(b'{') => pass.container(question, Kind::Object, depths.start),
        Some(b'[') => pass.container(question, Kind::Array, depths.start),
        _ => Err(EarlyEnd::Unsure),
    });
    Passed { verdict, reached: pass.text.mark(), deepest: pass.deepest }
}

struct Pass<'p, 't, K> {
    guide: Guide<'p>,
    /// A loop keeps its place in registers, and leaves it here when it calls another or ends.
    text: Lookahead<'t, K>,
    depths: Depths,
    /// The depth at which to look at the stack and at the limit again.
    checkpoint: usize,
    deepest: usize,
    /// That of the last value, if the focus asks for it.
    hash: u64,
    hashes: hashes::Stack,
    unescaped: String,
}

/// The place after a value, and the answer for it.
type Read<'t, K> = Result<(Lookahead<'t, K>, Answer), EarlyEnd>;

/// Makes anything unusual the end of the pass.
#[inline(always)]
fn usual<T>(token: Option<T>) -> Result<T, EarlyEnd> {
    token.ok_or(EarlyEnd::Unsure)
}

impl<'p, 't, K: Kernel> Pass<'p, 't, K> {
    /// Reads the container at `self.text`, which is inside `depth` others.
    #[inline(always)]
    fn container(
        &mut self,
        question: QuestionId,
        kind: Kind,
        depth: usize,
    ) -> Result<Answer, EarlyEnd> {
        if depth >= self.checkpoint {
            return self.past_checkpoint(question, kind, depth);
        }
        let kernel = self.text.kernel();
        if kind == Kind::Array {
            return kernel.call(
                self,
                &mut (),
                (question, depth),
                #[inline(always)]
                |pass, (), (question, depth)| {
                    let place = pass.guide.enter(question, Kind::Array)?;
                    match place.container.focus {
                        Watch::Syntax | Watch::Keys => pass.elements::<false>(place, depth),
                        Watch::Values => pass.elements::<true>(place, depth),
                    }
                },
            );
        }
        kernel.call(
            self,
            &mut (),
            (question, depth),
            #[inline(always)]
            |pass, (), (question, depth)| {
                let place = pass.guide.enter(question, Kind::Object)?;
                match place.container.focus {
                    Watch::Syntax => pass.members::<false, false>(place, depth),
                    Watch::Keys => pass.members::<true, false>(place, depth),
                    Watch::Values => pass.members::<true, true>(place, depth),
                }
            },
        )
    }

    /// Minds the limit, and finds enough stack for the next levels.
    #[cold]
    #[inline(never)]
    fn past_checkpoint(
        &mut self,
        question: QuestionId,
        kind: Kind,
        depth: usize,
    ) -> Result<Answer, EarlyEnd> {
        // A list of scalars is passed with no look at its depth, so the last levels are the walk's.
        let (outer, limit) = (self.checkpoint, self.depths.max.saturating_sub(2));
        if depth >= limit {
            return Err(EarlyEnd::Unsure);
        }
        self.checkpoint = limit.min(depth + LEVELS_PER_CHECK);
        self.deepest = self.deepest.max(self.checkpoint);
        let answer = with_stack(|| self.container(question, kind, depth));
        self.checkpoint = outer;
        answer
    }

    /// `KEYS` and `VALUES` tell which of those it must hash.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn members<const KEYS: bool, const VALUES: bool>(
        &mut self,
        mut place: Place<'p>,
        depth: usize,
    ) -> Result<Answer, EarlyEnd> {
        let (guide, level, keys) = (self.guide, depth % LEVELS, &place.container.keys);
        let (mut seen, mut count) = (0, 0);
        let (mut frame, mut hash) = (self.hashes.open(), hashes::EMPTY_OBJECT);
        let mut text = usual(self.text.word(b"{"))?.space(level + 1);
        let mut has_more = text.word(b"}").is_none();
        while has_more {
            let (after_key, edge, key_hash) = match text.digested_string() {
                Some((after, key, digest)) => {
                    let index = keys.find(key, digest);
                    let edge = guide.member(place, index.unwrap_or(keys.len()), key)?;
                    (after, edge, if KEYS { key_hash::<VALUES>(index, key) } else { 0 })
                }
                None => self.escaped_key::<VALUES>(text, place)?,
            };
            let after_colon = match after_key.word(b":") {
                Some(after) => after,
                None => {
                    cold_path();
                    usual(after_key.space(level + 2).word(b":"))?
                }
            };
            let (after, answer) = self.part::<VALUES>(after_colon.blanks(), edge, depth)?;
            place.state = guide.advance(place, edge, answer)?;
            (seen, count) = (seen | edge.bit, count + 1);
            if KEYS {
                self.hashes.push(&mut frame, key_hash);
            }
            if VALUES {
                hash = hashes::with_member(hash, key_hash, self.hash);
            }
            (text, has_more) = separator(after, level);
        }
        self.text = usual(text.word(b"}"))?;
        if KEYS {
            if !self.hashes.close(frame) {
                return Err(EarlyEnd::Unsure);
            }
            self.hash = hash;
        }
        guide.leave(place.state, seen, count)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn elements<const VALUES: bool>(
        &mut self,
        mut place: Place<'p>,
        depth: usize,
    ) -> Result<Answer, EarlyEnd> {
        let (guide, level, mut count) = (self.guide, depth % LEVELS, 0);
        let (mut frame, mut hash) = (self.hashes.open(), hashes::EMPTY_ARRAY);
        let mut text = usual(self.text.word(b"["))?.space(level + 1);
        let mut has_more = text.word(b"]").is_none();
        while has_more {
            let edge = guide.element(place)?;
            let (after, answer) = self.part::<VALUES>(text, edge, depth)?;
            place.state = guide.advance(place, edge, answer)?;
            count += 1;
            if VALUES {
                hash = hashes::with_element(hash, self.hash);
                if place.container.compares_elements {
                    self.hashes.push(&mut frame, self.hash);
                }
            }
            (text, has_more) = separator(after, level);
        }
        self.text = usual(text.word(b"]"))?;
        if VALUES {
            if !self.hashes.close(frame) {
                return Err(EarlyEnd::Unsure);
            }
            self.hash = hash;
        }
        guide.leave(place.state, 0, count)
    }

    /// Reads an element or a member's value, in a container that is inside `depth` others.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn part<const VALUES: bool>(
        &mut self,
        mut text: Lookahead<'t, K>,
        edge: &Edge,
        depth: usize,
    ) -> Read<'t, K> {
        let level = depth % LEVELS;
        loop {
            // Comparisons rather than a `match`, which would become a jump table and be predicted worse.
            let first = usual(text.view())?[0];
            if first == b'"' {
                return self.string::<VALUES>(text, edge);
            } else if first == b'{' {
                self.text = text;
                let answer = self.container(edge.question, Kind::Object, depth + 1)?;
                return Ok((self.text, answer));
            } else if first == b'[' {
                if !VALUES
                    && edge.plain.elements != PlainScalars::NONE
                    && let Some(after) = values::list(text, &edge.plain, level + 1)
                {
                    return Ok((after, Answer::ALL));
                }
                self.text = text;
                let answer = self.container(edge.question, Kind::Array, depth + 1)?;
                return Ok((self.text, answer));
            } else if first > b'9' {
                let (after, kind) = usual(text.any_word())?;
                return Ok((after, self.word::<VALUES>(kind, first == b't', edge)?));
            } else if first > b' ' {
                if !VALUES && let Some(after) = values::scalar(text, edge.plain.scalars) {
                    return Ok((after, Answer::ALL));
                }
                let after = usual(text.number(|_| true))?;
                if VALUES {
                    self.hash = hashes::number(text.up_to(after));
                }
                return Ok((after, self.guide.number(edge.question, text.up_to(after))?));
            }
            // A value may stand on the line after its key.
            cold_path();
            let after = text.space(level + 2);
            text = usual((after.mark() != text.mark()).then_some(after))?;
        }
    }

    #[inline(always)]
    fn string<const VALUES: bool>(&mut self, text: Lookahead<'t, K>, edge: &Edge) -> Read<'t, K> {
        let is_plain = edge.plain.scalars.has(PlainScalars::STRINGS);
        if is_plain && !VALUES {
            return Ok((usual(text.string())?, Answer::ALL));
        }
        let (after, content, digest) = match text.digested_string() {
            Some(literal) => literal,
            None => unescape(text, &mut self.unescaped)?,
        };
        if VALUES {
            self.hash = hashes::string(content);
        }
        if is_plain {
            return Ok((after, Answer::ALL));
        }
        Ok((after, self.guide.string(edge.question, content, digest)?))
    }

    /// The answer for null or a boolean.
    #[inline(always)]
    fn word<const VALUES: bool>(
        &mut self,
        kind: Kind,
        truth: bool,
        edge: &Edge,
    ) -> Result<Answer, EarlyEnd> {
        if VALUES {
            self.hash = if kind == Kind::Null { hashes::NULL } else { hashes::boolean(truth) };
        }
        match kind {
            _ if edge.plain.scalars.has_kind(kind) => Ok(Answer::ALL),
            Kind::Null => self.guide.null(edge.question),
            _ => self.guide.boolean(edge.question, truth),
        }
    }

    /// The place after a key, its edge and its hash.
    #[cold]
    #[inline(never)]
    fn escaped_key<const VALUES: bool>(
        &mut self,
        text: Lookahead<'t, K>,
        place: Place<'p>,
    ) -> Result<(Lookahead<'t, K>, &'p Edge, u64), EarlyEnd> {
        let (after, key, digest) = unescape(text, &mut self.unescaped)?;
        let keys = &place.container.keys;
        let index = keys.find(key, digest);
        let edge = self.guide.member(place, index.unwrap_or(keys.len()), key)?;
        Ok((after, edge, key_hash::<VALUES>(index, key)))
    }
}

/// Within one object, the index of a known key tells it from the others. Values are compared across
/// objects that may know different keys.
#[inline(always)]
fn key_hash<const VALUES: bool>(index: Option<usize>, key: &[u8]) -> u64 {
    match index {
        Some(index) if !VALUES => index as u64,
        _ => hashes::string(key),
    }
}

/// Passes what follows a part, up to the next one or to the closer, and tells whether it was a comma.
#[inline(always)]
fn separator<K: Kernel>(text: Lookahead<'_, K>, level: usize) -> (Lookahead<'_, K>, bool) {
    if let Some([b',', b' ', b'!'..=u8::MAX, ..]) = text.view()
        && let Some(next) = text.word(b", ")
    {
        return (next, true);
    } else if let Some(next) = text.comma(level + 1) {
        return (next, true);
    }
    let text = text.space(level);
    match text.word(b",") {
        Some(after) => (after.space(level + 1), true),
        None => (text, false),
    }
}

/// As [`Lookahead::digested_string`], for a string that has escapes.
#[cold]
#[inline(never)]
fn unescape<'t, 's, K: Kernel>(
    text: Lookahead<'t, K>,
    scratch: &'s mut String,
) -> Result<(Lookahead<'t, K>, &'s [u8], KeyDigest), EarlyEnd>
where
    't: 's,
{
    usual(text.word(b"\""))?;
    let after = usual(text.kernel().call(
        &mut (),
        &mut (),
        text,
        #[inline(always)]
        |(), (), text| text.string(),
    ))?;
    let content = Tokens::new(usual(as_text(text.up_to(after)))?).string().content(scratch);
    Ok((after, content.as_bytes(), KeyDigest::of(content.as_bytes())))
}
