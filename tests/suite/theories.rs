//! Every file in `theories/` meets its expectations, and has a snapshot in `snapshots/`.

use super::support::slmo;

#[test]
fn every_theory_meets_its_expectations() {
    let report = slmo(&["run", "theories"], "");
    assert_eq!(report.code, 0, "{}", report.stdout);
}

#[test]
fn every_theory_matches_its_snapshot() {
    let mut paths: Vec<_> = std::fs::read_dir("theories").unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "slmo"));
    paths.sort();
    assert!(!paths.is_empty());
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let _bound = settings.bind_to_scope();
    for path in paths {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let output = slmo(&["unify", &format!("theories/{name}.slmo")], "");
        insta::assert_snapshot!(name, output.stdout + &output.stderr);
    }
}
