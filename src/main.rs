//! The `slmo` command line.

/// A large problem is millions of small blocks. mimalloc keeps those of one size together.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    slmo::cli::main()
}
