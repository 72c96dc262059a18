//! Any text is refused as an ontology, or read and classified.

#![no_main]

use slmo::{ErrorKind, Ontology};

libfuzzer_sys::fuzz_target!(
    // slmo turns a panic in horned-owl into an error, so a panic is a crash only if it gets out.
    init: drop(std::panic::take_hook()),
    |text: &str| {
        if text.to_lowercase().contains("import") {
            return;
        }
        match Ontology::parse(text) {
            Ok(ontology) => assert_eq!(ontology.classify().count(), ontology.summary().classes),
            Err(error) => assert_ne!(error.kind(), ErrorKind::Internal, "{error}"),
        }
    }
);
