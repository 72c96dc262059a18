//! Finding duplicates, and the reports.

use serde_json::json;
use slmo::{Ontology, ScanOptions};

use super::ontologies::functional;
use super::support::{command, finish, put, slmo};

const CLINIC: &str = "theories/clinic.obo";

fn defined(class: &str, genus: &str, filler: &str) -> String {
    format!("EquivalentClasses(:{class} ObjectIntersectionOf(:{genus} ObjectSomeValuesFrom(:in :{filler})))\n")
}

fn merges_of_the_fillers(axioms: &str) -> usize {
    let text = functional(&format!("{}{}{axioms}", defined("One", "Genus", "P"), defined("Two", "Genus", "Q")));
    let findings = Ontology::parse(&text).unwrap().scan(&ScanOptions::default()).unwrap().findings;
    findings
        .iter()
        .filter(|finding| ["P", "Q"].iter().all(|filler| finding.unifier.to_string().contains(filler)))
        .count()
}

#[test]
fn equivalences_and_parallel_pairs_lead_the_ranking() {
    let scan = slmo(&["scan", CLINIC, "--top", "2", "--json", "--names", "labels"], "").json();
    let field = |key: &str| {
        scan["findings"].as_array().unwrap().iter().map(|finding| finding[key].clone()).collect::<serde_json::Value>()
    };
    assert_eq!(field("kind"), json!(["equivalent", "unifiable"]));
    assert_eq!(field("unifier"), json!([{}, {"trauma": "injury"}]));
    assert_eq!(field("pairs")[1].as_array().unwrap().len(), 3);
}

#[test]
fn variables_are_picked_on_both_sides() {
    let output = slmo(&["scan", "theories/real-man.slmo", "--json"], "");
    assert_eq!(output.json()["findings"][0]["unifier"], json!({"Man": "Human & Male", "Sports_car": "Car & Fast"}));
    assert!(output.stderr.contains("no labels"));
}

#[test]
fn only_a_contradiction_drops_a_proposal() {
    assert_eq!(merges_of_the_fillers(""), 1);
    assert_eq!(merges_of_the_fillers("DisjointClasses(:P :Q)"), 0);
    assert_eq!(merges_of_the_fillers("SubClassOf(:Below :P) DisjointClasses(:Below :Q)"), 0);
    assert_eq!(merges_of_the_fillers("SubClassOf(:P :Bone) SubClassOf(:Q :Muscle)"), 1);
}

#[test]
fn neither_the_order_of_the_file_nor_the_threads_matter() {
    let text = std::fs::read_to_string(CLINIC).unwrap();
    let mut stanzas: Vec<&str> = text.trim_end().split("\n\n").collect();
    stanzas[1..].reverse();
    let run = |text: &str, threads| {
        let mut scan =
            finish(command(&["scan", "-", "--json"]).env("RAYON_NUM_THREADS", threads), text.as_bytes()).json();
        // The axioms are on other lines.
        scan["findings"][0]["justification"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .for_each(|axiom| axiom["place"] = json!(null));
        scan
    };
    assert_eq!(run(&stanzas.join("\n\n"), "1"), run(&text, "4"));
}

#[test]
fn two_files_are_compared_only_with_each_other() {
    let folder = tempfile::tempdir().unwrap();
    let first = put(
        &folder,
        "first.ofn",
        functional(&(defined("A", "G", "P") + &defined("B", "G", "P") + "SubClassOf(:P :Own)")),
    );
    let second = put(&folder, "second.ofn", functional(&(defined("C", "G", "Q") + "SubClassOf(:Q :Other)")));
    let scan = Ontology::load_two(first, second).unwrap().scan(&ScanOptions::default()).unwrap();
    let pairs: Vec<_> = scan
        .findings
        .iter()
        .flat_map(|finding| &finding.pairs)
        .map(|[one, other]| format!("{} {}", &one.iri[13..], &other.iri[13..]))
        .collect();
    assert_eq!(pairs, ["A C", "B C", "P Q"]);
}

#[test]
fn dismissals_outlast_edits_and_a_new_finding_fails_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let (list, text) =
        (folder.path().join("dismissed.slmo").display().to_string(), std::fs::read_to_string(CLINIC).unwrap());
    let gate = |text: &str, more: &[&str]| {
        slmo(&[&["scan", "-", "--dismissed", &list, "--fail-above", "0.3"], more].concat(), text).code
    };
    assert_eq!([gate(&text, &[]), gate(&text, &["--dismiss", "all"]), gate(&text, &[])], [2, 0, 0]);
    let term = |id, name, genus| {
        format!(
            "\n[Term]\nid: CLINIC:{id}\nname: {name}\nintersection_of: CLINIC:{genus}\nintersection_of: located_in CLINIC:0003\n"
        )
    };
    let edited = text.replace("name: hepatitis", "name: Hepatitis")
        + &term("0101", "heart injury", "0011")
        + &term("0102", "heart trauma", "0012");
    assert_eq!(gate(&edited, &[]), 0);
    assert_eq!(gate(&(edited + &term("0103", "heart inflammation", "0010")), &[]), 1);
}

#[test]
fn accepted_definitions_make_the_pairs_equivalent() {
    let folder = tempfile::tempdir().unwrap();
    let edit = folder.path().join("edit.ofn").display().to_string();
    assert_eq!(slmo(&["scan", CLINIC, "--accept", "all", "--output", &edit], "").code, 0);
    let goals = ["--goal", "'liver injury' = 'liver trauma'", "--goal", "myocarditis = 'heart muscle inflammation'"];
    assert_eq!(slmo(&[&["unify", "--ontology", CLINIC, "--ontology", &edit][..], &goals].concat(), "").code, 0);
}

#[test]
fn labels_stay_text_in_every_report() {
    let label = r#"AnnotationAssertion(rdfs:label :One "=1+1 <img src=x> %%title%%") AnnotationAssertion(rdfs:label :P "</td><script>")"#;
    let text = functional(&format!("{}{}{label}", defined("One", "Genus", "P"), defined("Two", "Genus", "Q")));
    let report = |format| slmo(&["scan", "-", "--format", format], &text).stdout;
    let page = report("html");
    assert!(
        page.contains("=1+1 &lt;img src=x&gt; %%title%%")
            && !page.contains("<img")
            && page.matches("<script>").count() == 1
    );
    for table in [report("tsv"), report("sssom")] {
        let rows: Vec<Vec<&str>> =
            table.lines().filter(|line| !line.starts_with('#')).map(|line| line.split('\t').collect()).collect();
        assert!(
            rows.iter().all(|row| row.len() == rows[0].len()) && rows.concat().contains(&"'=1+1 <img src=x> %%title%%")
        );
    }
}

#[test]
fn equivalences_are_justified_grouped_and_gated() {
    let pairs = ["Bone", "Skin"]
        .map(|genus| defined(&format!("{genus}P"), genus, "P") + &defined(&format!("{genus}Q"), genus, "Q"));
    let data = |class| format!("EquivalentClasses(:{class} DataHasValue(:masts \"2\"^^xsd:integer))\n");
    let text =
        functional(&format!("{}EquivalentClasses(:P :Q)\n{}{}{}", pairs[0], data("Ketch"), data("Yawl"), pairs[1]));
    let output = slmo(&["scan", "-", "--equivalent", "--fail-above", "0", "--json", "--names", "labels"], &text);
    let (scan, findings) = (output.json(), output.json()["findings"].as_array().unwrap().clone());
    let mut groups: Vec<usize> =
        findings.chunk_by(|one, other| one["cause"] == other["cause"]).map(<[_]>::len).collect();
    groups.sort_unstable();
    assert_eq!((output.code, groups, &scan["cut"]), (1, vec![1, 3], &json!(false)));
    let bone = findings.iter().find(|finding| finding["pairs"][0][0] == "http://e.org/BoneP").unwrap();
    let steps = [("BoneP = Bone & in(P)", 5), ("P = Q", 7), ("BoneQ = Bone & in(Q)", 6)];
    assert_eq!(
        bone["justification"],
        json!(steps.map(|(axiom, line)| json!({"axiom": axiom, "place": format!("<stdin>:{line}")})))
    );
    for format in ["table", "html"] {
        let report = slmo(&["scan", "-", "--equivalent", "--top", "3", "--format", format], &text).stdout;
        assert!(report.contains("stdin") && report.contains("The list is cut"), "{report}");
    }
}

#[test]
fn a_prefix_in_sssom_is_a_yaml_string() {
    let term = |id| format!("[Term]\nid: NO:{id}\nintersection_of: NO:7\nintersection_of: r NO:8\n");
    assert!(slmo(&["scan", "-", "--format", "sssom"], term(1) + &term(2)).stdout.contains("#  \"NO\": "));
}
