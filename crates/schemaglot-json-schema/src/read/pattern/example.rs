//! Random strings that a pattern is likely to match.

use fastrand::Rng;
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};

const MAX_BYTES: usize = 1 << 16;
const MAX_PARTS: usize = 1 << 21;
const MAX_EXTRA_ROUNDS: u32 = 3;

pub(super) fn example(hir: &Hir, random: Rng) -> String {
    let mut writer = Writer { random, text: String::new(), parts: 0 };
    writer.write(hir);
    writer.text
}

struct Writer {
    random: Rng,
    text: String,
    parts: usize,
}

impl Writer {
    /// Counts may ask for far more than an example has space for, even of parts that write nothing.
    fn is_full(&self) -> bool {
        self.text.len() > MAX_BYTES || self.parts > MAX_PARTS
    }

    fn write(&mut self, hir: &Hir) {
        self.parts += 1;
        match hir.kind() {
            _ if self.is_full() => {}
            HirKind::Empty | HirKind::Look(_) | HirKind::Class(Class::Bytes(_)) => {}
            HirKind::Literal(literal) => self.text += &String::from_utf8_lossy(&literal.0),
            HirKind::Class(Class::Unicode(class)) => {
                self.text.extend(character(class, &mut self.random))
            }
            HirKind::Repetition(repetition) => {
                let extra =
                    if self.random.u8(..8) == 0 { 4 * MAX_EXTRA_ROUNDS } else { MAX_EXTRA_ROUNDS };
                let most =
                    repetition.max.unwrap_or(u32::MAX).min(repetition.min.saturating_add(extra));
                for _ in 0..self.random.u32(repetition.min..=most) {
                    self.write(&repetition.sub);
                    if self.is_full() {
                        break;
                    }
                }
            }
            HirKind::Capture(capture) => self.write(&capture.sub),
            HirKind::Concat(all) => all.iter().for_each(|part| self.write(part)),
            HirKind::Alternation(all) => {
                let chosen = self.random.u32(..all.len() as u32);
                self.write(&all[chosen as usize]);
            }
        }
    }
}

/// Mostly a letter or a digit, if the class has one.
fn character(class: &ClassUnicode, random: &mut Rng) -> Option<char> {
    let has = |character: &char| {
        class
            .ranges()
            .iter()
            .take_while(|range| range.start() <= *character)
            .any(|range| *character <= range.end())
    };
    let usual = (0..16)
        .map(|round| if round < 12 { random.alphanumeric() } else { random.char('!'..='~') })
        .find(has);
    usual.or_else(|| (' '..='~').find(has)).or_else(|| Some(class.ranges().first()?.start()))
}
