//! Round trips through every notation, and errors with their places.

use proptest::prelude::*;
use slmo::{Notation, Term, Theory};

use super::support::{seeded, slmo, term};

const NOTATIONS: [Notation; 5] = [Notation::Ascii, Notation::Slmo, Notation::El, Notation::Manchester, Notation::Latex];
const ODD_NAMES: &[&str] = &[
    "A",
    "1",
    "Größe",
    "CL:0000540",
    "<http://e.org/a#b%20c>",
    "'two words'",
    r"'it\'s'",
    "'and'",
    "'Thing'",
    "'1'",
    "a-b",
    "vars",
    "_1",
    "'a#b $ {c} ~ ^ \\\\'",
    "名前",
    "''",
];

fn survives(term: &Term) -> Result<(), TestCaseError> {
    for notation in NOTATIONS {
        let printed = term.display(notation).to_string();
        prop_assert_eq!(
            &printed.parse::<Term>().map_err(|error| TestCaseError::fail(error.to_string()))?,
            term,
            "{}",
            printed
        );
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn printed_terms_are_read_back(text in term(ODD_NAMES, 3, 3)) {
        survives(&text.parse().unwrap())?;
    }

    #[test]
    fn any_label_is_read_back(label in "\\PC{0,8}") {
        let quoted = format!("'{}'", label.replace('\\', "\\\\").replace('\'', "\\'"));
        survives(&format!("{quoted}({quoted} & A)").parse().unwrap())?;
    }

    #[test]
    fn scrambled_input_is_read_or_refused_with_a_message(
        pieces in proptest::collection::vec(proptest::sample::select(&["vars ", "define ", "X", "r(", ")", " & ", " = ", "\n", "∃", ".", "'", "<", "#", " some ", "1", "é"][..]), 0..12)
    ) {
        if let Err(error) = pieces.concat().parse::<Theory>() {
            prop_assert!(error.place().is_some(), "{error}");
        }
    }
}

#[test]
fn an_error_names_its_place_and_what_was_expected() {
    let cases = [
        ("vars X\nr(X = A\n", (2, 5), "expected `&`, or `)`"),
        ("A = B or C", (1, 7), "which EL does not have"),
        ("define A = r(B)\ndefine B = s(A)", (1, 1), "A -> B -> A"),
        ("define A = B\ndefine A = C", (2, 8), "second definition"),
        ("vars X\naxiom X <= A", (2, 1), "cannot have variables"),
        ("A = B\nrestrict A depth 1", (2, 10), "A is not a variable"),
        ("vars X, Y\nrestrict X avoids Y", (2, 19), "Y is a variable"),
        ("vars X\nrestrict X to r(A)", (2, 15), "with no term around it"),
        ("vars X\nrestrict X depth two", (2, 18), "expected a depth"),
        ("vars X\nrestrict X", (2, 11), "`avoids`, `to` or `depth`"),
        ("set local\nset minimal", (2, 1), "the set is `local` already"),
        ("set all", (1, 5), "one of `minimal`, `local`"),
        ("\nimport \"absent.slmo\"", (2, 1), "cannot import absent.slmo"),
        ("import \"https://example.org/a.owl\"", (1, 1), "never uses the network"),
    ];
    for (text, place, message) in cases {
        let error = text.parse::<Theory>().err().unwrap();
        assert_eq!(error.place().map(|place| (place.line, place.column)), Some(place), "{error}");
        assert!(error.message().contains(message), "{error}");
    }
}

#[test]
fn a_translated_theory_keeps_its_comments_and_comes_back() {
    let text = "# first\nvars X\n\ndefine D <= A & r(1)  # second\nrole r o s <= r\nr(X & D) != A\nexpect unifiable\n";
    for notation in ["slmo", "el", "manchester", "latex"] {
        let there = slmo(&["translate", "--theory", "-", "--to", notation], text).stdout;
        assert_eq!(slmo(&["translate", "--theory", "-", "--to", "ascii"], there).stdout, text);
    }
}

#[test]
fn restrictions_sets_and_expected_unifiers_are_translated() {
    let text = "vars X\nrestrict X avoids A, r\nrestrict X to p, {a}\nrestrict X depth 1\nset local\n\
        X <= p(p) & r(A)\nexpect unifier X := r(A) & _1, _1 := p(p)\n";
    for notation in ["slmo", "el", "manchester", "latex"] {
        let there = slmo(&["translate", "--theory", "-", "--to", notation], text).stdout;
        assert_eq!(slmo(&["translate", "--theory", "-", "--to", "ascii"], there).stdout, text);
    }
    let (respelt, _) = slmo::Legend::respell_theory("text", text, Notation::Ascii).unwrap();
    assert!(respelt.starts_with("vars x\nrestrict x avoids b, f2\nrestrict x to a, f1, {a}\n"), "{respelt}");
    assert!(respelt.ends_with("expect unifier x := f2(b) & _1, _1 := f1(a)\n"), "{respelt}");
}

#[test]
fn a_goal_may_start_with_a_later_keyword() {
    for word in ["restrict", "set", "setting"] {
        let text = format!("{word} <= A\n{word} (A) = B\n{word} Self <= A\n{word} value a <= A\n{word} some A = B");
        assert_eq!(text.parse::<Theory>().unwrap().goals(slmo::Naming::Ids).len(), 5);
    }
    assert!("vars value\nrestrict value depth 0".parse::<Theory>().is_ok());
}
