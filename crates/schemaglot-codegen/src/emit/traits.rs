//! Which of the standard traits each item can derive.

use crate::model::{Body, Item, Type};

/// The crates whose small types are known to be `Copy`, `Eq` and `Hash`.
const PLAIN_CRATES: [&str; 4] = ["chrono::", "std::net::", "time::", "uuid::"];

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Traits {
    pub(super) is_copy: bool,
    /// It is also `Hash` then.
    pub(super) is_eq: bool,
}

impl Traits {
    const ALL: Self = Self { is_copy: true, is_eq: true };
    const OWNED: Self = Self { is_copy: false, is_eq: true };

    fn and(self, other: Self) -> Self {
        Self { is_copy: self.is_copy && other.is_copy, is_eq: self.is_eq && other.is_eq }
    }

    pub(super) fn of(of: &Type, items: &[Self]) -> Self {
        match of {
            Type::Given("f32" | "f64") => Self { is_copy: true, is_eq: false },
            Type::Given(name) if name.starts_with(char::is_uppercase) => Self::OWNED,
            Type::Given(_) | Type::Null => Self::ALL,
            Type::Path(path) if PLAIN_CRATES.iter().any(|it| path.starts_with(it)) => Self::ALL,
            Type::Path(_) => Self { is_copy: false, is_eq: false },
            &Type::Item(id) => items[id],
            &Type::Boxed(id) => items[id].and(Self::OWNED),
            Type::Nullable(inner) => Self::of(inner, items),
            Type::List(inner) | Type::Map(inner) | Type::Maybe(_, inner) => {
                Self::of(inner, items).and(Self::OWNED)
            }
            Type::Tuple(all) => all.iter().map(|it| Self::of(it, items)).fold(Self::ALL, Self::and),
        }
    }
}

/// Every item starts with every trait, and loses those that a part lacks until nothing changes.
pub(super) fn of_each(items: &[Item]) -> Vec<Traits> {
    let mut bodies: Vec<Body> = items.iter().map(|item| item.body.clone()).collect();
    let mut traits = vec![Traits::ALL; items.len()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        // Parts tend to come after what has them.
        for (id, body) in bodies.iter_mut().enumerate().rev() {
            let of_part = |(of, is_in_map): (&mut Type, bool)| {
                Traits::of(of, &traits).and(if is_in_map { Traits::OWNED } else { Traits::ALL })
            };
            let found = body.types_mut().into_iter().map(of_part).fold(Traits::ALL, Traits::and);
            has_changed |= std::mem::replace(&mut traits[id], found) != found;
        }
    }
    traits
}
