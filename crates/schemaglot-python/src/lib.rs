//! The native part of the Python package `schemaglot`: a thin layer on the facade.
//!
//! The package's own Python, in `python/`, has the signatures that users see, and the error classes.

mod batch;
mod copy;
mod errors;
mod files;
mod functions;
mod in_place;
mod incremental;
mod loading;
mod options;
mod place;
mod schema;
mod text;
mod tools;
mod values;

use pyo3::prelude::*;

/// The compiled part of `schemaglot`. Use the names of the package.
#[pymodule(gil_used = true)]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::files::FileErrors;
    #[pymodule_export]
    use crate::incremental::Incremental;
    #[pymodule_export]
    use crate::loading::{compile, load, restore};
    #[pymodule_export]
    use crate::schema::Schema;
    #[pymodule_export]
    use crate::tools::{compare, convert, infer, sample};

    /// Runs the command, and gives its exit status.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
        py.detach(|| schemaglot_cli::run(arguments) as u8)
    }

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::in_place::prepare(module.py())?;
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
