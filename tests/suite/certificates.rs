//! The checker is turned on the engine: every refutation and every whole list of random problems must be certified.

use std::time::Duration;

use slmo::{Among, Answer, Certification, Naming, Notation, Options, Request, Status, Theory, Validity};

use super::random::Random;
use super::support::{put, slmo};

/// A list is certified if it has at most so many unifiers.
const MAX_LISTED: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Free,
    Definitions,
    Axioms,
    Roles,
    Disjointness,
    Dismatching,
    Hybrid,
    /// Cyclic axioms, chains and negative goals of any kind, where the verdict may be unknown.
    Wild,
}

struct Generator {
    random: Random,
    kind: Kind,
    variables: usize,
}

impl Generator {
    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        self.random.pick::<&str>(words)
    }

    /// Its variables lie near `around`, so that goals interlock. With `None`, it is ground.
    fn term(&mut self, around: Option<usize>, depth: usize) -> String {
        let atoms = (0..=self.random.below(3)).map(|_| match (self.random.below(10), around) {
            (0..4, Some(around)) => format!("X{}", (around + self.random.below(4)) % self.variables),
            (4, Some(_)) if self.kind == Kind::Definitions => self.pick(&["N0", "N1", "N2"]).to_owned(),
            (6.., _) if depth > 0 => format!("{}({})", self.pick(&["r", "r", "s"]), self.term(around, depth - 1)),
            _ => self.pick(&["A", "B", "C", "D"]).to_owned(),
        });
        Vec::from_iter(atoms).join(" & ")
    }

    fn background(&mut self) -> Vec<String> {
        let mut lines =
            vec![format!("vars {}", Vec::from_iter((0..self.variables).map(|at| format!("X{at}"))).join(", "))];
        match self.kind {
            Kind::Free => return lines,
            Kind::Dismatching if self.random.below(2) == 0 => return lines,
            Kind::Definitions => {
                for number in 0..3 {
                    let (relation, variable) = (self.pick(&["=", "=", "<="]), self.random.below(self.variables));
                    let earlier = if number > 0 { format!(" & s(N{})", number - 1) } else { String::new() };
                    lines.push(format!("define N{number} {relation} {} & r(X{variable}){earlier}", self.term(None, 1)));
                }
                return lines;
            }
            Kind::Roles => lines.extend(
                [0; 2].map(|_| self.pick(&["role s <= r", "transitive r", "transitive s", "range s <= D"]).to_owned()),
            ),
            Kind::Disjointness => {
                lines.push(format!("axiom {} <= owl:Nothing", self.pick(&["A & B", "C & r(D)", "s(A & C)"])))
            }
            Kind::Hybrid => lines.push("setting hybrid".to_owned()),
            Kind::Wild => {
                lines.push(self.pick(&["role s o s <= r", "role s o r <= r", "transitive r", "role r <= s"]).to_owned())
            }
            Kind::Axioms | Kind::Dismatching => {}
        }
        for _ in 0..=self.random.below(4) {
            let may_cycle = matches!(self.kind, Kind::Hybrid | Kind::Wild);
            let upper = if may_cycle {
                self.term(None, 1)
            } else {
                self.pick(&["A", "B", "C", "D", "r(E)", "C & s(E)"]).to_owned()
            };
            lines.push(format!("axiom {} <= {upper}", self.term(None, 1)));
        }
        lines
    }

    fn goal(&mut self) -> String {
        let around = Some(self.random.below(self.variables));
        let (left, relation, right) = match (self.random.below(8), self.kind) {
            (0, Kind::Dismatching | Kind::Wild) => (None, self.pick(&["!<=", "!="]), around),
            (1, Kind::Dismatching | Kind::Hybrid) => (around, "!<=", None),
            (1, Kind::Wild) => (around, "!<=", around),
            (2, _) => (None, "<=", around),
            (3, _) => (around, "=", around),
            _ => (around, "<=", around),
        };
        format!("{} {relation} {}", self.term(left, 2), self.term(right, 2))
    }
}

fn theory(lines: &[String]) -> Theory {
    lines.join("\n").parse().unwrap()
}

/// A problem that the engine gives up on has no answer to certify, and is passed over.
fn options(request: Request) -> Options {
    Options::new(request).with_timeout(Duration::from_secs(1))
}

fn certificate(theory: &Theory, answer: &Answer) -> Result<String, String> {
    match theory.certify(answer, &Options::default()).map_err(|error| error.to_string())? {
        Certification::Certified(text) => Ok(text),
        other => Err(format!("{other:?}")),
    }
}

/// Adds goals until they conflict. Returns how many refutations and lists were certified on the way.
fn grow(kind: Kind, seed: u64) -> (usize, usize) {
    let mut random = Random(seed);
    let mut generator = Generator { variables: 5 + random.below(36), random, kind };
    let (mut lines, mut refutations, mut lists) = (generator.background(), 0, 0);
    let (background, decide) =
        (lines.clone(), |lines: &[String]| theory(lines).unify(&options(Request::Decide)).unwrap());
    for _ in 0..2 * generator.variables {
        let goal = generator.goal();
        if decide(&[&background[..], std::slice::from_ref(&goal)].concat()).status != Status::Unifiable {
            continue;
        }
        let longer = [&lines[..], &[goal]].concat();
        let (answer, text) = (decide(&longer), longer.join("\n"));
        if answer.status == Status::NotUnifiable {
            let proof = match certificate(&theory(&longer), &answer) {
                Ok(proof) => proof,
                Err(_) if kind == Kind::Wild && needs_recurrence(&longer) => continue,
                Err(cause) => panic!("{cause}\n{text}"),
            };
            let reversed = Vec::from_iter(longer.iter().rev().cloned().chain(["Other <= t(X0)".to_owned()]));
            assert_eq!(theory(&reversed).check_certificate(&proof, Naming::Ids), Validity::NotUnifiable, "{text}");
            assert!(matches!(theory(&lines).check_certificate(&proof, Naming::Ids), Validity::Invalid(_)), "{text}");
            refutations += 1;
        } else if answer.status == Status::Unifiable {
            lines = longer;
            let (own, is_due) = (theory(&lines), lines.len() % 4 == 0);
            assert!(
                !is_due || !matches!(own.explain(Notation::Ascii, &options(Request::Decide)), Ok(Some(_))),
                "{text}"
            );
            lists += usize::from(is_due && certify_list(&own, &text, kind));
        }
    }
    (refutations, lists)
}

/// Whether only a cycle of the axioms stands between a refuted problem and its hybrid unifier. No rule covers that.
fn needs_recurrence(lines: &[String]) -> bool {
    let hybrid = theory(&[lines, &["setting hybrid".to_owned()]].concat());
    hybrid.unify(&options(Request::Decide)).is_ok_and(|answer| answer.status == Status::Unifiable)
}

/// Returns whether the list is short and whole. It must be certified then, and not without its last unifier.
fn certify_list(theory: &Theory, text: &str, kind: Kind) -> bool {
    let mut answer = theory.unify(&options(Request::First(MAX_LISTED))).unwrap();
    let is_cyclic = |unifier: &slmo::Unifier| unifier.iter().any(|(_, value)| unifier.apply(&value).is_err());
    if !answer.complete || answer.among != Among::All || answer.unifiers.iter().any(is_cyclic) {
        return false;
    }
    let proof = match certificate(theory, &answer) {
        Ok(proof) => proof,
        // Under cyclic axioms, the search may owe the end of its list to a recurrence clause.
        Err(cause) if kind == Kind::Wild && cause.contains("no proof was found") => return false,
        Err(cause) => panic!("{cause}\n{text}"),
    };
    let Validity::MinimalUnifiers(listed) = theory.check_certificate(&proof, Naming::Ids) else { panic!("{text}") };
    assert_eq!(listed.len(), answer.unifiers.len(), "{text}");
    answer.unifiers.pop();
    assert!(certificate(theory, &answer).is_err(), "{text}");
    true
}

/// `SLMO_CERTIFICATE_SEEDS=0..500` makes a longer run.
fn certify_all(kind: Kind) {
    let range = std::env::var("SLMO_CERTIFICATE_SEEDS").unwrap_or_else(|_| "0..6".to_owned());
    let (start, end) = range.split_once("..").unwrap();
    let counts = (start.parse().unwrap()..end.parse().unwrap()).map(|seed| grow(kind, seed));
    let (refutations, lists) = counts.fold((0, 0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
    println!("{kind:?}: {refutations} refutations and {lists} lists");
    assert!(refutations >= 5 && lists >= 1, "the problems are too tame");
}

#[test]
fn answers_with_no_background_are_certified() {
    certify_all(Kind::Free);
}

#[test]
fn answers_under_definitions_are_certified() {
    certify_all(Kind::Definitions);
}

#[test]
fn answers_under_general_axioms_are_certified() {
    certify_all(Kind::Axioms);
}

#[test]
fn answers_under_role_axioms_are_certified() {
    certify_all(Kind::Roles);
}

#[test]
fn answers_under_disjointness_are_certified() {
    certify_all(Kind::Disjointness);
}

#[test]
fn answers_to_dismatching_are_certified() {
    certify_all(Kind::Dismatching);
}

#[test]
fn hybrid_answers_are_certified() {
    certify_all(Kind::Hybrid);
}

#[test]
fn the_answers_that_open_settings_do_have_are_certified() {
    certify_all(Kind::Wild);
}

/// Four pigeons in three holes take a real search, and eight in seven take restarts and merged literals.
#[test]
fn a_hard_refutation_is_certified() {
    let side = |letter: char, count| Vec::from_iter((0..count).map(|at| format!("r({letter}{at})"))).join(" & ");
    for holes in [3, 7] {
        let variables = Vec::from_iter((0..holes).map(|at| format!("X{at}"))).join(", ");
        let theory = theory(&[format!("vars {variables}"), format!("{} = {}", side('X', holes), side('A', holes + 1))]);
        let proof = certificate(&theory, &theory.unify(&Options::default()).unwrap()).unwrap();
        assert_eq!(theory.check_certificate(&proof, Naming::Ids), Validity::NotUnifiable);
    }
}

#[test]
fn a_certificate_that_is_cut_or_changed_is_rejected_with_its_place() {
    let theory = Theory::load("theories/no-counterpart.slmo").unwrap();
    let proof = std::fs::read_to_string("theories/no-counterpart.cert").unwrap();
    let flaw = |text: &str| match theory.check_certificate(text, Naming::Ids) {
        Validity::Invalid(flaw) => flaw.to_string(),
        other => panic!("{other:?} by\n{text}"),
    };
    (0..proof.trim_end().len()).for_each(|length| _ = flaw(&proof[..length]));
    assert_eq!(flaw(proof.trim_end_matches("end\n")), "line 22: the certificate is cut short, after 5 steps");
    assert_eq!(flaw(&proof.replace("ways -2", "ways -3")), "step 4, on line 20: no earlier line has claim 3");
    assert!(flaw(&proof.replace("goal 1", "goal 2")).starts_with("step 1, on line 17: `"));
    assert!(flaw(&proof.replace("certificate 1", "certificate 2")).contains("version 2"));
    let saved_elsewhere = format!("\u{feff}{}\r\n\r\n", proof.replace('\n', " \r\n"));
    assert_eq!(theory.check_certificate(&saved_elsewhere, Naming::Ids), Validity::NotUnifiable);
}

#[test]
fn the_command_says_why_there_is_no_certificate() {
    let folder = tempfile::tempdir().unwrap();
    let target = folder.path().join("proof").display().to_string();
    for (text, flag, cause) in [
        ("vars X\nX <= A", "--decide", "whole list"),
        ("vars X, Y\nX & Y <= A", "--limit=1", "whole list"),
        ("vars X\nX <= A", "--set=local", "minimal unifiers"),
        ("vars X\nX <= r(X)\nsetting hybrid", "--all", "cyclic"),
        ("vars X\nr(X) <= s({a})", "--all", "individuals"),
    ] {
        let answer = slmo(&["unify", "-", flag, "--json", "--certificate", &target], text).json();
        assert_eq!(answer["certified"], false, "{text}");
        assert!(answer["why_uncertified"].as_str().unwrap().contains(cause), "{answer}");
        assert!(!std::path::Path::new(&target).exists());
    }
    let file = put(&folder, "problem.slmo", "vars X, Y\nX & Y <= A");
    assert_eq!(slmo(&["unify", &file, "--certificate", &file], "").code, 2);
    assert_eq!(slmo(&["unify", &file, "--json", "--certificate", &target], "").json()["certified"], true);
    let checked = slmo(&["check", "--vars", "X, Y", "--goal", "X & Y <= A", &target, "--json"], "");
    assert_eq!((checked.code, checked.json()["unifiers"].as_array().unwrap().len()), (0, 2));
    assert_eq!(slmo(&["check", "--vars", "X, Y", "--goal", "X & Y <= A & B", &target], "").code, 1);
}

#[test]
fn a_class_that_no_goal_has_must_stay_satisfiable_in_a_proof_too() {
    let theory: Theory = "vars X\naxiom A & B <= owl:Nothing\ndefine D = X & B\nX <= A".parse().unwrap();
    let proof = certificate(&theory, &theory.unify(&Options::default()).unwrap()).unwrap();
    assert_eq!(theory.check_certificate(&proof, Naming::Ids), Validity::NotUnifiable);
}

#[test]
fn explanations_read_as_they_did() {
    let explained = |text: &str| {
        let theory: Theory = format!("vars X, Y\n{}", text.replace("; ", "\n")).parse().unwrap();
        let sentences = theory.explain(Notation::Ascii, &Options::default()).unwrap().unwrap();
        format!("{text}\n  {}\n", sentences.join("\n  "))
    };
    let problems = [
        "A & s(B) <= s(A)",
        "X <= r(Y); Y <= A & s(X)",
        "X & Y <= r(X); X & Y <= s(Y)",
        "axiom A & B <= C; X & A <= C; D <= X",
        "axiom A & B <= owl:Nothing; X <= A; X & Y <= B; C <= Y",
        "A <= X; 1 !<= X; X !<= A",
        "X <= r(Y); Y <= A; X !<= r(A)",
    ];
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!("explanations", problems.map(explained).concat()));
}
