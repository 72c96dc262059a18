//! Text to syntax trees and back, in every notation. This is where EL and SLmO correspond.

mod arguments;
mod ast;
mod children;
mod helpers;
mod latex;
mod lexer;
mod parser;
mod print;
mod set;
mod setting;
mod source;
mod statement;
mod symbol;
mod term;
mod values;

pub(crate) use ast::{Comparison, Expectation, Expr, Restraint, Span, Statement};
pub use ast::{Notation, Relation};
pub(crate) use helpers::{MAX_PRINTED_DEPTH, MAX_REPEATED_SIZE};
pub(crate) use lexer::{comments, is_bare_name};
pub(crate) use parser::Parser;
pub use set::UnifierSet;
pub use setting::Setting;
pub(crate) use source::Source;
pub(crate) use statement::Document;
pub(crate) use symbol::Form;
pub use symbol::Symbol;
pub use term::{Shape, Term};
pub use values::{Axiom, Goal};
