//! What can go wrong before a dialect is chosen.

use crate::ir::coded_errors;
use crate::value::text::Quoted;

coded_errors! {
    /// Why no dialect could be chosen.
    pub enum LoadError {
        /// No dialect has this id. In the library, each built-in dialect needs its feature.
        #[code = "unknown-dialect"]
        #[error("there is no dialect called {0}")]
        UnknownDialect(Quoted),

        /// Neither the file's name nor its content belongs to a dialect. End the name with `.medea`,
        /// `.teleport.json`, `.telepact.json`, `.telepact.yaml` or `.jtd.json`, or pass `--dialect`.
        #[code = "undetected-dialect"]
        #[error("the dialect cannot be told from the name or the content; name it with {setting}")]
        #[settings(setting = Dialect)]
        UndetectedDialect,
    }
}
