//! The parts of OWL 2 EL beyond plain EL: in the reasoner, in unification and in saved files.

use serde_json::json;
use slmo::{Notation, Term};

use super::ontologies::{functional, hierarchy};
use super::support::{minimal, put, slmo};

fn classified(axioms: &str) -> Vec<String> {
    hierarchy(&functional(axioms))
}

#[test]
fn a_range_holds_of_the_filler_and_not_of_its_class() {
    let axioms = "ObjectPropertyRange(:s :R) SubObjectPropertyOf(:r :s) SubClassOf(:A ObjectSomeValuesFrom(:r :B))
        SubClassOf(ObjectSomeValuesFrom(:r ObjectIntersectionOf(:B :R)) :C)";
    assert_eq!(classified(axioms), ["A < C"]);
    assert_eq!(minimal("vars X\nrange r <= R\nr(X) <= r(R & B)"), ["X := B"]);
}

#[test]
fn a_range_that_only_a_chain_would_need_is_counted() {
    let skipped = |range| {
        let axioms = format!("SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) ObjectPropertyRange(:t :R) {range}");
        slmo(&["inspect", "-", "--json"], functional(&axioms)).json()["skipped"].clone()
    };
    assert_eq!(skipped(""), json!({"range of a property chain": 1}));
    assert_eq!(skipped("ObjectPropertyRange(:s :S) SubClassOf(:S :R)"), json!({}));
}

#[test]
fn loops_give_links_and_ranges() {
    let axioms = "ReflexiveObjectProperty(:near) SubClassOf(ObjectSomeValuesFrom(:near :A) :Near) SubClassOf(:A ObjectHasSelf(:r))
        SubObjectPropertyOf(:r :s) SubClassOf(ObjectHasSelf(:s) :Loops) ObjectPropertyRange(:r :R)
        SubClassOf(:Chain ObjectSomeValuesFrom(:r :Chain))";
    assert_eq!(classified(axioms), ["A < Loops", "A < Near", "A < R"]);
    assert_eq!(minimal("vars X\nA & X <= r(A)\nr Self & B <= X"), ["X := r Self"]);
}

#[test]
fn an_individual_is_one_element() {
    // If A has a member, i is a B. That says nothing of C.
    let axioms = "SubClassOf(:A ObjectSomeValuesFrom(:r ObjectIntersectionOf(ObjectOneOf(:i) :B))) SubClassOf(:A :C)
        SubClassOf(:C ObjectHasValue(:s :i)) SubClassOf(ObjectSomeValuesFrom(:s :B) :D)";
    assert_eq!(classified(axioms), ["A < C", "A < D"]);
    let asserted = "ObjectPropertyRange(:r :B) ObjectPropertyAssertion(:r :j :k) SameIndividual(:i :k)
        SubClassOf(:C ObjectHasValue(:s :i)) SubClassOf(ObjectSomeValuesFrom(:s :B) :D)";
    assert_eq!(classified(asserted), ["C < D"]);
    assert_eq!(classified("Declaration(Class(:A)) SameIndividual(:i :j) DifferentIndividuals(:i :j)"), ["A < Nothing"]);
}

#[test]
fn a_long_enumeration_in_a_disjointness_is_left_out_and_not_refused() {
    let members: String = (0..3_000).map(|number| format!(":i{number} ")).collect();
    let text = functional(&format!("DisjointClasses(:A :B ObjectOneOf({members})) SubClassOf(:A :B)"));
    assert_eq!(hierarchy(&text), ["A < Nothing"]);
    assert_eq!(slmo(&["inspect", "-", "--json"], text).json()["skipped"], json!({"DisjointClasses": 1}));
}

#[test]
fn the_top_property_reaches_all_and_the_bottom_one_nothing() {
    let axioms =
        "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(ObjectSomeValuesFrom(owl:topObjectProperty :B) :C)
        Declaration(Class(:Other)) SubClassOf(:E ObjectSomeValuesFrom(owl:bottomObjectProperty owl:Thing))";
    assert_eq!(classified(axioms), ["A < C", "B < C", "E < Nothing"]);
}

#[test]
fn literals_are_compared_by_value() {
    let axioms = r#"EquivalentClasses(:A DataHasValue(:p "+02"^^xsd:int)) EquivalentClasses(:B DataHasValue(:p "2.0"^^xsd:decimal))
        SubClassOf(:Text DataHasValue(:p "2")) SubClassOf(:Minus DataHasValue(:p "-2"^^xsd:integer)) SubDataPropertyOf(:p :q)
        SubClassOf(DataSomeValuesFrom(:q xsd:nonNegativeInteger) :Count) DataPropertyRange(:q xsd:decimal)"#;
    assert_eq!(classified(axioms), ["A < B", "A < Count", "B < A", "B < Count", "Text < Nothing"]);
}

#[test]
fn values_hold_individuals_data_and_loops_and_are_saved() {
    let folder = tempfile::tempdir().unwrap();
    let axioms = r#"EquivalentClasses(:A ObjectIntersectionOf(:B ObjectHasValue(:at :isle) DataHasValue(:masts "2"^^xsd:int)
        ObjectHasSelf(:tows) DataSomeValuesFrom(:name xsd:string))) AnnotationAssertion(rdfs:label :isle "the isle")"#;
    let ontology = put(&folder, "boats.ofn", functional(axioms));
    let ask = |more: &[&str]| slmo(&[&["unify", "--ontology", &ontology, "--goal", "A = B & X"], more].concat(), "");
    let value = r#"X := tows Self & at({'the isle'}) & masts("2"^^xsd:integer) & name(xsd:string)"#;
    assert!(ask(&["--vars", "X"]).stdout.contains(value), "{}", ask(&["--vars", "X"]).stdout);
    let saved = |ending| format!("{}/saved.{ending}", folder.path().display());
    assert_eq!(["ofn", "obo"].map(|ending| ask(&["--vars", "X", "--save", &saved(ending)]).code), [0, 2]);
    assert_eq!([ask(&[]).code, ask(&["--ontology", &saved("ofn")]).code], [1, 0]);
    assert_eq!(
        slmo(&["unify", "--ontology", &ontology, "--goal", "A <= (masts value 2) and (at value isle)"], "").code,
        0
    );
}

#[test]
fn the_new_atoms_are_read_back_in_every_notation() {
    let term: Term =
        r#"r({'an isle'} & <http://e.org/s> Self) & p("a \" b"@en) & q("2"^^xsd:integer)"#.parse().unwrap();
    for notation in [Notation::Ascii, Notation::El, Notation::Manchester, Notation::Latex] {
        assert_eq!(term.display(notation).to_string().parse::<Term>().unwrap(), term, "{notation:?}");
    }
}

#[test]
fn unification_says_where_it_reads_an_individual_as_a_class() {
    let left_out = |goal| slmo(&["unify", "--goal", goal, "--json"], "").json()["left_out"].as_array().unwrap().len();
    assert_eq!(["r({i}) <= r(A)", "r({i} & A) & s({i}) <= s(A)"].map(left_out), [0, 1]);
    let ranged = slmo(&["unify", "-", "--json"], "range r <= A\nr({i}) & s({i}) <= s(A)").json();
    assert_eq!(ranged["left_out"], json!([{"kind": "range, used in part", "place": "<stdin>:1"}]));
    let trivial =
        functional("SubObjectPropertyOf(:r owl:topObjectProperty) SubClassOf(:A ObjectSomeValuesFrom(:r :B))");
    assert_eq!(
        slmo(&["unify", "--ontology", "-", "--goal", "A <= B", "--json"], trivial).json()["left_out"],
        json!([])
    );
}

#[test]
fn every_command_takes_the_whole_profile() {
    let folder = tempfile::tempdir().unwrap();
    let axioms = r#"ObjectPropertyRange(:r :R) ReflexiveObjectProperty(:near) ClassAssertion(:R :i) DataPropertyRange(:p xsd:int)
        EquivalentClasses(:A ObjectIntersectionOf(:P ObjectHasValue(:r :i) DataHasValue(:p "2"^^xsd:int) ObjectHasSelf(:s)))
        EquivalentClasses(:B ObjectIntersectionOf(:Q ObjectHasValue(:r :i) DataHasValue(:p "2"^^xsd:int) ObjectHasSelf(:s)))
        EquivalentClasses(:C ObjectSomeValuesFrom(:r :P)) EquivalentClasses(:D ObjectSomeValuesFrom(:r ObjectIntersectionOf(:P :R)))
        EquivalentClasses(:One ObjectOneOf(:i)) SubClassOf(ObjectSomeValuesFrom(owl:topObjectProperty :P) :E)"#;
    let ontology = put(&folder, "all.ofn", functional(axioms));
    let theory = put(&folder, "all.slmo", "import \"all.ofn\"\nrange s <= E\nvars X\nC = r(X) & r(R)");
    let ranged = put(&folder, "ranged.slmo", "import \"all.ofn\"\nvars R\nC = r(R)");
    let run = |words: &[&str]| slmo(words, "").code;
    for format in ["table", "json", "tsv", "sssom", "html"] {
        assert_eq!(run(&["scan", &ontology, "--format", format]), 0, "{format}");
    }
    let findings = slmo(&["scan", &ontology, "--json", "--names", "labels"], "").json()["findings"].clone();
    let has = |unifier| findings.as_array().unwrap().iter().any(|finding| finding["unifier"] == unifier);
    assert!(has(json!({})) && (has(json!({"P": "Q"})) || has(json!({"Q": "P"}))), "{findings}");
    for (words, code) in [
        (&["inspect", &ontology][..], 0),
        (&["scan", &theory], 0),
        (&["scan", &ontology, &ontology], 0),
        (&["why", &theory, "C = D"], 0),
        (&["unify", &theory, "--expand", "--trace", "--stats"], 0),
        (&["unify", &theory, "--set", "local"], 0),
        (&["unify", &ranged], 0),
        (&["verify", &theory, "X := P"], 0),
        (&["compare", &theory, "X := P", "X := P & R"], 0),
        (&["generalize", &theory, "--from", "X := P"], 0),
        (&["draw", "unifier", &theory, "X := P & r({i}) & s Self"], 0),
        (&["translate", "r({i} & s Self) & p(\"2\"^^xsd:int)", "--to", "slmo", "--paper"], 0),
        (&["prove", "r({i} & s Self) <= r(s Self)"], 0),
        (&["flatten", &theory], 2),
        (&["export", &theory, "--format", "tptp"], 2),
        (&["export", &theory, "--format", "dimacs"], 2),
    ] {
        assert_eq!(run(words), code, "{words:?}");
    }
}
