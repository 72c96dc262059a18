//! Each rule of the checker, with clauses that it must accept and clauses that it must reject.

use slmo::{Flaw, Naming, Shape, Term, Theory, Validity};

/// Builds a certificate from terms and literals as people write them.
#[derive(Default)]
struct Draft {
    roles: Vec<String>,
    terms: Vec<String>,
    claims: Vec<String>,
}

fn number(lines: &mut Vec<String>, line: String) -> usize {
    lines.iter().position(|known| *known == line).unwrap_or_else(|| {
        lines.push(line);
        lines.len() - 1
    }) + 1
}

impl Draft {
    /// `foreign(l(S) & x(X))` and `filler-r(l(S) & x(X))` are the new names for `S !<= X`.
    fn add(&mut self, term: &Term) -> usize {
        let line = match term.shape() {
            Shape::Constant(name) if name.as_str() == "owl:Nothing" => "nothing".to_owned(),
            Shape::Constant(name) | Shape::Variable(name) => format!("name {:?}", name.to_string()),
            Shape::Meet(parts) => {
                parts.iter().fold("meet".to_owned(), |line, part| format!("{line} {}", self.add(part)))
            }
            Shape::Apply(role, filler) => match (role.as_str().strip_prefix("filler-"), filler.shape()) {
                (own, Shape::Meet(sides)) if own.is_some() || role.as_str() == "foreign" => {
                    let start = own.map_or("foreign".to_owned(), |own| format!("filler {}", self.role(own)));
                    sides.iter().fold(start, |line, side| {
                        let Shape::Apply(_, side) = side.shape() else { panic!("{side}") };
                        format!("{line} {}", self.add(side))
                    })
                }
                _ => format!("some {} {}", self.role(role.as_str()), self.add(filler)),
            },
        };
        number(&mut self.terms, line)
    }

    fn role(&mut self, name: &str) -> usize {
        number(&mut self.roles, format!("{name:?}"))
    }

    fn term(&mut self, text: &str) -> usize {
        self.add(&text.parse().unwrap())
    }

    /// `S <= T`, `S !<= T`, `K with L`, or `not K with L`.
    fn literal(&mut self, text: &str) -> isize {
        if let Some(denied) = text.strip_prefix("not ") {
            return -self.literal(denied);
        }
        let (sign, claim) = if let Some((first, second)) = text.split_once(" with ") {
            (1, format!("both {} {}", self.literal(first), self.literal(second)))
        } else {
            let (lower, upper) = text.split_once("<=").unwrap();
            let sign = if lower.ends_with('!') { -1 } else { 1 };
            (sign, format!("below {} {}", self.term(lower.trim_end_matches('!')), self.term(upper)))
        };
        sign * number(&mut self.claims, claim) as isize
    }

    /// `RULE: LITERAL | LITERAL ; ARGUMENT, ARGUMENT`
    fn step(&mut self, text: &str) -> String {
        let (rule, rest) = text.split_once(':').unwrap();
        let (clause, arguments) = rest.split_once(';').unwrap_or((rest, ""));
        let items = |list: &'_ str, by| {
            Vec::from_iter(list.split(by).map(str::trim).filter(|own| !own.is_empty()).map(str::to_owned))
        };
        let clause: Vec<String> = items(clause, '|').iter().map(|own| self.literal(own).to_string()).collect();
        let argument = |own: &String| match rule {
            "learnt" | "not-below" => own.clone(),
            "monotonicity" => self.role(own).to_string(),
            _ => self.term(own).to_string(),
        };
        format!(
            "{rule} {} : {}",
            clause.join(" "),
            Vec::from_iter(items(arguments, ',').iter().map(argument)).join(" ")
        )
    }
}

/// `lines` are steps, and `bound S <= T`, `module` or `unifier X := T, …`.
fn check(theory: &str, lines: &[&str]) -> Validity {
    let (mut draft, mut steps, mut unifiers, mut scope) = (Draft::default(), Vec::new(), Vec::new(), None);
    for line in lines {
        if let Some(entries) = line.strip_prefix("unifier ") {
            let terms = entries.split(',').flat_map(|entry| entry.split(":=")).map(|own| draft.term(own).to_string());
            unifiers.push(Vec::from_iter(terms).join(" "));
        } else if let Some((lower, upper)) = line.strip_prefix("bound ").and_then(|bound| bound.split_once("<=")) {
            *scope.get_or_insert_with(String::new) += &format!("\nbound {} {}", draft.term(lower), draft.term(upper));
        } else if *line == "module" {
            scope = Some(String::new());
        } else {
            steps.push(draft.step(line));
        }
    }
    let section = |kind: &str, lines: &[String]| {
        String::from_iter((1..).zip(lines).map(|(at, line)| format!("{kind} {at} {line}\n")))
    };
    let text = format!(
        "slmo-certificate 1\nproves {}\n{}{}scope {}\n{}{}{}end\n",
        if unifiers.is_empty() { "not-unifiable" } else { "minimal-unifiers" },
        section("role", &draft.roles),
        section("term", &draft.terms),
        scope.map_or("all".to_owned(), |bounds| format!("module{bounds}")),
        section("unifier", &unifiers),
        section("claim", &draft.claims),
        section("step", &steps),
    );
    theory.replace("; ", "\n").parse::<Theory>().unwrap().check_certificate(&text, Naming::Ids)
}

fn flaw(theory: &str, lines: &[&str]) -> Flaw {
    let Validity::Invalid(flaw) = check(theory, lines) else { panic!("{lines:?} is a proof for {theory}") };
    flaw
}

/// Every line passes, though together they are no whole proof.
#[track_caller]
fn accepts(theory: &str, lines: &[&str]) {
    assert_eq!(flaw(theory, lines).to_string(), "the last step does not derive the empty clause", "{lines:?}");
}

#[track_caller]
fn rejects(theory: &str, lines: &[&str], cause: &str) {
    let flaw = flaw(theory, lines);
    assert!(flaw.cause.contains(cause), "{flaw}");
}

/// A goal that asks for nothing, so that the theory has these names.
const NAMES: &str = "vars X, Y; r(s(t(A & B & C & D & X & Y))) <= 1";

fn with(statements: &str) -> String {
    format!("{NAMES}; {statements}")
}

#[test]
fn goal() {
    let theory = with("X <= A; Y = B; X !<= C; Y != D");
    accepts(&theory, &["goal: X <= A", "goal: B <= Y", "goal: X !<= C", "goal: Y !<= D | D !<= Y"]);
    rejects(&theory, &["goal: A <= X"], "is no goal");
    rejects(&theory, &["goal: X <= C"], "is no goal");
    rejects(&theory, &["goal: X !<= A"], "no goal denies");
    rejects(&theory, &["goal: C !<= X"], "no goal denies");
    rejects(&theory, &["goal: Y !<= D"], "no goal denies");
}

#[test]
fn entailed() {
    let theory = with("axiom A & B <= C; axiom r(C) <= D; role s <= r; role t o t o s <= r; range t <= B");
    accepts(&theory, &["entailed: s(A & B & X) <= D & r(X)", "entailed: t(t(s(C))) <= D", "entailed: t(A) <= t(C)"]);
    for wrong in ["r(A & X) <= D", "r(A) <= s(A)", "t(s(C)) <= D", "A <= X", "s(A) <= s(C)"] {
        rejects(&theory, &[&format!("entailed: {wrong}")], "do not entail");
    }
    accepts(&with("axiom A & B <= owl:Nothing"), &["entailed: r(s(A & B)) <= C"]);
    accepts(&with("define D = A & r(X)"), &["entailed: D <= r(X)", "entailed: A & r(X & B) <= D"]);
}

#[test]
fn not_entailed() {
    accepts(NAMES, &["not-entailed: A !<= B", "not-entailed: r(A) !<= r(X & B)", "not-entailed: A !<= r(X)"]);
    for wrong in ["X !<= A", "r(A) !<= r(X)", "r(X) !<= r(A)", "A & B !<= A"] {
        rejects(NAMES, &[&format!("not-entailed: {wrong}")], "may hold");
    }
    accepts(&with("axiom B <= C"), &["not-entailed: A & r(X) !<= C", "not-entailed: r(A & s(X)) !<= r(B)"]);
    for axiom in ["axiom r(B) <= s(A)", "role r o t <= s", "axiom r(B) <= owl:Nothing", "role r <= s"] {
        rejects(&with(axiom), &["not-entailed: r(X) !<= s(A)"], "may hold");
    }
    rejects(&with("define D = r(B); axiom D <= A"), &["not-entailed: r(X) !<= A"], "may hold");
    for axiom in ["axiom A <= B", "define A <= X", "define A = Y", "axiom A <= owl:Nothing", "axiom 1 <= B"] {
        rejects(&with(axiom), &["not-entailed: A !<= B"], "may hold");
    }
}

#[test]
fn consequence() {
    let theory = with("X <= r(Y); r(Y) <= A; X !<= B");
    accepts(&theory, &["consequence: s(X) <= s(A)"]);
    rejects(&theory, &["consequence: X <= B"], "do not entail");
}

#[test]
fn satisfiable() {
    let theory = with("axiom A & B <= owl:Nothing; X & A <= C; Y & A <= A & B; X & B !<= D; define E = X & C");
    let step = |term: &str, other: &str| format!("satisfiable: {term} !<= owl:Nothing ; {other}");
    accepts(&theory, &[&step("X", "X"), &step("X & A", "C"), &step("E", "E")]);
    for (term, other) in [("Y & A", "A & B"), ("Y & A", "C"), ("X & B", "D"), ("X & Y", "X & Y"), ("A & B", "Y & A")] {
        rejects(&theory, &[&step(term, other)], "may hold");
    }
    rejects(&theory, &["satisfiable: X !<= A ; X"], "may hold");
}

#[test]
fn transitivity() {
    accepts(NAMES, &["transitivity: A <= B | A !<= X | X !<= B", "transitivity: X & Y <= B | X !<= A & B"]);
    accepts(&with("axiom A <= B"), &["transitivity: X <= Y | X !<= A | B !<= Y"]);
    for wrong in ["A <= B | A !<= X | Y !<= B", "X <= B | X & Y !<= B", "X <= A & B | X !<= A", "A <= B"] {
        rejects(NAMES, &[&format!("transitivity: {wrong}")], "do not entail");
    }
    rejects(NAMES, &["transitivity: A <= B | A <= X | X !<= B"], "literal 2 must deny");
}

#[test]
fn meet() {
    accepts(&with("define D = B & C"), &["meet: X <= A & D | X !<= A | X !<= B | X !<= C"]);
    rejects(NAMES, &["meet: X <= A & B | X !<= A"], "lacks the denial of `X <= B`");
    rejects(NAMES, &["meet: X <= A & B | X !<= A | Y !<= B"], "lacks");
}

#[test]
fn monotonicity() {
    let step = "monotonicity: A & r(X) <= s(Y) | X !<= Y ; r";
    accepts(&with("role r <= s"), &[step]);
    rejects(&with("role s <= r"), &[step], "do not entail");
    rejects(NAMES, &["monotonicity: r(X) <= r(Y) | Y !<= X ; r"], "do not entail");
}

#[test]
fn both() {
    accepts(NAMES, &["both: not X <= A with Y !<= A | X <= A", "both: not X <= A with Y !<= A | Y !<= A"]);
    rejects(NAMES, &["both: not X <= A with Y !<= A | Y <= A"], "one of its parts");
    rejects(NAMES, &["both: X <= A with Y !<= A | X <= A"], "deny a conjunction");
}

#[test]
fn ways_by_assignment_and_decomposition() {
    let step = "ways: X & r(Y) & s(Y) !<= r(A) | X <= r(A) | Y <= A";
    accepts(NAMES, &[step, "ways: r(X) !<= A", "ways: r(A) & r(B) !<= r(X) | A <= X | B <= X"]);
    rejects(NAMES, &["ways: X & r(Y) !<= r(A) | Y <= A"], "lacks the way `X <= r(A)`");
    rejects(NAMES, &["ways: X & r(Y) !<= r(A) | X <= r(A)"], "lacks the way `Y <= A`");
    rejects(NAMES, &["ways: X !<= A"], "lacks the way");
    rejects(NAMES, &["ways: r(X) !<= Y"], "is no constant");
    rejects(NAMES, &["ways: A & r(X) !<= A"], "always holds");
    rejects(&with("define A = r(B)"), &["ways: r(X) !<= A"], "is no constant");
    rejects(&with("define A <= Y"), &["ways: A !<= B"], "lacks the way `Y <= B`");
    for (axiom, way) in
        [("transitive r", "Y <= r(A)"), ("role s o t <= r", "Y <= t(A)"), ("range r <= B", "Y & B <= A")]
    {
        assert_eq!(flaw(&with(axiom), &[step]).step, Some(1), "{axiom}");
        accepts(&with(axiom), &[&format!("{step} | {way}")]);
    }
    rejects(&with("role s <= r"), &["ways: s(X) !<= r(A)"], "lacks the way `X <= A`");
    rejects(&with("role r o s <= r"), &[step], "too many ways");
}

#[test]
fn ways_by_mutation() {
    let (plain, theory) = ("ways: X & A !<= C | X <= C", with("axiom A & B <= D; axiom D <= C & r(D)"));
    accepts(&with("axiom B <= C"), &[plain]);
    rejects(&theory, &[plain], "lacks the way");
    accepts(&theory, &[&format!("{plain} | X & A <= A & B")]);
    let open = "ways: X & A !<= r(Y) | X <= r(Y)";
    rejects(&theory, &[open], "lacks the way");
    accepts(&theory, &[&format!("{open} | X & A <= A & B with D <= r(Y)"), &format!("{open} | D <= r(Y)")]);
    rejects(&theory, &[&format!("{open} | X & A <= A & B with D <= r(X)")], "lacks the way");
    rejects(&with("axiom r(B) <= C"), &["ways: r(X) !<= C"], "lacks the way");
    rejects(&with("define D = r(B); axiom D <= C"), &["ways: r(X) !<= C"], "lacks the way");
}

#[test]
fn ways_under_disjointness() {
    let theory = with("axiom A & B <= owl:Nothing");
    rejects(&theory, &["ways: X & A !<= C | X <= C"], "owl:Nothing");
    accepts(&theory, &["ways: X & A !<= C | X <= C | X & A <= owl:Nothing"]);
    rejects(&theory, &["ways: X & A !<= owl:Nothing | X <= owl:Nothing"], "lacks the way");
    rejects(&theory, &["ways: r(X) !<= owl:Nothing"], "lacks the way");
    accepts(&theory, &["ways: r(X) !<= owl:Nothing | X <= owl:Nothing | r(X) <= A & B"]);
    accepts(&theory, &["ways: X & A !<= owl:Nothing | X <= owl:Nothing | X <= B ; B"]);
    rejects(&theory, &["ways: X & A !<= B | X <= B ; owl:Nothing"], "lacks the way `X <= owl:Nothing`");
}

#[test]
fn ways_of_a_set_leave_out_only_the_mutations_inside_it() {
    let theory = with("axiom A & B <= C; axiom C & B <= A");
    accepts(&theory, &["ways: X & B !<= A | X <= A | X <= C ; C"]);
    rejects(&theory, &["ways: X & B !<= A | X <= A ; C"], "lacks the way `X <= C`");
    rejects(&theory, &["ways: X & B !<= A | X <= A | X <= C"], "lacks the way");
    rejects(&theory, &["ways: X & B !<= A | X <= A ; B"], "always holds");
    rejects(&format!("{theory}; axiom B & D <= C"), &["ways: X & B !<= A | X <= A | X <= C ; C"], "lacks the way");
}

#[test]
fn witness() {
    let theory = "vars X; A !<= X; r(B) <= X";
    let way = |atom: &str| format!(" | X <= {atom} with A !<= {atom}");
    let [own, other, applied, foreign] = ["A", "B", "r(filler-r(l(A) & x(X)))", "foreign(l(A) & x(X))"].map(way);
    accepts(theory, &[&format!("witness: A <= X{own}{other}{applied}{foreign}")]);
    rejects(theory, &[&format!("witness: A <= X{own}{other}{applied}")], "lacks the witness");
    rejects(theory, &[&format!("witness: A <= X{other}{applied}{foreign}")], "lacks the witness");
    rejects(theory, &[&format!("witness: A <= X{own}{foreign}"), "goal: r(B) <= X"], "lacks the witness");
    rejects(&format!("{theory}; axiom C <= B"), &[&format!("witness: A <= X{own}{other}{applied}{foreign}")], "X <= C");
    accepts(theory, &[&format!("witness: A <= X | r(B) !<= X{applied}")]);
    rejects(&format!("{theory}; role r <= s"), &[&format!("witness: A <= X | r(B) !<= X{applied}")], "X <= s(");
    rejects(
        theory,
        &[&format!("witness: A <= X | r(B) !<= X{}", way("r(filler-r(l(B) & x(X)))"))],
        "lacks the witness",
    );
    rejects(theory, &["witness: A <= B"], "is no variable");
    rejects(theory, &["witness: foreign(l(A) & x(X)) <= X"], "has a foreign atom");
}

#[test]
fn cycle() {
    let step = "cycle: X !<= r(Y & A) | Y !<= s(X) ; X, r(Y & A), Y & A, Y, s(X)";
    accepts(NAMES, &[step]);
    accepts(&with("axiom B <= r(B)"), &[step]);
    accepts(&with("define B <= r(X)"), &[step]);
    for cyclic in ["axiom B <= r(B) & s(B)", "axiom B <= t(B); role t <= r; role t <= s", "setting hybrid"] {
        rejects(&with(cyclic), &[step], "no operator");
    }
    rejects(&with("range r <= s(B); range s <= r(B)"), &[step], "no operator");
    rejects(&with("define B <= r(s(X)); axiom C & D <= A"), &[step], "no operator");
    rejects(&with("axiom C & D <= owl:Nothing"), &[step], "owl:Nothing");
    rejects(NAMES, &["cycle: X !<= Y | Y !<= X ; X, Y"], "no operator");
    rejects(NAMES, &["cycle: X !<= r(Y) ; X, r(Y), Y"], "do not entail `Y <= X`");
    rejects(NAMES, &["cycle: X !<= r(Y)"], "no operator");
}

#[test]
fn occurs() {
    let step = "occurs: X & Y !<= r(X) | X & Y !<= s(Y & A)";
    accepts(NAMES, &[step]);
    rejects(NAMES, &["occurs: X & Y !<= r(X)"], "another way");
    rejects(NAMES, &["occurs: X & r(X & A) !<= r(X & B)"], "another way");
    rejects(NAMES, &["occurs: X & Y !<= X & Y & A"], "existential atom");
    rejects(NAMES, &["occurs: X <= r(X)"], "denies no");
    rejects(&with("axiom B <= t(B)"), &[step], "can be on a cycle");
    rejects(&with("axiom B & C <= r(D)"), &[step], "another way");
}

#[test]
fn learnt() {
    let theory = with("X <= A; X !<= A");
    assert_eq!(check(&theory, &["goal: X <= A", "goal: X !<= A", "learnt: ; 1, 2"]), Validity::NotUnifiable);
    rejects(&theory, &["goal: X <= A", "learnt: ; 1"], "no conflict");
    rejects(&theory, &["goal: X <= A", "learnt: ; 1, 2"], "no earlier line has step 2");
    rejects(&theory, &["goal: X <= A | X <= B", "goal: X !<= A", "learnt: ; 1, 2"], "more than one literal open");
    accepts(&theory, &["goal: X <= A | X <= B", "goal: X !<= A", "learnt: X <= B ; 1, 2"]);
    rejects(&theory, &["goal: X <= A", "learnt: X <= A ; 1", "learnt: X <= B ; 2"], "no conflict");
}

#[test]
fn a_list_has_unifiers_of_which_none_is_below_another() {
    let (theory, first, second) = ("vars X, Y; X & Y <= A; B <= B", "unifier X := A, Y := 1", "unifier X := 1, Y := A");
    accepts(theory, &[first, second, "not-below: X !<= A | Y !<= 1 ; 1"]);
    rejects(theory, &[first, second, "not-below: X !<= A | Y !<= 1 ; 2"], "lacks the denial");
    rejects(theory, &[first, "not-below: X !<= A | Y !<= 1 ; 2"], "no earlier line has unifier 2");
    rejects(theory, &["not-below: X !<= A ; 1"], "no earlier line has unifier 1");
    rejects(theory, &[first, "unifier X := B, Y := 1"], "unifier 2: it fails the goal");
    rejects(theory, &[first, "unifier X := A & B, Y := 1"], "unifier 2 is below unifier 1");
    rejects(theory, &[first, first], "unifier 1 is below unifier 2");
    rejects(theory, &["unifier X := A"], "each variable");
    rejects(theory, &["unifier X := A & Y, Y := X"], "depends on itself");
    rejects(theory, &["unifier X := A & foreign(l(A) & x(X)), Y := 1"], "that the theory lacks");
    rejects(&format!("{theory}; X !<= A"), &[first], "unifier 1: it fails the goal");
    rejects(&format!("{theory}; axiom B <= owl:Nothing"), &["unifier X := B, Y := 1"], "unsatisfiable");
    rejects(&format!("{theory}; setting without-top"), &[first], "without top");
}

#[test]
fn a_module_counts_only_if_the_variables_stay_in_it() {
    let (theory, step) = (with("axiom A & B <= C; A & D <= X; X <= r(Y); B <= B"), "ways: X & A !<= C | X <= C");
    rejects(&theory, &[step], "lacks the way");
    accepts(&theory, &["bound A & D <= X", step]);
    accepts(&theory, &["bound A & D <= X", "bound X <= r(Y)", "entailed: Y <= Y"]);
    rejects(&theory, &["module", step], "no bound covers X");
    rejects(&theory, &["bound X <= r(Y)", "bound A & D <= X"], "no bound covers X");
    rejects(&theory, &["bound A <= X", step], "no positive goal");
    rejects(&format!("{theory}; axiom D <= B"), &["bound A & D <= X", step], "lacks the way");
    rejects(&format!("{theory}; axiom D <= owl:Nothing"), &["bound A & D <= X"], "satisfiable sides");
}

#[test]
fn no_proof_comes_near_what_the_rules_do_not_know() {
    let step = "cycle: X !<= r(X) ; X, r(X)";
    for special in ["r Self <= r Self", "s({a}) <= 1", "t(\"2\"^^xsd:integer) <= 1"] {
        rejects(&with(special), &[step], "no rule covers individuals");
        accepts(&with(&format!("{special}; r(A) <= X")), &["bound r(A) <= X", step]);
    }
    rejects(&with("axiom A <= r Self; A <= X"), &["bound A <= X", step], "no rule covers individuals");
    for axiom in ["axiom r Self = 1", "axiom r Self = A", "axiom {a} = A"] {
        rejects(&with(axiom), &["module", "not-entailed: A !<= r(A)"], "no rule covers individuals");
    }
    rejects(&with("owl:topObjectProperty(A) <= 1"), &[step], "topObjectProperty");
    rejects(&with("define D = r(X); axiom D <= A"), &[step], "a variable in a general axiom");
    rejects(NAMES, &["entailed: Stranger <= 1"], "has no name Stranger");
}

#[test]
fn the_checker_uses_nothing_that_solves_problems() {
    let allowed = ["syntax::", "limits::deeper", "graph::strong_components"];
    let files: Vec<_> = std::fs::read_dir("src/check").unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!files.is_empty());
    for file in files {
        let source = std::fs::read_to_string(&file).unwrap();
        for path in source.split("crate::").skip(1) {
            assert!(
                allowed.iter().any(|start| path.starts_with(start)),
                "{file:?} uses {}",
                path.lines().next().unwrap()
            );
        }
        let leaves_the_folder = source.contains(if file.ends_with("mod.rs") { "super::" } else { "super::super" });
        assert!(!leaves_the_folder && !source.contains("egg::") && !source.contains("cadical"), "{file:?}");
    }
}
