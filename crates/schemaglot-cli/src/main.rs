//! The `schemaglot` command.

fn main() -> std::process::ExitCode {
    schemaglot_cli::main()
}
