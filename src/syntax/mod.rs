//! Text to syntax trees and back, in every notation. This is where EL and SLmO correspond.

mod ast;
mod latex;
mod lexer;
mod parser;
mod print;
mod setting;
mod source;
mod statement;

pub(crate) use ast::{Comparison, Expectation, Expr, Form, Relation, Span, Statement, Symbol};
pub use ast::{Notation, Term};
pub(crate) use lexer::{comments, is_bare_name};
pub(crate) use parser::Parser;
pub use setting::Setting;
pub(crate) use source::Source;
pub(crate) use statement::Document;
