//! Reading, reasoning over and writing ontologies.

use serde_json::json;
use slmo::{Ontology, Options, Primitives, Request, Status, TheoryBuilder};

use super::inputs::as_saved;
use super::support::{put, slmo, sorted};

const SYNTAXES: [&str; 7] = ["ofn", "owx", "rdf", "ttl", "omn", "obo", "krss"];
const QUESTION: &str = "'café cat owner' = Owner & owns(X)";

pub fn functional(axioms: &str) -> String {
    format!(
        "Prefix(:=<http://e.org/>)\nPrefix(owl:=<http://www.w3.org/2002/07/owl#>)\nPrefix(rdfs:=<http://www.w3.org/2000/01/rdf-schema#>)\nOntology(\n{axioms}\n)\n"
    )
}

/// Each class with those above it, by local names.
fn hierarchy(text: &str) -> Vec<String> {
    let local = |iri: &str| iri.rsplit(['/', '#']).next().unwrap().to_owned();
    let ontology = Ontology::parse(text).unwrap();
    let pairs = ontology.classify().flat_map(|(class, above)| {
        above.into_iter().filter(move |other| *other != class).map(move |other| (class, other))
    });
    pairs.map(|(class, other)| format!("{} < {}", local(class), local(other))).collect()
}

#[test]
fn every_syntax_gives_the_same_answer_however_it_was_saved() {
    for syntax in SYNTAXES {
        for (variant, bytes) in as_saved(&std::fs::read_to_string(format!("tests/data/pets.{syntax}")).unwrap()) {
            let answer = slmo(
                &["unify", "--ontology", "-", "--vars", "X", "--goal", QUESTION, "--json", "--names", "labels"],
                bytes,
            )
            .json();
            assert_eq!(answer["unifiers"], json!([{"X": "Cat"}]), "{syntax}, {variant}");
            assert_eq!(answer["skipped"].as_object().unwrap().values().collect::<Vec<_>>(), [1], "{syntax}");
        }
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for syntax in ["ofn", "owx", "rdf", "ttl", "krss"] {
        let bytes = std::fs::read(format!("tests/data/pets.{syntax}")).unwrap();
        let output = slmo(&["inspect", "-"], &bytes[..bytes.len() - 25]);
        assert!(output.code == 2 && output.stderr.contains("cut short"), "{syntax}: {}", output.stderr);
    }
}

#[test]
fn a_saved_unifier_makes_the_goal_follow() {
    let folder = tempfile::tempdir().unwrap();
    let pairs = SYNTAXES.map(|syntax| (syntax, if syntax == "krss" { "krss" } else { "ofn" }));
    for (syntax, format) in pairs.into_iter().chain([("obo", "obo"), ("ofn", "krss"), ("ofn", "slmo")]) {
        let (ontology, saved) =
            (format!("tests/data/pets.{syntax}"), format!("{}/{syntax}.{format}", folder.path().display()));
        assert_eq!(
            slmo(&["unify", "--ontology", &ontology, "--vars", "X", "--goal", QUESTION, "--save", &saved], "").code,
            0
        );
        let follows = |import: &str| slmo(&["unify", "-", "--ontology", &ontology, "--goal", QUESTION], import).code;
        assert_eq!((follows(""), follows(&format!("import \"{saved}\""))), (1, 0), "{syntax} as {format}");
    }
}

#[test]
fn the_reasoner_uses_every_kind_of_axiom_and_no_more() {
    let text = functional(
        "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:B ObjectSomeValuesFrom(:s :C)) SubClassOf(:C ObjectSomeValuesFrom(:s :D))
         TransitiveObjectProperty(:s) SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) SubObjectPropertyOf(:t :u)
         SubClassOf(ObjectSomeValuesFrom(:u :D) :Chain) ObjectPropertyDomain(:r :Domain) SubClassOf(ObjectSomeValuesFrom(:s :B) :Never)
         DisjointClasses(:C :D) SubClassOf(:Empty ObjectSomeValuesFrom(:r ObjectIntersectionOf(:C :D)))",
    );
    assert_eq!(hierarchy(&text), ["A < Chain", "A < Domain", "Empty < Nothing"]);
}

#[test]
fn obo_keeps_general_and_embedded_axioms_beside_a_broken_annotation() {
    let text = "format-version: 1.2\nowl-axioms: Ontology(\\nSubClassOf(<http://purl.obolibrary.org/obo/X_4> <http://purl.obolibrary.org/obo/X_5>)\\n)\n\
        [Term]\nid: X:1\ndef: \"never closed\nis_a: X:2 {gci_relation=\"part_of\", gci_filler=\"X:3\"}\n\
        [Term]\nid: X:4\nis_a: X:1\nrelationship: part_of X:3\n";
    assert_eq!(hierarchy(text), ["X_4 < X_1", "X_4 < X_2", "X_4 < X_5"]);
    assert_eq!(Ontology::parse(text).unwrap().warnings().len(), 1);
    assert_eq!(Ontology::parse("[Term]\nid: X:1\nis_a:\n").err().unwrap().place().unwrap().line, 3);
}

#[test]
fn rdf_may_leave_classes_undeclared() {
    let text =
        "@prefix : <http://e.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n:A owl:equivalentClass :B .";
    assert_eq!(hierarchy(text), ["A < B", "B < A"]);
}

#[test]
fn imports_resolve_through_the_catalog_or_are_reported() {
    let folder = tempfile::tempdir().unwrap();
    let main = put(&folder, "main.ofn", functional("Import(<http://e.org/upper>) SubClassOf(:A :B)"));
    put(&folder, "other-name.ofn", functional("SubClassOf(:B :C)"));
    let ask = || slmo(&["unify", "--ontology", &main, "--goal", "A <= C"], "");
    assert!(ask().code == 1 && ask().stderr.contains("http://e.org/upper"));
    put(&folder, "catalog-v001.xml", r#"<catalog><uri name="http://e.org/upper" uri="other-name.ofn"/></catalog>"#);
    assert_eq!(ask().code, 0);
}

#[test]
fn an_ambiguous_name_is_an_error_and_an_unknown_one_a_warning() {
    let text = functional("SubClassOf(:Heart <http://f.org/Heart>) SubClassOf(:Kidney :Organ)");
    let ask = |goal| slmo(&["unify", "--ontology", "-", "--goal", goal], &text).stderr;
    assert!(ask("Heart <= Organ").contains("write one of <http://e.org/Heart>, <http://f.org/Heart>"));
    assert!(ask("Kidny <= Organ").contains("did you mean Kidney?"));
}

#[test]
fn goals_and_variables_may_come_from_files() {
    let folder = tempfile::tempdir().unwrap();
    let builder = TheoryBuilder::new()
        .with_ontology(put(
            &folder,
            "background.krss",
            "(define-primitive-concept Fracture Injury) (define-primitive-concept Injury Any)",
        ))
        .with_positive_goals(put(&folder, "positive.krss", "(implies (and Fracture Mild) (some site Bone))"))
        .with_negative_goals(put(&folder, "negative.krss", "(implies Mild (some site Any))"))
        .with_thing_alias("Any");
    let answer = |builder: TheoryBuilder| builder.build().unwrap().unify(&Options::new(Request::All)).unwrap();
    let listed = answer(builder.clone().with_variables_file(put(&folder, "variables.txt", "Fracture\nMild\n")));
    assert_eq!(sorted(&listed), ["Fracture := Injury & site(Bone), Mild := 1"]);
    assert_eq!(
        sorted(&answer(builder.clone().with_varying_primitives(Primitives::WithSuperclass))),
        ["Fracture := Injury & site(Bone)"]
    );
    assert_eq!(answer(builder).status, Status::NotUnifiable);
}

#[test]
fn a_class_of_the_ontology_can_be_the_variable() {
    let goal = "'kidney injury' = 'kidney trauma'";
    let answer = slmo(
        &[
            "unify",
            "--ontology",
            "theories/clinic.obo",
            "--vars",
            "trauma",
            "--goal",
            goal,
            "--json",
            "--names",
            "labels",
        ],
        "",
    );
    assert_eq!(answer.json()["unifiers"], json!([{"trauma": "injury"}]));
}
