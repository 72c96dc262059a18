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
pub fn hierarchy(text: &str) -> Vec<String> {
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

#[test]
fn a_catalog_is_followed_and_a_guess_is_checked() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(folder.path().join("copies/deep")).unwrap();
    let named = |iri: &str, axioms: &str| functional(&format!("<{iri}> {axioms}"));
    let main = put(&folder, "main.ofn", functional("Import(<http://e.org/v1/top.owl>) SubClassOf(:A :B)"));
    put(&folder, "top.owl", named("http://elsewhere.org/top.owl", "SubClassOf(:B :Wrong)"));
    put(&folder, "copies/deep/top.owl", named("http://e.org/v1/top.owl", "SubClassOf(:B :Right)"));
    let above = || slmo(&["classify", &main], "");
    assert!(!above().stdout.contains("Wrong") && above().stderr.contains("was not taken"));
    put(&folder, "copies/next.xml", r#"<catalog><uri name="http://e.org/v1/top.owl" uri="deep/top.owl"/></catalog>"#);
    for entry in [
        r#"<group xml:base="copies/"><uri xml:base="deep/" name="http://e.org/v1/top.owl" uri="top.owl"/></group>"#,
        r#"<rewriteURI uriStartString="http://e.org/" rewritePrefix="no/"/><rewriteURI uriStartString="http://e.org/v1/" rewritePrefix="copies/deep/"/>"#,
        r#"<nextCatalog catalog="catalog-v001.xml"/><nextCatalog catalog="copies/next.xml"/>"#,
    ] {
        put(&folder, "catalog-v001.xml", format!("<catalog>{entry}</catalog>"));
        assert!(above().stdout.contains("A <= B & Right"), "{entry}");
    }
}

#[test]
fn a_verdict_names_what_is_missing_and_can_bear_on_it() {
    let text = functional(
        "Import(<http://e.org/absent>)\nSubClassOf(:A :B)\nSubClassOf(:B ObjectUnionOf(:C :D))\n\
         SubClassOf(:D ObjectAllValuesFrom(:r :E))\nSubClassOf(:Far ObjectUnionOf(:C :D))\nSymmetricObjectProperty(:s)",
    );
    let ask = |goal, flags: &[&str]| slmo(&[&["unify", "--ontology", "-", "--goal", goal], flags].concat(), &text);
    let answer = ask("A <= C", &["--json"]).json();
    assert_eq!(answer["missing_imports"], json!(["http://e.org/absent"]));
    assert_eq!(
        answer["left_out"],
        json!([7, 8].map(|line| json!({"kind": "SubClassOf", "place": format!("<stdin>:{line}")})))
    );
    assert_eq!(ask("C <= A", &["--json"]).json()["left_out"], json!([]));
    let text = ask("C <= A", &[]).stdout;
    assert!(text.contains("None of them can bear") && text.contains("http://e.org/absent"), "{text}");
}

#[test]
fn obo_is_saved_with_ids_that_other_tools_read_alike() {
    let folder = tempfile::tempdir().unwrap();
    let text =
        "[Term]\nid: T:1\nintersection_of: T:2\nintersection_of: part_of Taxon_Union:3\n[Typedef]\nid: part_of\n";
    let (ontology, saved) = (put(&folder, "t.obo", text), format!("{}/saved.obo", folder.path().display()));
    let question = ["--vars", "X", "--goal", "T:1 = T:2 & X"];
    slmo(&[&["unify", "--ontology", &ontology, "--save", &saved], &question[..]].concat(), "");
    let written = std::fs::read_to_string(&saved).unwrap();
    assert!(
        written.contains("intersection_of: http://purl.obolibrary.org/obo/TEMP#part_of Taxon_Union:3"),
        "{written}"
    );
    assert!(written.contains("intersection_of: http://www.w3.org/2002/07/owl#Thing"), "{written}");
    // This is how the first release saved the same unifier.
    let first = "format-version: 1.4\n\n[Term]\nid: http://example.org/slmo#X\nname: X\nintersection_of: owl:Thing\n\
        intersection_of: part:of Taxon:Union_3\n\n[Typedef]\nid: part:of\n";
    for saved in [saved, put(&folder, "first.obo", first)] {
        for [one, other] in [[&ontology, &saved], [&saved, &ontology]] {
            assert_eq!(
                slmo(&["unify", "--ontology", one, "--ontology", other, "--goal", question[3]], "").code,
                0,
                "{one}"
            );
        }
    }
}

#[test]
fn a_value_may_not_empty_a_class_outside_the_module_of_the_goals() {
    let folder = tempfile::tempdir().unwrap();
    let text = "Prefix(:=<urn:x#>) Ontology(EquivalentClasses(:D ObjectIntersectionOf(:X :B)) DisjointClasses(:A :B))";
    let file = put(&folder, "classes.ofn", text);
    let loaded = Ontology::load(&file).unwrap();
    for builder in [TheoryBuilder::new().with_ontology(&file), TheoryBuilder::new().with_background(loaded)] {
        let theory = builder.with_text("question", "vars X\nX <= A").build().unwrap();
        assert_eq!(theory.unify(&Options::default()).unwrap().status, Status::NotUnifiable);
    }
}
