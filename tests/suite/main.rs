//! The integration tests. They are one program, so that they are linked once.

mod architecture;
mod backgrounds;
mod certificates;
mod checker;
mod cliffs;
mod command_line;
mod corners;
mod counting;
#[cfg(feature = "owl")]
mod docs;
mod engines;
#[cfg(feature = "owl")]
mod explore;
#[expect(dead_code, reason = "only the benchmark uses the sizes")]
#[path = "../../benches/bench/families/mod.rs"]
mod families;
mod faults;
mod general;
mod inputs;
mod lcs;
mod library;
#[cfg(feature = "owl")]
mod ontologies;
mod oracle;
#[cfg(feature = "owl")]
mod patterns;
#[cfg(feature = "owl")]
mod profile;
#[path = "../../benches/bench/random.rs"]
mod random;
#[cfg(feature = "owl")]
mod ranking;
#[cfg(feature = "owl")]
mod readers;
mod restrictions;
#[cfg(feature = "owl")]
mod scan;
mod settings;
#[cfg(feature = "owl")]
mod sharing;
mod support;
mod symbols;
mod syntax;
#[cfg(feature = "owl")]
mod theories;
mod values;
#[cfg(feature = "owl")]
mod why;
mod workbench;
