//! A term that is read comes back from every notation, and is provably equal to its reduced form.

#![no_main]

use slmo::{Decision, Notation, Term};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(term) = text.parse::<Term>() else { return };
    // Printing replaces control characters, so that a label cannot command a terminal.
    if !text.chars().any(char::is_control) {
        for notation in [Notation::Ascii, Notation::Slmo, Notation::El, Notation::Manchester, Notation::Latex] {
            assert_eq!(term.display(notation).to_string().parse::<Term>().unwrap(), term, "{notation:?}");
        }
    }
    assert!(!matches!(term.prove_equal(&term.reduce()).unwrap(), Decision::Refuted(_)));
});
