//! Each syntax by its specification, and as other tools write it.

use serde_json::json;
use slmo::{ErrorKind, Ontology};

use super::ontologies::{functional, hierarchy};
use super::random::Random;
use super::support::{put, slmo};

const NAMESPACES: &str = r#"xmlns:owl="http://www.w3.org/2002/07/owl#" xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xml:base="http://e.org/o""#;

fn turtle(triples: &str) -> String {
    format!(
        "@prefix : <http://e.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n{triples}"
    )
}

fn error_line(text: &str) -> usize {
    Ontology::parse(text).err().unwrap().place().unwrap().line
}

/// The hierarchy of A, whose clauses are given, beside `D = G & r(F)`.
fn beside_a_definition(clauses: &str) -> Vec<String> {
    let text = format!(
        "[Term]\nid: T:D\nintersection_of: T:G\nintersection_of: r T:F\n[Term]\nid: T:A\nis_a: T:G\n{clauses}\n"
    );
    hierarchy(&text).into_iter().filter(|pair| pair.starts_with("T_A") && pair != "T_A < T_G").collect()
}

#[test]
fn obo_qualifiers_decide_what_a_relationship_says() {
    for (qualifiers, is_existential) in [
        ("", true),
        (r#"{minCardinality="1"}"#, true),
        ("{cardinality=3} ! three", true),
        (r#"{all_some="true", all_only="true"}"#, true),
        (r#"{note="a, cardinality=0 }"}"#, true),
        (r#"{note="} \" {", maxCardinality="0"}"#, false),
        (r#"{maxCardinality="2"}"#, false),
        (r#"{all_only="true"}"#, false),
    ] {
        assert_eq!(
            !beside_a_definition(&format!("relationship: r T:F {qualifiers}")).is_empty(),
            is_existential,
            "{qualifiers}"
        );
    }
    assert_eq!(error_line("[Term]\nid: T:1\nrelationship: r T:2 {cardinality=\"0\""), 3);
}

#[test]
fn obo_frames_with_one_id_are_one_frame() {
    assert!(beside_a_definition("relationship: r T:F\n[Term]\nid: T:D\nintersection_of: T:More").is_empty());
}

#[test]
fn obo_typedefs_decide_what_a_relation_is() {
    assert_eq!(beside_a_definition("relationship: RO:1 T:F\n[Typedef]\nid: r\nxref: OLD:r\nxref: RO:1"), ["T_A < T_D"]);
    assert!(
        beside_a_definition("relationship: r T:E\n[Term]\nid: T:E\nis_a: T:F\n[Typedef]\nid: r\nis_class_level: true")
            .is_empty()
    );
    let general = "relationship: s T:F\ndisjoint_from: T:G {gci_relation=\"r\", gci_filler=\"T:F\"}";
    assert!(beside_a_definition(general).is_empty());
    assert_eq!(beside_a_definition(&general.replacen(" s ", " r ", 1)), ["T_A < Nothing"]);
}

#[test]
fn iris_that_look_alike_stay_apart() {
    let text = functional("SubClassOf(:A <http://e.org/caf\u{e9}>) SubClassOf(<http://e.org/cafe\u{301}> :B)");
    assert!(!hierarchy(&text).contains(&"A < B".to_owned()));
    let follows = |goal| slmo(&["unify", "--ontology", "-", "--goal", goal], &text).code == 0;
    assert_eq!(["<http://e.org/cafe\u{301}> <= B", "<http://e.org/caf\u{e9}> <= B"].map(follows), [true, false]);
}

#[test]
fn rdf_is_read_in_the_forms_of_owl_1_and_2() {
    let text = turtle(
        ":Both a rdfs:Class ; owl:intersectionOf (:P :Q) . :A rdfs:subClassOf :P, :Q .
         [] a owl:AllDisjointClasses ; owl:members (:P :R :S) . :E rdfs:subClassOf :P, :S .
         [] a owl:Axiom ; owl:annotatedSource :F ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :G .",
    );
    assert_eq!(hierarchy(&text), ["A < Both", "A < P", "A < Q", "Both < P", "Both < Q", "E < Nothing", "F < G"]);
}

#[test]
fn rdf_that_is_no_owl_is_counted() {
    let text = turtle(
        ":A rdfs:subClassOf [ owl:onProperty :r ], _:x . _:x owl:onProperty :r ; owl:someValuesFrom _:x . :A owl:subClassof :B .",
    );
    let skipped = json!(Ontology::parse(&text).unwrap().skipped());
    assert_eq!(skipped, json!({"RDF that is not OWL": 1, "SubClassOf": 2}));
}

#[test]
fn shared_blank_nodes_and_entities_cannot_explode() {
    let levels: String = (0..40).map(|at| format!("_:b{at} owl:intersectionOf (_:b{0} _:b{0}) .\n", at + 1)).collect();
    let entities: String = (0..40).map(|at| format!("<!ENTITY e{} '&e{at};&e{at};'>", at + 1)).collect();
    for text in [
        turtle(&format!(":A rdfs:subClassOf _:b0 . {levels}")),
        format!("<!DOCTYPE x [<!ENTITY e0 'a'>{entities}]><rdf:RDF {NAMESPACES}/>"),
    ] {
        assert_eq!(Ontology::parse(&text).err().unwrap().kind(), ErrorKind::Limit);
    }
}

#[test]
fn rdf_xml_warns_of_names_that_are_only_invalid() {
    let text = format!(
        "<!DOCTYPE rdf:RDF [<!ENTITY o 'http://e.org/o#'>]>\n<rdf:RDF {NAMESPACES}>
        <owl:Class rdf:ID='1st'><rdfs:subClassOf rdf:nodeID='_:n'/><rdfs:seeAlso rdf:resource='a b'/></owl:Class>
        <owl:Class rdf:nodeID='_:n'><owl:intersectionOf rdf:parseType='Collection'><owl:Class rdf:about='&o;P'/></owl:intersectionOf></owl:Class>
        </rdf:RDF>"
    );
    assert_eq!(hierarchy(&text), ["1st < P"]);
    assert_eq!(Ontology::parse(&text).unwrap().warnings().len(), 4);
    assert_eq!(error_line(&text.replace("&o;", "&missing;")), 5);
}

#[test]
fn owl_xml_resolves_its_base_and_entities() {
    let text = r##"<!DOCTYPE Ontology [<!ENTITY b "http://e.org/base#">]>
        <Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="http://e.org/base" ontologyIRI="http://e.org/other">
        <SubClassOf><Class IRI="#A"/><Class IRI="#B"/></SubClassOf><SubClassOf><Class IRI="&b;B"/><Class IRI="C"/></SubClassOf></Ontology>"##;
    assert_eq!(hierarchy(text), ["A < C", "A < B", "B < C"]);
}

#[test]
fn manchester_has_that_thing_and_general_axioms() {
    let text = "Prefix: : <http://e.org/>\nOntology:\nClass: D EquivalentTo: G that r some Thing and p value 2
        Class: A SubClassOf: Annotations: rdfs:comment \"so\", rdfs:comment \"and so\" G, r min 2 B, p value \"2\"^^xsd:int
        Class: r some B SubClassOf: E\nObjectProperty: r Characteristics: Transitive Range: not F";
    assert_eq!(hierarchy(text), ["A < D", "A < E", "A < G", "D < G"]);
    assert_eq!(error_line(&text.replace("min 2", "min two")), 4);
}

#[test]
fn what_is_not_declared_is_told_by_its_use() {
    let manchester = "Ontology: <http://e.org/o>\nClass: A SubClassOf: r some Self\nClass: B EquivalentTo: r some A";
    assert_eq!(hierarchy(manchester), ["A < B"]);
    let rdf = ":A rdfs:subClassOf [ owl:oneOf (:i) ] . :i :r :j . [ owl:onProperty :r ; owl:hasValue :j ] rdfs:subClassOf :B .";
    assert_eq!(hierarchy(&turtle(rdf)), ["A < B"]);
    let late =
        "SubClassOf(:A DataSomeValuesFrom(:p :T)) Declaration(Datatype(:T)) SubClassOf(DataSomeValuesFrom(:p :T) :B)";
    assert_eq!(hierarchy(&functional(late)), ["A < B"]);
}

#[test]
fn obo_graphs_has_edges_definitions_and_property_axioms() {
    let graph = json!({"graphs": [{
        "nodes": [{"id": "T:A", "lbl": "first", "type": "CLASS"}, {"id": "R:1", "type": "PROPERTY"}],
        "edges": [
            {"sub": "T:A", "pred": "is_a", "obj": "T:G"},
            {"sub": "T:A", "pred": "R:1", "obj": "T:E"},
            {"sub": "R:1", "pred": "subPropertyOf", "obj": "R:2"},
        ],
        "logicalDefinitionAxioms": [
            {"definedClassId": "T:D", "genusIds": ["T:G"], "restrictions": [{"propertyId": "R:2", "fillerId": "T:F"}]},
            {"definedClassId": "T:Part", "genusIds": ["T:G"], "restrictions": [null]},
        ],
        "domainRangeAxioms": [{"predicateId": "R:1", "rangeClassIds": ["T:F"]}],
    }]});
    let text = format!("{graph:#}");
    assert_eq!(hierarchy(&text), ["T_A < T_D", "T_A < T_G", "T_D < T_G", "T_Part < T_G"]);
    assert_eq!(slmo(&["why", "-", "first <= T:D"], &text).code, 0);
    assert_eq!(error_line(&text.replace("\"obj\": \"T:G\"", "\"obj\": T:G")), 19);
    assert!(Ontology::parse(&text[..text.len() - 9]).err().unwrap().message().contains("cut short"));
}

#[test]
fn rf2_takes_the_latest_active_rows_and_the_descriptions() {
    let axioms = "id\teffectiveTime\tactive\tmoduleId\trefsetId\treferencedComponentId\towlExpression\r\n\
        a\t20210101\t1\t1\t2\t11\tSubClassOf(:11 :12)\r\n\
        a\t20200101\t1\t1\t2\t11\tSubClassOf(:11 :13)\r\n\
        b\t20200101\t1\t1\t2\t12\tSubClassOf(:12 :14)\r\n\
        b\t20210101\t0\t1\t2\t12\tSubClassOf(:12 :14)\r\n";
    assert_eq!(hierarchy(axioms), ["11 < 12"]);
    assert_eq!(error_line(&axioms.replace(":11 :12)", ":11 :12")), 2);
    let folder = tempfile::tempdir().unwrap();
    let inner = folder.path().join("Snapshot/Terminology");
    std::fs::create_dir_all(&inner).unwrap();
    put(&inner, "sct2_sRefset_OWLExpressionSnapshot_INT_20210101.txt", axioms);
    let descriptions = "id\teffectiveTime\tactive\tmoduleId\tconceptId\tlanguageCode\ttypeId\tterm\tcaseSignificanceId\r\n\
        7\t20210101\t1\t1\t11\ten\t900000000000003001\tOar (object)\t9\r\n";
    put(&inner, "sct2_Description_Snapshot-en_INT_20210101.txt", descriptions);
    assert!(slmo(&["classify", folder.path().to_str().unwrap()], "").stdout.contains("'Oar (object)' <= 12"));
}

#[test]
fn a_damaged_file_is_read_or_refused_with_no_panic() {
    const PIECES: [&str; 16] = ["(", ")", "\"", "{", "}", "<", ">", "\\", "\n", "\t", ":", "é", "[", ",", "&", "0"];
    let mut texts: Vec<String> = ["ofn", "owx", "rdf", "ttl", "omn", "obo", "krss"]
        .map(|syntax| std::fs::read_to_string(format!("tests/data/pets.{syntax}")).unwrap())
        .into();
    texts.push(
        r#"{"graphs": [{"nodes": [{"id": "T:1"}], "edges": [{"sub": "T:1", "pred": "is_a", "obj": "T:2"}]}]}"#.into(),
    );
    texts.push(
        "id\teffectiveTime\tactive\towlExpression\na\t1\t1\tSubClassOf(:1 DataHasValue(:2 \"3\"^^xsd:int))\n".into(),
    );
    let (mut random, mut refused) = (Random(1), 0);
    for round in 0..3_000 {
        let mut text = texts[round % texts.len()].clone();
        for _ in 0..=random.below(3) {
            let start = text.floor_char_boundary(random.below(text.len()));
            let end = text.ceil_char_boundary(start + random.below(3) * random.below(8));
            text.replace_range(start..end, PIECES[random.below(PIECES.len())]);
        }
        match Ontology::parse(&text) {
            Ok(ontology) => assert_eq!(ontology.classify().count(), ontology.summary().classes, "{text}"),
            Err(error) => {
                assert_ne!(error.kind(), ErrorKind::Internal, "{text}");
                refused += 1;
            }
        }
    }
    assert!((1_000..2_900).contains(&refused), "{refused}");
}
