//! What it costs to write a certificate and to check it, beside the bare answer.

use std::time::Duration;

use super::families::{Expected, Family};
use super::measure::{Run, measure};
use super::{Bench, ROUNDS, Result, SLMO, heading};

/// A list is certified at the largest size at which it has at most so many unifiers.
const MAX_LISTED: u32 = 1_000;

pub fn table(bench: &Bench) -> Result {
    heading(&["family", "size", "answer", "bare", "with the certificate", "check", "its size", "both against bare"]);
    for family in bench.families() {
        let Some((size, text)) = largest_problem(family, bench.arguments.seed) else { continue };
        let (file, proof) = (bench.write("certified.slmo", &text)?, bench.write("certified.cert", "")?);
        let bare = [SLMO, "unify", "--json", &file, "--limit", &MAX_LISTED.to_string()];
        let commands =
            [&bare[..], &[&bare[..], &["--certificate", &proof]].concat(), &[SLMO, "check", "--json", &file, &proof]];
        let run = |words: &[&str]| measure(words, Duration::from_secs(bench.arguments.limit));
        let first = run(commands[0])?;
        if !first.ending.contains("\"complete\":true") {
            continue;
        }
        let start =
            format!("| {} | {size} | {} |", family.name, if first.code == Some(0) { "list" } else { "refutation" });
        let certified = run(commands[1])?;
        if !certified.ending.contains("\"certified\":true") {
            let outcome =
                if certified.code.is_some() { "none".to_owned() } else { format!("over {} s", bench.arguments.limit) };
            println!("{start} {:.3} s | {outcome} | | | |", first.seconds);
            continue;
        }
        let mut best: [Run; 3] = [first, certified, run(commands[2])?];
        for position in (0..3).cycle().take(3 * (ROUNDS - 1)) {
            let next = run(commands[position])?;
            if next.seconds < best[position].seconds {
                best[position] = next;
            }
        }
        let ([bare, writing, checking], megabytes) =
            (best.each_ref().map(|run| run.seconds), std::fs::metadata(&proof)?.len() as f64 / 1e6);
        let ratio =
            if best[2].code == Some(0) { format!("{:.1}×", (writing + checking) / bare) } else { "WRONG".to_owned() };
        println!("{start} {bare:.3} s | {writing:.3} s | {checking:.3} s | {megabytes:.2} MB | {ratio} |");
    }
    Ok(())
}

/// Of random clauses, this takes the first unsatisfiable ones from `seed` on.
fn largest_problem(family: &Family, seed: u64) -> Option<(usize, String)> {
    let mut candidates = family.sizes.iter().rev().flat_map(|&size| (seed..seed + 8).map(move |seed| (size, seed)));
    candidates.find_map(|(size, seed)| {
        let (text, expected) = family.problem(size, seed);
        let fits = match expected {
            Expected::Count(count) => count <= MAX_LISTED.into(),
            Expected::Unifiable | Expected::NotUnifiable => true,
            Expected::LikeClauses(clauses) => {
                let mut solver: cadical::Solver = cadical::Solver::new();
                clauses.into_iter().for_each(|clause| solver.add_clause(clause));
                solver.solve() == Some(false)
            }
        };
        fits.then_some((size, text))
    })
}
