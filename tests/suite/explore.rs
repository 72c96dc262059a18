//! The conversation of `slmo explore`, fed from a pipe.

use serde_json::json;

use super::support::slmo;

#[test]
fn a_rejected_part_goes_and_comes_back_and_the_problem_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("kept.slmo").display().to_string();
    let script = format!("vars X\ncarditis <= X\n1 !<= X\nnext\nreject 1\nsave {saved}\nundo\nnext\nX = (\n");
    let transcript =
        slmo(&["explore", "--ontology", "theories/clinic.obo", "--json", "--names", "labels"], script).json();
    let reply = |line: usize| transcript["transcript"][line]["output"].as_str().unwrap();
    assert!(reply(3).contains("X := "));
    assert!(reply(4).starts_with("added X !<= ") && !reply(4).ends_with(reply(3)));
    assert_eq!(reply(7), reply(3));
    assert!(transcript["transcript"][8]["error"].is_string());
    assert_eq!(slmo(&["unify", &saved, "--count", "--json"], "").json()["count"], json!("1"));
}
