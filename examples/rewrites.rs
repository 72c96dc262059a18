//! Puts SLmO terms into an e-graph with rewrites of one's own.

use slmo::Term;
use slmo::egraph::egg::{AstSize, Extractor, RecExpr, Rewrite, Runner, rewrite};
use slmo::egraph::{Reduction, Slmo};

fn main() -> slmo::Result<()> {
    // Unlike most operators, `mother` is a function, so two of its fillers describe one person.
    let rules: &[Rewrite<Slmo, Reduction>] = &[
        rewrite!("one mother"; "(& (mother ?x) (mother ?y))" => "(mother (& ?x ?y))"),
        rewrite!("surgeon"; "(& Doctor (operates 1))" => "Surgeon"),
        // A pattern matches a meet only in its own order.
        rewrite!("swap"; "(& ?x ?y)" => "(& ?y ?x)"),
    ];
    // The rules say nothing of repeats, the unit or absorption. The analysis takes care of those.
    let term: Term = "mother(operates(1)) & 1 & mother(Doctor & Doctor) & mother(1)".parse()?;
    let runner: Runner<Slmo, Reduction> = Runner::default().with_expr(&RecExpr::from(&term)).run(rules);

    let (_, smallest) = Extractor::new(&runner.egraph, AstSize).find_best(runner.roots[0]);
    let smallest = Term::try_from(&smallest)?;
    assert_eq!(smallest.to_string(), "mother(Surgeon)");
    println!("{term} is {smallest}");
    Ok(())
}
