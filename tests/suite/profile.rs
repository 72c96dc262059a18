//! The parts of OWL 2 EL beyond plain EL: in the reasoner, in unification and in saved files.

use std::sync::Arc;

use serde_json::json;
use slmo::{Certification, Notation, Ontology, Options, Request, Status, Term, TheoryBuilder};

use super::ontologies::{functional, hierarchy};
use super::random::Random;
use super::support::{minimal, put, slmo, sorted};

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

fn numbered(stem: &str, count: usize) -> String {
    (0..count).map(|number| format!(":{stem}{number} ")).collect()
}

#[test]
fn long_enumerations_and_lists_of_individuals_are_used_in_full() {
    let members = numbered("i", 3_000);
    let text = functional(&format!(
        "DisjointClasses(:A :B ObjectOneOf({members})) SubClassOf(:A :B) SubClassOf(:C :B) SubClassOf(:C ObjectOneOf(:i7))
         SubClassOf(:Both ObjectOneOf(:i1)) SubClassOf(:Both ObjectOneOf(:i2))"
    ));
    assert_eq!(hierarchy(&text), ["A < Nothing", "C < Nothing"]);
    assert_eq!(slmo(&["inspect", "-", "--json"], text).json()["skipped"], json!({}));
    let different = format!("DifferentIndividuals({members}) SubClassOf(:Both ObjectOneOf(:i1))");
    assert_eq!(classified(&different), [""; 0]);
    assert_eq!(classified(&format!("{different} SubClassOf(:Both ObjectOneOf(:i2999))")), ["Both < Nothing"]);
}

#[test]
fn a_list_of_ten_thousand_disjoint_classes_is_answered() {
    let folder = tempfile::tempdir().unwrap();
    let axioms = format!("DisjointClasses({})\nSubClassOf(:Low :C5)", numbered("C", 10_000));
    let file = put(&folder, "long.ofn", functional(&axioms));
    let why = slmo(&["why", &file, "r(Low & C9999) <= owl:Nothing"], "").stdout;
    assert_eq!(why, format!("holds, by 2 axioms:\n  Low <= C5  # {file}:6\n  C5 & C9999 <= owl:Nothing  # {file}:5\n"));
    assert_eq!(slmo(&["why", &file, "Low & C5 <= owl:Nothing"], "").code, 1);
    let unify = |goal, flags: &[&str]| {
        slmo(&[&["unify", "--ontology", &file, "--vars", "X,Y", "--goal", goal, "--json"], flags].concat(), "").json()
    };
    assert_eq!(unify("Low & X & Y <= C6", &[])["status"], "not-unifiable");
    assert_eq!(unify("Low & r(X & Y) <= r(C6)", &["--count"])["count"], "2");
    // To make a term unsatisfiable, the search would have to try all pairs.
    assert_eq!(unify("Low & X <= owl:Nothing", &[])["reason"], "too-large");
    let export =
        slmo(&["export", "--format", "tptp", "--ontology", &file, "--vars", "X", "--goal", "r(X) <= r(Low)"], "");
    assert!(export.stderr.contains("a disjointness axiom has 10000 members"), "{}", export.stderr);
}

#[test]
fn a_value_for_a_member_of_a_long_list_must_leave_the_others_satisfiable() {
    let ontology = functional(&format!("DisjointClasses({}) SubClassOf(:C1 :A) SubClassOf(:D :B)", numbered("C", 40)));
    let folder = tempfile::tempdir().unwrap();
    let file = put(&folder, "long.ofn", ontology);
    let is_unifiable = |goal| slmo(&["unify", "--ontology", &file, "--vars", "C0", "--goal", goal], "").code == 0;
    assert_eq!(["C0 = A", "C0 = C2", "C0 = B"].map(is_unifiable), [false, false, true]);
}

/// An ontology with one list of 40 disjoint classes, and the same with an axiom for each pair.
fn listed_and_paired(random: &mut Random) -> [String; 2] {
    let mut members = Vec::from_iter((0..38).map(|number| format!(":C{number}")));
    members.extend(["ObjectSomeValuesFrom(:r :A0)", "ObjectIntersectionOf(:A1 :A2)"].map(String::from));
    let members = random.shuffled(members);
    let mut axioms = "SubClassOf(ObjectSomeValuesFrom(:r ObjectIntersectionOf(:A0 :A3)) :A2)".to_owned();
    for _ in 0..5 {
        let [one, other, member] = [(); 3].map(|()| random.below(4));
        axioms += &match random.below(4) {
            0 => format!("SubClassOf(:A{one} :C{member})"),
            1 => format!("SubClassOf(:C{member} :A{one})"),
            2 => format!("SubClassOf(ObjectIntersectionOf(:A{one} :A{other}) :C{member})"),
            _ => format!("SubClassOf(:A{one} ObjectSomeValuesFrom(:r ObjectIntersectionOf(:A{other} :C{member})))"),
        };
    }
    let pairs = (0..40).flat_map(|one| (0..one).map(move |other| (one, other)));
    let pairs = pairs.map(|(one, other)| format!("DisjointClasses({} {})", members[one], members[other]));
    let declared = String::from_iter(members.iter().map(|member| format!("SubClassOf({member} :Listed)")));
    [format!("DisjointClasses({})", members.join(" ")), pairs.collect()]
        .map(|own| functional(&format!("{axioms}{declared}{own}")))
}

#[test]
fn a_long_list_of_disjoint_classes_means_what_its_pairs_do() {
    let shapes = [
        "vars X\n$ & r(X) <= $",
        "vars X, Y\nX & Y <= $ & $",
        "vars X, Y\n$ & X <= $\nr(Y) & $ <= r($) & X",
        "vars X\nX <= $\nX !<= $\n$ !<= X",
        "vars X\n$ & X <= owl:Nothing",
        "vars C0\nC0 <= $\n$ & r(C0) <= $",
        "vars X\n$ & $ <= X\nX & $ <= $",
        "setting hybrid\nvars X\nX <= $ & r(X)",
    ];
    let names = ["A0", "A1", "A2", "A3", "C0", "C1", "C2", "C3", "r(A0)"];
    let (options, mut statuses) = (Options::new(Request::First(12)), Vec::new());
    for seed in 0..48 {
        let random = &mut Random(seed);
        let ontologies = listed_and_paired(random).map(|text| Arc::new(Ontology::parse(&text).unwrap()));
        assert!(ontologies[0].classify().eq(ontologies[1].classify()));
        let mut fill = |shape: &str| {
            String::from_iter(
                shape.split_inclusive('$').map(|piece| piece.replace('$', names[random.below(names.len())])),
            )
        };
        let (question, claim) = (fill(shapes[seed as usize % shapes.len()]), fill("$ & r($ & $) <= owl:Nothing"));
        let [listed, paired] = ontologies.map(|ontology| {
            let shared = TheoryBuilder::new().with_background(ontology).with_text("", &question).build().unwrap();
            let mut theory = if seed % 3 == 0 { shared } else { shared.extended("", "").unwrap() };
            let answer = theory.unify(&options).unwrap();
            let is_certified = matches!(theory.certify(&answer, &options).unwrap(), Certification::Certified(_));
            let values = answer.complete.then(|| sorted(&answer));
            (answer.status, values, is_certified, theory.why(&claim, &options).unwrap().is_some())
        });
        assert_eq!(listed, paired, "{seed}: {question}\n{claim}");
        statuses.push(listed.0);
    }
    assert!(statuses.contains(&Status::Unifiable) && statuses.contains(&Status::NotUnifiable));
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
