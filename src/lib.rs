mod error;
mod graph;
mod limits;
mod ontology;
mod syntax;
mod term;
mod theory;
