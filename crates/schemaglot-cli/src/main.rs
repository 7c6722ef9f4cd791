//! The `schemaglot` command.

/// To load a schema is mostly to allocate. This takes its memory in huge pages, and so spares most page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    schemaglot_cli::main()
}
