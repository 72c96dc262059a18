//! Files as people save them, and files past the limits.

use std::io::Write;

use super::support::{put, slmo};

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The same text in other encodings and layouts. It must fit Windows-1252.
pub fn as_saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect();
    vec![
        ("plain", text.into()),
        ("byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16 LE", utf16(u16::to_le_bytes)),
        ("UTF-16 BE", utf16(u16::to_be_bytes)),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(text).0.into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("decomposed accent", text.replace('é', "e\u{301}").into()),
        ("no final newline", text.trim_end().into()),
        ("gzip", gzipped(text.as_bytes())),
    ]
}

#[test]
fn a_theory_gives_one_answer_however_it_was_saved() {
    let text = "vars X\nr(X) & 'café au lait' = 'café au lait' & r(A & é)\n";
    let typed = [
        text.replace(" & ", "\t&\u{a0}"),
        text.replace("'café au lait'", "‘café au lait’"),
        text.replace("vars", "VARS"),
    ];
    for (variant, bytes) in as_saved(text).into_iter().chain(typed.map(|text| ("typed", text.into()))) {
        assert_eq!(slmo(&["unify", "-", "--json"], bytes).json()["unifiers"][0]["X"], "A & é", "{variant}");
    }
}

#[test]
fn a_wrong_or_enormous_file_is_named_for_what_it_is() {
    let nested = |open: &str, depth| format!("{}A{}", open.repeat(depth), ")".repeat(depth));
    let cases: [(&str, Vec<u8>, &str); 8] = [
        ("unify", Vec::new(), "no goal"),
        ("unify", format!("X = {}", nested("r(", 100_000)).into(), "nested at most"),
        ("unify", b"format-version: 1.4\n[Term]\nid: A:1\n".into(), "an ontology in OBO, not a theory"),
        ("inspect", format!("(implies B {})", nested("(some r ", 100_000)).into(), "nested at most"),
        ("inspect", b"<!DOCTYPE html><html>Not Found</html>".into(), "a web page"),
        ("inspect", b"\x89PNG\r\n".into(), "a PNG picture"),
        ("inspect", gzipped(b"(implies A B)\n")[..20].into(), "cut short"),
        ("inspect", gzipped(&[b' '; 1 << 20]).repeat(70), "unpacks to more than"),
    ];
    for (command, bytes, message) in cases {
        let output = slmo(&[command, "-"], bytes);
        assert!(output.code == 2 && output.stderr.contains(message), "{message}: {}", output.stderr);
    }
}

#[test]
fn terms_at_the_nesting_limit_go_through_every_step() {
    let deep = |core: &str| format!("{}{core}{}", "r(B & ".repeat(4_990), ")".repeat(4_990));
    let theory = format!("vars X, Y\n{} = {}\nY = {}\n", deep("X"), deep("A"), deep("X"));
    for arguments in
        [&["unify", "-", "--expand"][..], &["unify", "-", "--to", "manchester"], &["export", "-", "--format", "tptp"]]
    {
        assert_eq!(slmo(arguments, &theory).code, 0);
    }
    assert_eq!(slmo(&["reduce", "-", "--json"], deep("A")).json()["depth"], 4_990);
    assert_eq!(slmo(&["prove", "-", "--json"], format!("{0} = {0} & 1", deep("A"))).json()["holds"], true);
}

#[test]
fn imports_are_relative_and_may_not_be_circular() {
    let folder = tempfile::tempdir().unwrap();
    put(&folder, "terms.krss", "(define-concept D (some r A))");
    put(&folder, "base.slmo", "import \"terms.krss\"\nvars X");
    let main = put(&folder, "main.slmo", "import \"base.slmo\"\nD = r(X)");
    assert_eq!(slmo(&["unify", &main, "--json"], "").json()["unifiers"][0]["X"], "A");
    put(&folder, "base.slmo", "import \"main.slmo\"");
    assert!(slmo(&["unify", &main], "").stderr.contains("the imports are circular"));
}
