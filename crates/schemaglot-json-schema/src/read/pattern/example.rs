//! Random strings that a pattern is likely to match.

use fastrand::Rng;
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};

const MAX_BYTES: usize = 1 << 16;
const MAX_EXTRA_ROUNDS: u32 = 3;

pub(super) fn write(hir: &Hir, random: &mut Rng, text: &mut String) {
    match hir.kind() {
        _ if text.len() > MAX_BYTES => {}
        HirKind::Empty | HirKind::Look(_) | HirKind::Class(Class::Bytes(_)) => {}
        HirKind::Literal(literal) => *text += &String::from_utf8_lossy(&literal.0),
        HirKind::Class(Class::Unicode(class)) => text.extend(character(class, random)),
        HirKind::Repetition(it) => {
            let extra = if random.u8(..8) == 0 { 4 * MAX_EXTRA_ROUNDS } else { MAX_EXTRA_ROUNDS };
            let rounds =
                random.u32(it.min..=it.max.unwrap_or(u32::MAX).min(it.min.saturating_add(extra)));
            (0..rounds).for_each(|_| write(&it.sub, random, text));
        }
        HirKind::Capture(it) => write(&it.sub, random, text),
        HirKind::Concat(all) => all.iter().for_each(|it| write(it, random, text)),
        HirKind::Alternation(all) => {
            write(&all[random.u32(..all.len() as u32) as usize], random, text)
        }
    }
}

/// Mostly a letter or a digit, if the class has one.
fn character(class: &ClassUnicode, random: &mut Rng) -> Option<char> {
    let has = |it: &char| {
        class
            .ranges()
            .iter()
            .take_while(|range| range.start() <= *it)
            .any(|range| *it <= range.end())
    };
    let usual = (0..16)
        .map(|round| if round < 12 { random.alphanumeric() } else { random.char('!'..='~') })
        .find(has);
    usual.or_else(|| (' '..='~').find(has)).or_else(|| Some(class.ranges().first()?.start()))
}
