//! No certificate is accepted as a refutation of a problem that has a unifier.
//!
//! The input makes two problems that differ in one statement. A certificate of the first is checked against the second,
//! as it is and after some changes to its numbers and lines.

#![no_main]

use std::time::Duration;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use slmo::{Certification, Naming, Notation, Options, Request, Status, Theory, Validity};

fn term(input: &mut Unstructured, names: &[&str], depth: usize) -> Result<String> {
    let atom = |input: &mut Unstructured| match input.choose(&["", "r", "s"])? {
        role if depth > 0 && !role.is_empty() => Ok(format!("{role}({})", term(input, names, depth - 1)?)),
        _ => input.choose(names).map(ToString::to_string),
    };
    Ok((0..input.int_in_range(1..=3)?).map(|_| atom(input)).collect::<Result<Vec<_>>>()?.join(" & "))
}

fn statement(input: &mut Unstructured) -> Result<String> {
    let (open, ground) = (&["X", "Y", "Z", "A", "B", "N", "1"][..], &["A", "B", "C", "1", "owl:Nothing"][..]);
    let (start, relation, names) = match input.int_in_range(0..=7)? {
        0 => ("axiom", *input.choose(&["<=", "="])?, ground),
        1 => return Ok(format!("define N {} {}", input.choose(&["<=", "="])?, term(input, open, 1)?)),
        2 => {
            let others =
                ["role r <= s", "transitive r", "role r o s <= s", "range r <= B", "setting hybrid", "r Self <= 1"];
            return input.choose(&others).map(ToString::to_string);
        }
        _ => ("", *input.choose(&["<=", "<=", "=", "!<=", "!="])?, open),
    };
    Ok(format!("{start} {} {relation} {}", term(input, names, 2)?, term(input, names, 2)?))
}

/// Drops, repeats or changes one word.
fn change(input: &mut Unstructured, text: &str) -> Result<String> {
    let mut lines: Vec<Vec<String>> = text.lines().map(|line| line.split(' ').map(str::to_owned).collect()).collect();
    let line = input.choose_index(lines.len())?;
    let (words, number) = (&mut lines[line], input.int_in_range(-20..=20_i32)?.to_string());
    let position = input.choose_index(words.len())?;
    match input.int_in_range(0..=3)? {
        0 => _ = words.remove(position),
        1 => words.insert(position, number),
        2 => {
            words[position] =
                input.choose(&["goal", "ways", "witness", "cycle", "occurs", "meet", "module"])?.to_string()
        }
        _ => words[position] = number,
    }
    Ok(lines.iter().map(|words| words.join(" ") + "\n").collect())
}

fn attempt(input: &mut Unstructured) -> Result<()> {
    let mut lines = vec!["vars X, Y, Z".to_owned(), "r(s(A & B & C & N)) <= 1".to_owned()];
    for _ in 0..input.int_in_range(1..=5)? {
        lines.push(statement(input)?);
    }
    let first = lines.join("\n").parse::<Theory>();
    let position = input.int_in_range(2..=lines.len())?;
    lines.splice(position..lines.len().min(position + 1), [statement(input)?]);
    let (Ok(first), Ok(second)) = (first, lines.join("\n").parse::<Theory>()) else { return Ok(()) };
    let options = Options::new(Request::Decide).with_timeout(Duration::from_millis(200));
    let (Ok(refutation), Ok(witness)) = (first.unify(&options), second.unify(&options)) else { return Ok(()) };
    if witness.status != Status::Unifiable {
        return Ok(());
    }
    assert!(!matches!(second.explain(Notation::Ascii, &options), Ok(Some(_))), "refuted:\n{}", lines.join("\n"));
    let Certification::Certified(mut text) = first.certify(&refutation, &options).unwrap() else { return Ok(()) };
    for _ in 0..8 {
        assert_ne!(
            second.check_certificate(&text, Naming::Ids),
            Validity::NotUnifiable,
            "{}\n{text}",
            lines.join("\n")
        );
        text = change(input, &text)?;
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Bytes that run out make no problem.
    let _ = attempt(&mut Unstructured::new(bytes));
});
