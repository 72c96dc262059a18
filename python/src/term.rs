//! The class `Term`, and the functions that need no theory.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::OnceLock;

use pyo3::basic::CompareOp;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use slmo::{Notation, Relation, Shape, Symbol};

use crate::error::{invalid, json, raised};
use crate::interrupt::interruptible;
use crate::settings::{notation, relation};

/// Work on a larger term leaves the interpreter free.
const SMALL: usize = 1_000;

/// An SLmO term, or equally an EL concept. `Term("A & r(B)")` reads any notation.
///
/// It keeps the form in which it was written. But `==` is equivalence and `<=` is subsumption, with no background.
#[pyclass(frozen, module = "slmo")]
pub struct Term {
    pub term: slmo::Term,
    reduced: OnceLock<slmo::Term>,
}

impl From<slmo::Term> for Term {
    fn from(term: slmo::Term) -> Self {
        Self { term, reduced: OnceLock::new() }
    }
}

/// A term, or its text.
#[derive(FromPyObject)]
pub enum Operand {
    Term(Py<Term>),
    Text(String),
}

impl Operand {
    pub fn term(&self) -> PyResult<slmo::Term> {
        match self {
            Self::Term(term) => Ok(term.get().term.clone()),
            Self::Text(text) => text.parse().map_err(raised),
        }
    }
}

/// The fields of `slmo.Goal`.
#[derive(FromPyObject)]
pub struct Sides {
    left: Operand,
    relation: String,
    right: Operand,
}

/// A goal, or its text.
#[derive(FromPyObject)]
pub enum Claim {
    Text(String),
    Sides(Sides),
    /// What Python makes of `r(X) <= r(A)`. It is let in only to get an error that helps.
    Truth(bool),
}

impl Claim {
    pub fn goal(&self) -> PyResult<slmo::Goal> {
        match self {
            Self::Text(text) => text.parse().map_err(raised),
            Self::Truth(truth) => Err(invalid(format!(
                "expected a goal, found {}: `<=` and `==` compare two terms at once. Write slmo.Goal(left, \"<=\", right) \
                 or the text of the goal",
                if *truth { "True" } else { "False" }
            ))),
            Self::Sides(sides) => Ok(slmo::Goal {
                left: sides.left.term()?,
                relation: relation(&sides.relation)?,
                right: sides.right.term()?,
            }),
        }
    }
}

/// A name as a theory writes it, or else the label with this text.
pub fn symbol(text: &str) -> Symbol {
    text.parse().unwrap_or_else(|_| text.into())
}

pub fn unifier(entries: &[(String, Operand)]) -> PyResult<slmo::Unifier> {
    entries.iter().map(|(name, value)| Ok((symbol(name), value.term()?))).collect()
}

/// The entries of a substitution, or its text.
#[derive(FromPyObject)]
pub enum Substitution {
    Text(String),
    Entries(Vec<(String, Operand)>),
}

impl Substitution {
    pub fn unifier(&self) -> PyResult<slmo::Unifier> {
        match self {
            Self::Text(text) => text.parse().map_err(raised),
            Self::Entries(entries) => unifier(entries),
        }
    }
}

/// The entries of a substitution, in their order.
#[pyfunction]
pub fn entries(substitution: Substitution) -> PyResult<Vec<(String, Term)>> {
    Ok(substitution.unifier()?.iter().map(|(name, value)| (name, value.into())).collect())
}

fn children(term: &slmo::Term) -> Vec<&slmo::Term> {
    if let Shape::Meet(parts) = term.shape() { parts.iter().collect() } else { term.arguments() }
}

/// The names of the free symbols in `term`, which must be small enough to be written out.
fn free_symbols(term: &slmo::Term) -> Vec<String> {
    let (mut pending, mut names) = (vec![term], BTreeSet::new());
    while let Some(term) = pending.pop() {
        if let Shape::Apply(operator, _) = term.shape() {
            names.extend(operator.is_free().then(|| operator.to_string()));
        }
        pending.extend(children(term));
    }
    names.into_iter().collect()
}

fn compute<T: Send + 'static>(py: Python<'_>, size: usize, work: impl FnOnce() -> T + Send + 'static) -> PyResult<T> {
    if size <= SMALL { Ok(work()) } else { interruptible(py, |_| Ok(work())) }
}

impl Term {
    fn reduced(&self, py: Python<'_>) -> PyResult<&slmo::Term> {
        if let Some(known) = self.reduced.get() {
            return Ok(known);
        }
        let term = self.term.clone();
        let reduced = compute(py, term.size(), move || term.reduce())?;
        Ok(self.reduced.get_or_init(|| reduced))
    }

    fn is_below(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        let (sub, sup) = (self.term.clone(), other.term.clone());
        compute(py, sub.size().max(sup.size()), move || sub.is_below(&sup))
    }

    fn written(&self, py: Python<'_>, notation: Notation) -> PyResult<String> {
        let term = self.term.clone();
        compute(py, term.size(), move || term.display(notation).to_string())
    }
}

#[pymethods]
impl Term {
    #[new]
    #[pyo3(signature = (text, variables = Vec::new(), free = Vec::new()))]
    fn new(text: Operand, variables: Vec<String>, free: Vec<String>) -> PyResult<Self> {
        let [variables, free] = [&variables, &free].map(|names| names.iter().map(|name| symbol(name)));
        Ok(text.term()?.with_variables(variables).with_free(free).into())
    }

    /// The constant with this name.
    #[staticmethod]
    fn constant(name: &str) -> Self {
        slmo::Term::constant(symbol(name)).into()
    }

    /// The variable with this name. A goal or a definition that has it declares it.
    #[staticmethod]
    fn variable(name: &str) -> Self {
        slmo::Term::variable(symbol(name)).into()
    }

    /// `operator(filler, …)`. A free symbol is not monotone, and a goal or a definition that has it declares it.
    #[staticmethod]
    #[pyo3(signature = (operator, filler, *more, free = false))]
    fn apply(operator: &str, filler: Operand, more: Vec<Operand>, free: bool) -> PyResult<Self> {
        let arguments = std::iter::once(&filler).chain(&more).map(Operand::term).collect::<PyResult<Vec<_>>>()?;
        Ok(slmo::Term::apply_to(symbol(operator), arguments).with_free(free.then(|| symbol(operator))).into())
    }

    /// The meet of `parts`. That of none is the unit.
    #[staticmethod]
    fn meet(parts: &Bound<'_, PyAny>) -> PyResult<Self> {
        let parts = parts.try_iter()?.map(|part| part?.extract::<Operand>()?.term());
        Ok(slmo::Term::meet(parts.collect::<PyResult<Vec<_>>>()?).into())
    }

    /// "constant", "variable", "apply" or "meet". The unit is the meet of nothing.
    #[getter]
    fn kind(&self) -> &'static str {
        match self.term.shape() {
            Shape::Constant(_) => "constant",
            Shape::Variable(_) => "variable",
            Shape::Apply(..) => "apply",
            Shape::Meet(_) => "meet",
        }
    }

    /// That of the constant, the variable or the operator, as it is written. A meet has none.
    #[getter]
    fn name(&self) -> Option<String> {
        match self.term.shape() {
            Shape::Constant(name) | Shape::Variable(name) | Shape::Apply(name, _) => Some(name.to_string()),
            Shape::Meet(_) => None,
        }
    }

    /// The arguments of an operator, or the parts of a meet.
    #[getter]
    fn children<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, children(&self.term).into_iter().cloned().map(Self::from))
    }

    /// The names of the variables, from left to right.
    #[getter]
    fn variables(&self) -> Vec<String> {
        self.term.variables().iter().map(Symbol::to_string).collect()
    }

    /// The greatest nesting of operators.
    #[getter]
    fn depth(&self) -> usize {
        self.term.depth()
    }

    /// The number of names, units and operators when it is written out, up to 2⁶⁴ - 1.
    #[getter]
    fn size(&self) -> usize {
        self.term.size()
    }

    /// The reduced form.
    fn reduce(&self, py: Python<'_>) -> PyResult<Self> {
        Ok(self.reduced(py)?.clone().into())
    }

    #[classattr]
    fn __match_args__() -> (&'static str, &'static str, &'static str) {
        ("kind", "name", "children")
    }

    fn __and__(&self, other: Operand) -> PyResult<Self> {
        Ok((&self.term & other.term()?).into())
    }

    fn __rand__(&self, other: Operand) -> PyResult<Self> {
        Ok((other.term()? & &self.term).into())
    }

    fn __richcmp__(&self, py: Python<'_>, other: &Self, operation: CompareOp) -> PyResult<bool> {
        let is_equivalent = || Ok::<_, PyErr>(self.reduced(py)? == other.reduced(py)?);
        Ok(match operation {
            CompareOp::Eq => is_equivalent()?,
            CompareOp::Ne => !is_equivalent()?,
            CompareOp::Le => self.is_below(py, other)?,
            CompareOp::Ge => other.is_below(py, self)?,
            CompareOp::Lt => self.is_below(py, other)? && !is_equivalent()?,
            CompareOp::Gt => other.is_below(py, self)? && !is_equivalent()?,
        })
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<u64> {
        let mut hasher = DefaultHasher::new();
        self.reduced(py)?.hash(&mut hasher);
        Ok(hasher.finish())
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        self.written(py, Notation::Ascii)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("Term({})", self.__str__(py)?.into_pyobject(py)?.repr()?))
    }

    /// The format is a notation, as in `f"{term:el}"`.
    fn __format__(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        self.written(py, if format.is_empty() { Notation::Ascii } else { notation(format)? })
    }

    fn _repr_latex_(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("${}$", self.written(py, Notation::Latex)?))
    }

    /// A pickle has the text, so that `multiprocessing` can pass terms.
    fn __getnewargs__(&self, py: Python<'_>) -> PyResult<(String, Vec<String>, Vec<String>)> {
        let text = self.__str__(py)?;
        match text.parse::<slmo::Term>() {
            Ok(_) => Ok((text, self.variables(), free_symbols(&self.term))),
            Err(_) => Err(invalid("the term is too large to be written out, so it cannot be pickled".to_owned())),
        }
    }
}

/// `term` under the substitution with these entries.
#[pyfunction]
pub fn apply(py: Python<'_>, entries: Vec<(String, Operand)>, term: Operand) -> PyResult<Term> {
    let (unifier, term) = (unifier(&entries)?, term.term()?);
    interruptible(py, move |_| unifier.apply(&term)).map(Term::from)
}

#[pyfunction]
pub fn prove(py: Python<'_>, claim: Claim) -> PyResult<String> {
    let slmo::Goal { left, relation, right } = claim.goal()?;
    if relation.is_negative() {
        return Err(invalid("only `=` and `<=` can be proved; a false one gets a countermodel".to_owned()));
    }
    json(&interruptible(py, move |_| {
        if relation == Relation::Equal { left.prove_equal(&right) } else { left.prove_below(&right) }
    })?)
}
