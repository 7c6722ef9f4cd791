//! Names that depend on neither the order of a schema nor its unrelated parts.
//!
//! Everything that needs a name makes a [`Wish`]. Wishes are granted together, by rank and never by
//! position, and only a clash makes one fall back to a longer name.

pub(crate) mod homes;
pub(crate) mod labels;
pub(crate) mod words;

use std::collections::HashSet;

/// No type can have these names. Generated code gives way to any other, by spelling out its own paths.
pub(crate) const RESERVED: [&str; 5] = ["Err", "None", "Ok", "Self", "Some"];

/// The names that something could have.
#[derive(Clone, Default)]
pub(crate) struct Wish {
    /// The best comes first. There is at least one.
    pub(crate) names: Vec<String>,
    /// In a clash, the lower rank keeps the name.
    pub(crate) rank: usize,
    /// What tells it from the others. It settles a clash of equal ranks.
    pub(crate) identity: String,
}

impl Wish {
    /// For a key or a listed value. The plainer of two spellings has the lower rank.
    pub(crate) fn for_text(text: &str, names: Vec<String>) -> Self {
        let weight = |character: char| match character {
            'a'..='z' | '0'..='9' => 0,
            'A'..='Z' => 1,
            '_' => 2,
            _ => 4,
        };
        Self { names, rank: text.chars().map(weight).sum(), identity: text.to_owned() }
    }
}

/// A distinct name for each wish, in their order. None is among the `reserved`.
pub(crate) fn grant(wishes: &[Wish], reserved: &[&str]) -> Vec<String> {
    let mut order: Vec<usize> = (0..wishes.len()).collect();
    order.sort_by_key(|&index| (wishes[index].rank, &wishes[index].identity));
    let mut taken: HashSet<String> = reserved.iter().map(|&name| name.to_owned()).collect();
    let mut granted = vec![String::new(); wishes.len()];
    // Round by round, so that no one's second choice takes another's first.
    let rounds = wishes.iter().map(|wish| wish.names.len()).max().unwrap_or(0);
    for round in 0..rounds {
        order.retain(|&index| match wishes[index].names.get(round) {
            Some(name) if taken.insert(name.clone()) => {
                granted[index].clone_from(name);
                false
            }
            _ => true,
        });
    }
    for index in order {
        let Wish { names, identity, .. } = &wishes[index];
        let mut mark = fingerprint(identity.bytes());
        granted[index] = loop {
            let name = with_mark(&names[0], mark);
            if taken.insert(name.clone()) {
                break name;
            }
            mark = fingerprint(
                mark.to_le_bytes().into_iter().chain((taken.len() as u64).to_le_bytes()),
            );
        };
    }
    granted
}

/// FNV-1a, which unlike the standard library's hash is the same in every release.
pub(super) fn fingerprint(bytes: impl Iterator<Item = u8>) -> u64 {
    bytes.fold(0xCBF2_9CE4_8422_2325, |sum, byte| {
        (sum ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3)
    })
}

/// The last resort: a name with digits that come from what it names.
fn with_mark(name: &str, mark: u64) -> String {
    let is_field = name.starts_with(|first: char| first.is_ascii_lowercase());
    format!(
        "{}{}{:05}",
        name.trim_end_matches('_'),
        if is_field { "_x" } else { "X" },
        mark % 100_000
    )
}

#[test]
fn a_clash_is_settled_the_same_way_in_any_order() {
    let named = |texts: &[&str]| {
        let wishes: Vec<Wish> =
            texts.iter().map(|text| Wish::for_text(text, words::camel_names(text))).collect();
        grant(&wishes, &[])
    };
    assert_eq!(
        named(&["a-b", "aB", "A_B", "a_b"]),
        ["AMinusB", "Ab", "AUnderscoreBUpper", "AUnderscoreB"]
    );
    assert_eq!(
        named(&["a_b", "A_B", "aB", "a-b"]),
        ["AUnderscoreB", "AUnderscoreBUpper", "Ab", "AMinusB"]
    );
}
