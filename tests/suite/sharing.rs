//! A theory over a loaded ontology answers as one that reads the file itself.

use std::sync::Arc;

use serde_json::json;
use slmo::{
    Naming, Notation, Ontology, Options, Primitives, ReportFormat, Request, ScanOptions, Theory, TheoryBuilder,
};

use super::random::Random;
use super::support::{put, slmo, sorted};

const CLINIC: &str = "theories/clinic.obo";

fn both(ontology: &Arc<Ontology>, file: &str, builder: &TheoryBuilder) -> [Theory; 2] {
    [builder.clone().with_background(ontology.clone()), builder.clone().with_ontology(file)]
        .map(|own| own.build().unwrap())
}

fn assert_alike([shared, own]: &[Theory; 2], question: &str) {
    let options = Options::new(Request::First(30)).with_naming(Naming::Labels);
    let [one, other] = [shared, own].map(|theory| theory.unify(&options).unwrap());
    assert_eq!((one.status, one.complete, one.among), (other.status, other.complete, other.among), "{question}");
    assert_eq!(sorted(&one).len(), sorted(&other).len(), "{question}");
    for unifier in &one.unifiers {
        let [one, other] =
            [shared, own].map(|theory| json!(theory.verify(unifier, &options).unwrap())["verdict"].clone());
        assert!(one == other && one != "fails", "{question}: {unifier}");
    }
    assert_eq!(shared.left_out(), own.left_out(), "{question}");
    assert_eq!(shared.warnings(), own.warnings(), "{question}");
}

#[test]
fn random_questions_have_the_same_answers() {
    let ontology = Arc::new(Ontology::load(CLINIC).unwrap());
    let classes =
        ["carditis", "myocarditis", "'liver trauma'", "'liver injury'", "disorder", "heart", "tissue", "Novel"];
    let shapes = [
        "vars X\n$ = X & located_in($)",
        "vars X, Y\n$ <= X & located_in(Y)\nX & Y <= $",
        "vars X\ninflammation & located_in(X) <= $",
        "vars X\n$ <= X\n$ !<= X",
        "vars trauma\n$ = $",
        "vars X\ndefine Mine = $ & part_of($)\nMine <= X & part_of(1)\nX <= $",
        "vars X\naxiom $ <= $\n$ <= X\nX <= $",
        "vars X\nrole located_in <= near\n$ = $ & near(X)",
    ];
    for seed in 0..120 {
        let mut random = Random(seed);
        let pieces = shapes[seed as usize % shapes.len()].split_inclusive('$');
        let question: String = pieces.map(|piece| piece.replace('$', classes[random.below(classes.len())])).collect();
        assert_alike(&both(&ontology, CLINIC, &TheoryBuilder::new().with_text("question", &question)), &question);
    }
    let varying = TheoryBuilder::new()
        .with_text("", "'liver trauma' = 'liver injury'")
        .with_varying_primitives(Primitives::WithSuperclass);
    assert_alike(&both(&ontology, CLINIC, &varying), "with varying primitives");
}

#[test]
fn other_questions_see_the_axioms_outside_the_module() {
    let ontology = Arc::new(Ontology::load(CLINIC).unwrap());
    let [mut shared, mut own] = both(&ontology, CLINIC, &TheoryBuilder::new().with_text("", "vars X\nheart <= X"));
    let options = Options::default().with_naming(Naming::Labels);
    let [one, other] = [&mut shared, &mut own].map(|theory| {
        let because = theory.why("myocarditis <= disorder & located_in(tissue)", &options).unwrap().unwrap();
        let common = theory.lcs(&["hepatitis", "nephritis"].map(|name| name.parse().unwrap()), None, &options).unwrap();
        assert_eq!(theory.why("heart <= Herat", &options).unwrap(), None);
        (json!(because), common, theory.warnings().to_vec())
    });
    assert_eq!(one, other);
    assert_eq!((one.1.term.to_string(), one.2.len()), ("inflammation & 'located in'(organ)".to_owned(), 1));
    // The names that one theory brings stay its own.
    assert_eq!(ontology.summary().classes, Ontology::load(CLINIC).unwrap().summary().classes);
}

#[test]
fn individuals_and_new_literals_keep_their_consequences() {
    let folder = tempfile::tempdir().unwrap();
    let axioms =
        "ClassAssertion(:Ship :a) ClassAssertion(:Wreck :a) SubClassOf(DataSomeValuesFrom(:masts xsd:integer) :Ship)";
    let file = put(&folder, "ships.ofn", format!("Prefix(:=<http://example.org/>) Ontology({axioms})"));
    let ontology = Arc::new(Ontology::load(&file).unwrap());
    let builder = TheoryBuilder::new().with_text("", "vars X\nmasts value 3 <= X\nX <= Ship");
    let mut theories = both(&ontology, &file, &builder);
    assert_alike(&theories, "a new literal");
    assert_eq!(theories[0].unify(&Options::default()).unwrap().unifiers.len(), 1);
    assert!(theories[0].why("Keel <= owl:topObjectProperty(Ship & Wreck)", &Options::default()).unwrap().is_some());
}

#[test]
fn a_report_is_that_of_the_command() {
    let ontology = Ontology::load(CLINIC).unwrap();
    let scan = ontology.scan(&ScanOptions::new(3)).unwrap();
    for (format, name) in [(ReportFormat::Html, "html"), (ReportFormat::Tsv, "tsv"), (ReportFormat::Table, "table")] {
        let report = scan.report(&ontology, format, Notation::Ascii, Naming::Labels).unwrap();
        assert_eq!(report, slmo(&["scan", CLINIC, "--top", "3", "--format", name], "").stdout);
    }
    assert_eq!(json!(scan.findings), slmo(&["scan", CLINIC, "--top", "3", "--json"], "").json()["findings"]);
}
