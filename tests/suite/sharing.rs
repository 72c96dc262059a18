//! A theory over a loaded ontology answers as one that reads the file itself.

use std::sync::Arc;

use serde_json::json;
use slmo::{
    Naming, Notation, Ontology, Options, Primitives, ReportFormat, Request, ScanOptions, Theory, TheoryBuilder,
};

use super::ontologies::functional;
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

/// A term over eight classes and three roles, in which each of `extra` may stand for a class.
fn random_term(random: &mut Random, depth: usize, extra: &[&str]) -> (String, String) {
    let atom = |random: &mut Random| match random.below(if depth == 0 { 2 } else { 4 }) {
        0 if !extra.is_empty() => (extra[random.below(extra.len())].to_owned(), String::new()),
        0 | 1 => [random.below(8)].map(|class| (format!("C{class}"), format!(":C{class}")))[0].clone(),
        _ => {
            let (role, (plain, owl)) = (random.below(3), random_term(random, depth - 1, extra));
            (format!("r{role}({plain})"), format!("ObjectSomeValuesFrom(:r{role} {owl})"))
        }
    };
    let ((one, one_in_owl), (other, other_in_owl)) = (atom(random), atom(random));
    match random.below(2) {
        0 => (one, one_in_owl),
        _ => (format!("{one} & {other}"), format!("ObjectIntersectionOf({one_in_owl} {other_in_owl})")),
    }
}

#[test]
fn a_variable_with_no_lower_bound_has_the_unifiers_of_the_whole_ontology() {
    let (options, mut with_several) = (Options::new(Request::First(200)), 0);
    for seed in 0..400 {
        let random = &mut Random(seed);
        let mut axioms = Vec::from_iter((0..8).map(|class| format!("Declaration(Class(:C{class}))")));
        axioms.extend((0..3).map(|role| format!("Declaration(ObjectProperty(:r{role}))")));
        let mut stated = Vec::new();
        for _ in 0..7 {
            let [(premise, one), (conclusion, other)] = [(); 2].map(|()| random_term(random, 1, &[]));
            let class = random.below(8);
            stated.extend([premise, conclusion]);
            axioms.push(match random.below(14) {
                0 => "TransitiveObjectProperty(:r0)".to_owned(),
                1 => "SubObjectPropertyOf(:r1 :r0)".to_owned(),
                2 => format!("ObjectPropertyRange(:r1 :C{class})"),
                3 => "SubObjectPropertyOf(ObjectPropertyChain(:r1 :r0) :r2)".to_owned(),
                4 => format!("DisjointClasses(:C{class} {one})"),
                5..8 => format!("EquivalentClasses(:C{class} {one})"),
                _ => format!("SubClassOf({one} {other})"),
            });
        }
        let ontology = Arc::new(Ontology::parse(&functional(&axioms.join("\n"))).unwrap());
        for _ in 0..3 {
            let [part, other] = [(); 2].map(|()| random_term(random, 1, &["Y"]).0);
            let (role, right) = (random.below(3), &stated[random.below(stated.len())]);
            let left = match random.below(4) {
                0 => format!("{part} & X"),
                1 => format!("{part} & r{role}(X & {other})"),
                2 => format!("{part} & r{role}(r0(X))"),
                _ => format!("{part} & r{role}(X)"),
            };
            let question = format!("vars X, Y\n{left} <= {right}");
            let builder = TheoryBuilder::new().with_background(ontology.clone()).with_text("", &question);
            let shared = builder.build().unwrap();
            let whole = shared.extended("", "").unwrap();
            let [one, other] = [&shared, &whole].map(|theory| theory.unify(&options).unwrap());
            let case = format!("{question}\n{axioms:#?}");
            assert_eq!((one.status, one.unifiers.len()), (other.status, other.unifiers.len()), "{case}");
            assert_eq!((one.complete, one.among), (other.complete, other.among), "{case}");
            for unifier in one.unifiers.iter().take(3) {
                assert_eq!(json!(whole.verify(unifier, &options).unwrap())["verdict"], "minimal", "{case}: {unifier}");
            }
            with_several += usize::from(one.unifiers.len() > 1);
        }
    }
    assert!(with_several > 100, "{with_several}");
}
