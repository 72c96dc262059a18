//! The `slmo` command line.

fn main() -> std::process::ExitCode {
    slmo::cli::main()
}
