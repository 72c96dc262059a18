//! Any text is refused, or solved with every unifier passing its verification.

#![no_main]

use std::time::Duration;

use slmo::{ErrorKind, Options, Request, Theory};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // An import would read whatever file the fuzzer happens to name.
    if !text.to_lowercase().contains("import")
        && let Ok(theory) = text.parse::<Theory>()
        && let Err(error) = theory.unify(&Options::new(Request::First(3)).with_timeout(Duration::from_millis(100)))
    {
        assert_ne!(error.kind(), ErrorKind::Internal, "{error}");
    }
});
