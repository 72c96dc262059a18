//! The benchmark. It prints Markdown tables, and marks every answer that is not the known one.

mod certificates;
mod cliffs;
mod definitions;
mod families;
mod measure;
mod questions;
mod random;
mod terminology;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Parser;
use families::{Expected, FAMILIES, Family};
use measure::{Run, measure};
use random::Random;
use terminology::Terminology;

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

const SLMO: &str = env!("CARGO_BIN_EXE_slmo");
/// A ratio is that of the best of so many runs of each side, taken in turns.
const ROUNDS: usize = 5;
const LONG: Duration = Duration::from_secs(1800);

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Section {
    Engines,
    Growth,
    Twins,
    Baseline,
    Cadical,
    Certificates,
    General,
    Small,
    Cliffs,
    Generated,
}

#[derive(Clone, Copy)]
enum Solver<'a> {
    Engine(&'a str),
    Peer(&'a str),
    /// `auto` in another build of slmo.
    Build(&'a str),
}

const AUTO: Solver = Solver::Engine("auto");

#[derive(Parser)]
struct Arguments {
    /// The tables to print [default: all, unless an ontology is given]
    sections: Vec<Section>,
    /// Only these families, or kinds of the table `cliffs`
    #[arg(long, value_delimiter = ',')]
    family: Vec<String>,
    /// A peer's command line. It gets --decide or --count and a theory file, and exits with 0 if that is unifiable
    #[arg(long)]
    peer: Vec<String>,
    /// Another build of slmo, for the table `baseline`
    #[arg(long, value_name = "PROGRAM")]
    baseline: Option<String>,
    /// Time a question and a scan on this ontology too
    #[arg(long, num_args = 2, value_names = ["FILE", "GOAL"])]
    ontology: Vec<String>,
    /// Time a hundred questions to this ontology, through the library
    #[arg(long, value_name = "FILE")]
    questions: Option<String>,
    /// Hunt for slow and undecided questions about this ontology
    #[arg(long, value_name = "FILE")]
    cliffs_in: Option<String>,
    /// The number of problems that a hunt draws [default: 10000, or 160 for an ontology]
    #[arg(long)]
    problems: Option<usize>,
    /// The most variables of a problem in the table `cliffs`
    #[arg(long, default_value_t = 10, value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    variables: usize,
    /// The size for the table `twins`
    #[arg(long, default_value_t = 10_000)]
    size: usize,
    /// Seconds after which a run on a family is stopped
    #[arg(long, default_value_t = 15)]
    limit: u64,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Keep the last problem of each kind, and the slow ones of a hunt, in this folder
    #[arg(long)]
    keep: Option<PathBuf>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

struct Bench<'a> {
    arguments: &'a Arguments,
    folder: &'a Path,
}

fn main() -> Result {
    let words: Vec<String> = std::env::args().collect();
    if words.get(1).is_some_and(|word| word == "--measure") {
        return Ok(measure::run_measured(Duration::from_secs(words[2].parse()?), &words[3..])?);
    }
    let (arguments, scratch) = (Arguments::parse(), tempfile::tempdir()?);
    let bench = Bench { arguments: &arguments, folder: arguments.keep.as_deref().unwrap_or(scratch.path()) };
    let has_ontology = !arguments.ontology.is_empty() || arguments.questions.is_some() || arguments.cliffs_in.is_some();
    let is_default = arguments.sections.is_empty() && !has_ontology;
    for section in <Section as clap::ValueEnum>::value_variants() {
        match section {
            _ if !is_default && !arguments.sections.contains(section) => {}
            Section::Engines => bench.engines()?,
            Section::Growth => bench.growth()?,
            Section::Twins => bench.twins()?,
            Section::Baseline => arguments.baseline.iter().try_for_each(|program| bench.baseline(program))?,
            Section::Cadical => bench.cadical()?,
            Section::Certificates => certificates::table(&bench)?,
            Section::General => bench.general()?,
            Section::Small => bench.small()?,
            Section::Cliffs => cliffs::random_problems(&bench)?,
            Section::Generated => bench.generated()?,
        }
    }
    arguments.cliffs_in.iter().try_for_each(|file| cliffs::random_questions(&bench, file))?;
    arguments.questions.iter().try_for_each(|file| questions::table(file, arguments.seed))?;
    arguments.ontology.chunks(2).try_for_each(|given| bench.ontology(&given[0], &given[0], &given[1]).map(drop))
}

fn heading(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

impl Bench<'_> {
    fn families(&self) -> impl Iterator<Item = &'static Family> {
        FAMILIES.iter().filter(|family| self.wants(family.name))
    }

    fn wants(&self, name: &str) -> bool {
        self.arguments.family.is_empty() || self.arguments.family.iter().any(|chosen| chosen == name)
    }

    fn write(&self, name: &str, text: &str) -> Result<String> {
        let path = self.folder.join(name);
        std::fs::write(&path, text)?;
        Ok(path.display().to_string())
    }

    /// Runs one engine or peer, and describes the outcome.
    fn solve(&self, family: &Family, size: usize, seed: u64, solver: Solver) -> Result<(Run, String)> {
        let (text, expected) = family.problem(size, seed);
        let file = self.write(&format!("{}.slmo", family.name), &text)?;
        let request = if matches!(expected, Expected::Count(_)) { "--count" } else { "--decide" };
        let start = match solver {
            Solver::Engine(engine) => [SLMO, "unify", "--json", "--engine", engine].map(str::to_owned).into(),
            Solver::Build(program) => [program, "unify", "--json"].map(str::to_owned).into(),
            Solver::Peer(line) => shlex::split(line).ok_or("a quote in --peer is never closed")?,
        };
        let words: Vec<&str> = start.iter().map(String::as_str).chain([request, &file]).collect();
        let run = measure(&words, Duration::from_secs(self.arguments.limit))?;
        let is_right = match expected {
            Expected::Count(count) if !matches!(solver, Solver::Peer(_)) => {
                run.ending.contains(&format!("\"count\":\"{count}\""))
            }
            Expected::Unifiable | Expected::Count(_) => run.code == Some(0),
            Expected::NotUnifiable => run.code == Some(1),
            Expected::LikeClauses(clauses) => {
                let mut solver: cadical::Solver = cadical::Solver::new();
                clauses.into_iter().for_each(|clause| solver.add_clause(clause));
                run.code == solver.solve().map(|is_satisfiable| i32::from(!is_satisfiable))
            }
        };
        let outcome = match run.code {
            None => format!("over {} s", self.arguments.limit),
            Some(2) => "refused".to_owned(),
            Some(3) => "unknown".to_owned(),
            Some(_) if is_right => run.to_string(),
            Some(_) => "WRONG".to_owned(),
        };
        Ok((run, outcome))
    }

    fn engines(&self) -> Result {
        let (engines, peers) = (["auto", "sat", "rules", "guess"], &self.arguments.peer);
        let numbers: Vec<String> = (1..=peers.len()).map(|number| format!("peer {number}")).collect();
        heading(
            &["family", "size"]
                .into_iter()
                .chain(engines)
                .chain(numbers.iter().map(String::as_str))
                .collect::<Vec<_>>(),
        );
        for family in self.families() {
            for &size in &family.sizes[..2] {
                let solvers =
                    engines.map(Solver::Engine).into_iter().chain(peers.iter().map(|line| Solver::Peer(line)));
                let outcomes = solvers.map(|solver| Ok(self.solve(family, size, self.arguments.seed, solver)?.1));
                println!("| {} | {size} | {} |", family.name, outcomes.collect::<Result<Vec<_>>>()?.join(" | "));
            }
        }
        Ok(())
    }

    fn growth(&self) -> Result {
        heading(&["family", "size", "auto", "time and memory against a tenth of the size"]);
        for family in self.families() {
            let size = family.sizes[2];
            let tenth =
                (size >= 1_000).then(|| self.solve(family, size / 10, self.arguments.seed, AUTO)).transpose()?;
            let (run, outcome) = self.solve(family, size, self.arguments.seed, AUTO)?;
            let ratios = tenth.map(|(tenth, _)| run.against(&tenth));
            println!("| {} | {size} | {outcome} | {} |", family.name, ratios.unwrap_or_default());
        }
        Ok(())
    }

    /// The fastest run of each entry. One that hits the time limit is not run again.
    fn best_runs<const N: usize>(&self, entries: [(&Family, usize, Solver); N]) -> Result<[(Run, String); N]> {
        let mut best: [Option<(Run, String)>; N] = [const { None }; N];
        for _ in 0..ROUNDS {
            for (&(family, size, solver), best) in entries.iter().zip(&mut best) {
                if best.as_ref().is_none_or(|(run, _)| run.code.is_some()) {
                    let next = self.solve(family, size, self.arguments.seed, solver)?;
                    *best = best.take().filter(|(run, _)| run.seconds < next.0.seconds).or(Some(next));
                }
            }
        }
        Ok(best.map(|best| best.expect("there is at least one round")))
    }

    /// What axioms, roles, negative goals and settings cost, beside the same twins without them.
    fn twins(&self) -> Result {
        let plain = FAMILIES.iter().find(|family| family.name == "twins").ok_or("there is no family `twins`")?;
        heading(&["family", "size", "auto", "time and memory against twins", "time against a tenth of the size"]);
        for family in self.families().filter(|family| family.name.ends_with("-twins")) {
            let size = self.arguments.size;
            let [(run, outcome), (twins, _), (tenth, _)] =
                self.best_runs([(family, size, AUTO), (plain, size, AUTO), (family, size / 10, AUTO)])?;
            let growth = run.seconds / tenth.seconds;
            println!("| {} | {size} | {outcome} | {} | {growth:.1}× |", family.name, run.against(&twins));
        }
        Ok(())
    }

    fn baseline(&self, program: &str) -> Result {
        heading(&["family", "size", "auto", "baseline", "time and memory against the baseline"]);
        for family in self.families() {
            let size = family.sizes[2];
            let [(run, outcome), (other, other_outcome)] =
                self.best_runs([(family, size, AUTO), (family, size, Solver::Build(program))])?;
            println!("| {} | {size} | {outcome} | {other_outcome} | {} |", family.name, run.against(&other));
        }
        Ok(())
    }

    /// The baseline is the linked CaDiCaL on the bare clauses, in this process.
    fn cadical(&self) -> Result {
        let (family, mut ours, mut baseline) = (&FAMILIES[0], 0.0, 0.0);
        for seed in self.arguments.seed..self.arguments.seed + 16 {
            ours += self.solve(family, family.sizes[2], seed, AUTO)?.0.seconds;
            let Expected::LikeClauses(clauses) = family.problem(family.sizes[2], seed).1 else { continue };
            let (start, mut solver): (_, cadical::Solver) = (Instant::now(), cadical::Solver::new());
            clauses.into_iter().for_each(|clause| solver.add_clause(clause));
            solver.solve();
            baseline += start.elapsed().as_secs_f64();
        }
        heading(&["16 problems", "slmo", "CaDiCaL on the bare clauses", "ratio"]);
        println!("| {} {} | {ours:.2} s | {baseline:.2} s | {:.2} |", family.name, family.sizes[2], ours / baseline);
        Ok(())
    }

    /// What a most general unifier costs beside a ground witness.
    fn general(&self) -> Result {
        let family = FAMILIES.iter().find(|family| family.name == "doubling").ok_or("there is no family `doubling`")?;
        let file = self.write("general.slmo", &family.problem(self.arguments.size, self.arguments.seed).0)?;
        let mut best = [f64::INFINITY; 2];
        for (position, flag) in ["--decide", "--set=general"].into_iter().enumerate().cycle().take(2 * ROUNDS) {
            let run = measure(&[SLMO, "unify", "--json", &file, flag], LONG)?;
            best[position] = best[position].min(if run.code == Some(0) { run.seconds } else { f64::INFINITY });
        }
        heading(&["family", "size", "--decide", "--set general", "ratio"]);
        println!(
            "| doubling | {} | {:.3} s | {:.3} s | {:.2} |",
            self.arguments.size,
            best[0],
            best[1],
            best[1] / best[0]
        );
        Ok(())
    }

    fn small(&self) -> Result {
        fn term(random: &mut Random, depth: usize) -> String {
            let atom = |random: &mut Random| match random.below(if depth > 0 { 9 } else { 6 }) {
                name @ 0..6 => ["X", "Y", "Z", "X", "A", "B"][name].to_owned(),
                role => format!("{}({})", ["r", "r", "s"][role - 6], term(random, depth - 1)),
            };
            (0..=random.below(3)).map(|_| atom(random)).collect::<Vec<_>>().join(" & ")
        }
        let median = |mut times: Vec<f64>| {
            times.sort_by(f64::total_cmp);
            times[times.len() / 2] * 1e3
        };
        let (mut random, mut times) = (Random(self.arguments.seed), [Vec::new(), Vec::new(), Vec::new()]);
        while times[0].len() < 300 {
            let text = format!("vars X, Y, Z\n{} = {}\n", term(&mut random, 2), term(&mut random, 2));
            let start = Instant::now();
            if text.parse::<slmo::Theory>()?.unify(&slmo::Options::new(slmo::Request::All))?.status
                == slmo::Status::Unifiable
            {
                times[0].push(start.elapsed().as_secs_f64());
                times[1].push(measure(&[SLMO, "unify", &self.write("small.slmo", &text)?, "--all"], LONG)?.seconds);
                times[2].push(measure(&[SLMO, "--version"], LONG)?.seconds);
            }
        }
        let [library, process, version] = times.map(median);
        heading(&["median of 300 unifiable problems", "library", "process", "`slmo --version`", "ratio"]);
        println!(
            "| all minimal unifiers | {library:.3} ms | {process:.2} ms | {version:.2} ms | {:.2} |",
            process / version
        );
        Ok(())
    }

    fn generated(&self) -> Result {
        let mut runs = Vec::new();
        for classes in [35_000, 350_000] {
            let Terminology { text, question } = Terminology::new(classes, self.arguments.seed);
            runs.push(self.ontology(
                &format!("{classes} generated classes"),
                &self.write("generated.ofn", &text)?,
                &question,
            )?);
        }
        let growth: Vec<String> = runs[0]
            .iter()
            .zip(&runs[1])
            .map(|(small, large)| format!("{:.1}×", large.seconds / small.seconds))
            .collect();
        println!("\nTen times the classes take {} the time, row by row.", growth.join(", "));
        Ok(())
    }

    /// Loading is timed by a theory that has the import and no goal. `goal` has the variable X.
    fn ontology(&self, name: &str, file: &str, goal: &str) -> Result<Vec<Run>> {
        let loader = self.write("load.slmo", &format!("import \"{}\"\n", Path::new(file).canonicalize()?.display()))?;
        let commands: [(&str, &[&str]); 4] = [
            ("load", &[SLMO, "run", &loader]),
            ("question", &[SLMO, "unify", "--ontology", file, "--vars", "X", "--goal", goal]),
            ("classify", &[SLMO, "classify", file, "--json"]),
            ("scan", &[SLMO, "scan", file, "--top", "100"]),
        ];
        heading(&[name, "time and memory", "time against loading"]);
        let mut runs: Vec<Run> = Vec::new();
        for (task, words) in commands {
            let run = measure(words, LONG)?;
            let outcome = if run.code == Some(0) { run.to_string() } else { "FAILED".to_owned() };
            println!("| {task} | {outcome} | {:.1}× |", run.seconds / runs.first().unwrap_or(&run).seconds);
            runs.push(run);
        }
        Ok(runs)
    }
}
