//! Stable error codes, and the macro that ties each one to its message and explanation.

use crate::Setting;

/// An error with a stable kebab-case code.
pub trait Coded: std::error::Error + Send + Sync + 'static {
    /// The code, such as `missing-field`. It never changes between releases.
    fn code(&self) -> &'static str;

    /// The settings that its message may name.
    fn settings(&self) -> &'static [Setting] {
        &[]
    }
}

/// An entry in the catalogue of error codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code {
    name: &'static str,
    explanation: &'static str,
}

impl Code {
    /// Pairs a code with its explanation, in Markdown.
    pub const fn new(name: &'static str, explanation: &'static str) -> Self {
        Self { name, explanation }
    }

    /// The code itself.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// What the error means and how to fix it, in Markdown.
    pub fn explanation(&self) -> String {
        let lines = self.explanation.lines().map(|line| line.strip_prefix(' ').unwrap_or(line));
        lines.collect::<Vec<_>>().join("\n")
    }
}

/// Defines a `thiserror` enum whose variants have codes.
///
/// The enum implements [`Coded`] and gets a `CODES` catalogue. A variant's documentation is its
/// explanation there, so rustdoc, `schemaglot explain` and the error reference share one text.
/// The calling crate must depend on `thiserror`. A message that names a [`Setting`] has a placeholder
/// for it, such as `{limit}`, and `#[settings(limit = MaxDepth)]` after its `#[error]`.
///
/// ```
/// use schemaglot_value::{Coded, coded_errors};
///
/// coded_errors! {
///     /// What can go wrong.
///     pub enum Error {
///         /// A name is used but never defined.
///         #[code = "unknown-name"]
///         #[error("nothing is named {0}")]
///         UnknownName(String),
///     }
/// }
///
/// assert_eq!(Error::UnknownName("x".into()).code(), "unknown-name");
/// assert_eq!(Error::CODES[0].explanation(), "A name is used but never defined.");
/// ```
#[macro_export]
macro_rules! coded_errors {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $name:ident {$(
            $(#[doc = $doc:literal])+
            #[code = $code:literal]
            #[error($($message:tt)*)]
            $(#[settings($($placeholder:ident = $setting:ident),+)])?
            $variant:ident $(($($tuple:tt)*))? $({$($fields:tt)*})?,
        )*}
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Debug, PartialEq, Eq, ::thiserror::Error)]
        #[non_exhaustive]
        $visibility enum $name {$(
            $(#[doc = $doc])+
            #[doc = concat!("\nCode: `", $code, "`")]
            #[error($($message)* $($(, $placeholder = $crate::Setting::$setting)+)?)]
            // Named fields may grow. The second attribute only ties the first to their presence.
            $(#[non_exhaustive] #[cfg_attr(any(), doc = stringify!($($fields)*))])?
            $variant $(($($tuple)*))? $({$($fields)*})?,
        )*}

        impl $name {
            /// Every code of this type, with its explanation.
            pub const CODES: &'static [$crate::Code] =
                &[$($crate::Code::new($code, concat!($($doc, "\n"),+))),*];
        }

        impl $crate::Coded for $name {
            fn code(&self) -> &'static str {
                match self {
                    $(Self::$variant { .. } => $code,)*
                }
            }

            fn settings(&self) -> &'static [$crate::Setting] {
                match self {
                    $(Self::$variant { .. } => &[$($($crate::Setting::$setting),+)?],)*
                }
            }
        }
    };
}
