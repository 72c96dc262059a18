//! A hunt for small problems that are slow or `unknown`, through the library.

mod drawn;
mod real;
mod sketch;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use slmo::{Options, Reason, Request, Status, Theory};

use super::random::Random;
use super::{Bench, Result, heading};

/// The seconds that a verdict, and ten unifiers, are meant to take.
const TARGETS: [(Request, f64); 2] = [(Request::Decide, 1.0), (Request::First(10), 3.0)];
/// The inputs of so many of the slowest problems are printed.
const SHOWN: usize = 3;

struct Question {
    kind: &'static str,
    /// What a person needs to ask it again.
    input: String,
    theory: Theory,
    is_known_unifiable: bool,
}

#[derive(Default)]
struct Row {
    verdicts: [usize; 3],
    /// For each of the targets, the most seconds and the number of problems that missed it.
    times: [(f64, usize); 2],
    /// The shortest input whose verdict is `unknown`.
    unknown: Option<String>,
}

struct Hunt<'a> {
    bench: &'a Bench<'a>,
    rows: BTreeMap<&'static str, Row>,
    /// Each with its time as a share of its target.
    slowest: Vec<(f64, String)>,
    wrong: Vec<String>,
}

/// Random problems of every kind.
pub fn random_problems(bench: &Bench) -> Result {
    let mut random = Random(bench.arguments.seed);
    let kinds = drawn::KINDS.iter().filter(|kind| bench.wants(kind.name)).cycle();
    hunt(
        bench,
        kinds
            .take(bench.arguments.problems.unwrap_or(10_000))
            .map(|kind| kind.draw(&mut random, bench.arguments.variables)),
    )
}

/// Random questions about the definitions of one ontology.
pub fn random_questions(bench: &Bench, file: &str) -> Result {
    let (asker, mut random) = (real::Asker::new(file, bench.arguments.seed)?, Random(bench.arguments.seed));
    let kinds = real::KINDS.iter().filter(|kind| bench.wants(kind.name)).cycle();
    hunt(bench, kinds.take(bench.arguments.problems.unwrap_or(160)).map(|kind| asker.ask(kind, &mut random)))
}

fn hunt(bench: &Bench, questions: impl Iterator<Item = Result<Question>>) -> Result {
    let mut hunt = Hunt { bench, rows: BTreeMap::new(), slowest: Vec::new(), wrong: Vec::new() };
    for (number, question) in questions.enumerate() {
        hunt.solve(number, &question?)?;
    }
    hunt.report();
    Ok(())
}

impl Hunt<'_> {
    fn solve(&mut self, number: usize, question: &Question) -> Result {
        let (row, Question { kind, input, .. }) = (self.rows.entry(question.kind).or_default(), question);
        let mut statuses = Vec::new();
        for ((request, target), (most, misses)) in TARGETS.into_iter().zip(&mut row.times) {
            let options = Options::new(request).with_timeout(Duration::from_secs(self.bench.arguments.limit));
            let (start, answer) = (Instant::now(), question.theory.unify(&options));
            let seconds = start.elapsed().as_secs_f64();
            let answer = match answer {
                Ok(answer) => answer,
                Err(error) => {
                    self.wrong.push(format!("{error}\n{input}"));
                    return Ok(());
                }
            };
            let is_missed = seconds > target || answer.reason == Some(Reason::TooLarge);
            (*most, *misses) = (most.max(seconds), *misses + usize::from(is_missed));
            if is_missed {
                self.bench.write(&format!("slow-{number}.slmo"), input)?;
            }
            self.slowest.push((seconds / target, format!("# {kind}: {seconds:.2} s for {request:?}\n{input}")));
            statuses.push(answer.status);
        }
        self.slowest.sort_by(|one, other| other.0.total_cmp(&one.0));
        self.slowest.truncate(SHOWN);
        if statuses.contains(&Status::NotUnifiable)
            && (question.is_known_unifiable || statuses.contains(&Status::Unifiable))
        {
            self.wrong.push(format!("it is refuted, but has a unifier\n{input}"));
        }
        row.verdicts[statuses[0] as usize] += 1;
        if statuses[0] == Status::Unknown && row.unknown.as_ref().is_none_or(|known| input.len() < known.len()) {
            row.unknown = Some(input.clone());
        }
        Ok(())
    }

    fn report(&self) {
        heading(&[
            "kind",
            "problems",
            "unifiable",
            "`unknown`",
            "slowest verdict",
            "over 1 s",
            "slowest ten unifiers",
            "over 3 s",
        ]);
        for (kind, Row { verdicts, times: [verdict, list], .. }) in &self.rows {
            let all: usize = verdicts.iter().sum();
            let [unifiable, _, unknown] = verdicts.map(|count| 100.0 * count as f64 / all.max(1) as f64);
            let times = [verdict, list].map(|(most, misses)| format!("{most:.2} s | {misses}")).join(" | ");
            println!("| {kind} | {all} | {unifiable:.0}% | {unknown:.1}% | {times} |");
        }
        let unknown =
            self.rows.iter().filter_map(|(kind, row)| Some(format!("# {kind}: unknown\n{}", row.unknown.as_ref()?)));
        let wrong = self.wrong.iter().map(|text| format!("# WRONG: {text}"));
        for text in self.slowest.iter().map(|own| own.1.clone()).chain(unknown).chain(wrong) {
            println!("\n```text\n{}\n```", text.trim_end());
        }
    }
}
