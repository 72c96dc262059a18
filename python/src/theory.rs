//! A theory, for `slmo.Theory` to wrap.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use slmo::{Axiom, Relation, TheoryBuilder};

use crate::error::{invalid, json};
use crate::interrupt::interruptible;
use crate::ontology::Ontology;
use crate::settings::{Settings, export_format, form, naming, notation, preorder, setting};
use crate::stream::Stream;
use crate::term::{Claim, Operand, Substitution, Term, symbol};

/// The sides and the relation of a goal.
type Triple = (Term, &'static str, Term);

fn triple(slmo::Goal { left, relation, right }: slmo::Goal) -> Triple {
    let relation = match relation {
        Relation::Equal => "=",
        Relation::Below => "<=",
        Relation::NotEqual => "!=",
        Relation::NotBelow => "!<=",
    };
    (left.into(), relation, right.into())
}

fn axiom(claim: &Claim) -> PyResult<Axiom> {
    match claim.goal()? {
        slmo::Goal { left, relation: Relation::Equal, right } => Ok(Axiom::Equivalence(left, right)),
        slmo::Goal { left, relation: Relation::Below, right } => Ok(Axiom::Inclusion(left, right)),
        goal => Err(invalid(format!("an axiom has `=` or `<=`, and this one is `{goal}`"))),
    }
}

/// The fields of `slmo._theory.Inputs`.
#[derive(FromPyObject)]
struct Inputs {
    text: String,
    path: Option<PathBuf>,
    variables: Vec<String>,
    goals: Vec<Claim>,
    definitions: Vec<(String, Operand)>,
    axioms: Vec<Claim>,
    ontology: Option<Py<Ontology>>,
    setting: String,
}

#[pyclass(frozen, module = "slmo._native")]
pub struct Theory(Arc<slmo::Theory>);

impl Theory {
    /// Runs `work` on a thread of its own, with options that Ctrl-C cancels.
    fn work<T: Send + 'static>(
        &self,
        py: Python<'_>,
        settings: &Settings,
        work: impl FnOnce(&slmo::Theory, &slmo::Options) -> slmo::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (theory, options) = (self.0.clone(), settings.options()?);
        interruptible(py, move |cancellation| work(&theory, &options.with_cancellation(cancellation)))
    }

    /// Runs `work` on a copy that may get new names. Also returns the warnings that those cause.
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        settings: &Settings,
        work: impl FnOnce(&mut slmo::Theory, &slmo::Options) -> slmo::Result<T> + Send + 'static,
    ) -> PyResult<(T, Vec<String>)> {
        let (shared, options) = (self.0.clone(), settings.options()?);
        interruptible(py, move |cancellation| {
            let mut theory = slmo::Theory::clone(&shared);
            let result = work(&mut theory, &options.with_cancellation(cancellation))?;
            Ok((result, theory.warnings()[shared.warnings().len()..].iter().map(ToString::to_string).collect()))
        })
    }
}

#[pymethods]
impl Theory {
    #[new]
    fn new(py: Python<'_>, inputs: Inputs) -> PyResult<Self> {
        let mut builder = TheoryBuilder::new().with_setting(setting(&inputs.setting)?);
        builder =
            inputs.ontology.iter().fold(builder, |builder, ontology| builder.with_background(ontology.get().0.clone()));
        builder =
            inputs.variables.iter().fold(builder, |builder, name| builder.with_variables(&symbol(name).to_string()));
        builder = inputs.path.iter().fold(builder, TheoryBuilder::with_file).with_text("<theory>", &inputs.text);
        for (name, body) in &inputs.definitions {
            builder = builder.with_axiom(Axiom::Definition(symbol(name), body.term()?));
        }
        builder =
            inputs.axioms.iter().try_fold(builder, |builder, claim| axiom(claim).map(|own| builder.with_axiom(own)))?;
        builder =
            inputs.goals.iter().try_fold(builder, |builder, claim| claim.goal().map(|own| builder.with_goal(own)))?;
        interruptible(py, |_| builder.build()).map(|theory| Self(Arc::new(theory)))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(ToString::to_string).collect()
    }

    fn setting(&self) -> &'static str {
        self.0.setting().code()
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        let theory = self.0.clone();
        interruptible(py, move |_| Ok(theory.to_string()))
    }

    fn variables(&self, names: &str) -> PyResult<Vec<String>> {
        Ok(self.0.variables(naming(names)?).iter().map(ToString::to_string).collect())
    }

    fn free_symbols(&self) -> Vec<String> {
        self.0.free_symbols(slmo::Naming::Ids).iter().map(ToString::to_string).collect()
    }

    fn goals(&self, names: &str) -> PyResult<Vec<Triple>> {
        Ok(self.0.goals(naming(names)?).into_iter().map(|stated| triple(stated.goal)).collect())
    }

    fn stream(&self, settings: Settings) -> PyResult<Stream> {
        Stream::new(self.0.clone(), settings.options_for(&self.0)?)
    }

    fn conflict(&self, py: Python<'_>, settings: Settings) -> PyResult<Option<Vec<Triple>>> {
        let (theory, options) = (self.0.clone(), settings.options()?);
        let conflict =
            interruptible(py, move |cancellation| theory.conflict(&options.with_cancellation(cancellation)))?;
        Ok(conflict.map(|goals| goals.into_iter().map(|stated| triple(stated.goal)).collect()))
    }

    /// The answer, and its certificate or why there is none.
    fn certify(&self, py: Python<'_>, settings: Settings) -> PyResult<(String, Option<String>, Option<String>)> {
        let (theory, statistics) = (self.0.clone(), slmo::Statistics::default());
        let options = settings.options_for(&self.0)?.with_statistics(&statistics);
        let (answer, certification) = interruptible(py, move |cancellation| {
            let options = options.with_cancellation(cancellation);
            let answer = theory.unify(&options)?;
            theory.certify(&answer, &options).map(|certification| (answer, certification))
        })?;
        let answer = json(&(answer, statistics))?;
        Ok(match certification {
            slmo::Certification::Certified(text) => (answer, Some(text), None),
            slmo::Certification::Uncertified(cause) => (answer, None, Some(cause)),
            _ => (answer, None, None),
        })
    }

    fn check(&self, py: Python<'_>, certificate: String, names: &str) -> PyResult<String> {
        let (theory, naming) = (self.0.clone(), naming(names)?);
        json(&interruptible(py, move |_| Ok(theory.check_certificate(&certificate, naming)))?)
    }

    fn explain(&self, py: Python<'_>, settings: Settings) -> PyResult<Option<Vec<String>>> {
        let (theory, options) = (self.0.clone(), settings.options()?);
        interruptible(py, move |cancellation| {
            theory.explain(slmo::Notation::Ascii, &options.with_cancellation(cancellation))
        })
    }

    fn verify(&self, py: Python<'_>, unifier: Substitution, settings: Settings) -> PyResult<String> {
        let unifier = unifier.unifier()?;
        json(&self.work(py, &settings, move |theory, options| theory.verify(&unifier, options))?)
    }

    /// The order, and the witnesses.
    fn compare(
        &self,
        py: Python<'_>,
        first: Substitution,
        second: Substitution,
        under: &str,
        settings: Settings,
    ) -> PyResult<String> {
        let (first, second, under) = (first.unifier()?, second.unifier()?, preorder(under)?);
        let found =
            self.work(py, &settings, move |theory, options| theory.compare_under(under, &first, &second, options))?;
        json(&(found.order(), found.forward, found.backward))
    }

    fn generalize(&self, py: Python<'_>, unifier: Substitution, settings: Settings) -> PyResult<String> {
        let unifier = unifier.unifier()?;
        json(&self.work(py, &settings, move |theory, options| theory.generalize(&unifier, options))?)
    }

    fn flatten(&self, py: Python<'_>, shape: &str, to: &str, settings: Settings) -> PyResult<String> {
        let (form, notation, naming) = (form(shape)?, notation(to)?, naming(&settings.names)?);
        self.work(py, &settings, move |theory, _| theory.to_form(form, notation, naming))
    }

    fn export(&self, py: Python<'_>, format: &str, settings: Settings) -> PyResult<String> {
        let format = export_format(format)?;
        self.work(py, &settings, move |theory, options| theory.export(format, options))
    }

    fn snapshot(&self, py: Python<'_>, settings: Settings) -> PyResult<String> {
        self.work(py, &settings, slmo::Theory::snapshot)
    }

    fn missed(&self, py: Python<'_>, settings: Settings) -> PyResult<Vec<String>> {
        Ok(self.work(py, &settings, slmo::Theory::check)?.missed)
    }

    fn left_out(&self, py: Python<'_>) -> PyResult<String> {
        let theory = self.0.clone();
        json(&interruptible(py, move |_| Ok(theory.left_out()))?)
    }

    /// Each axiom with its file and line, and the warnings.
    fn why(&self, py: Python<'_>, claim: Claim, settings: Settings) -> PyResult<(String, Vec<String>)> {
        let (claim, naming) = (claim.goal()?.to_string(), naming(&settings.names)?);
        let (axioms, warnings) = self.ask(py, &settings, move |theory, options| theory.why(&claim, options))?;
        let entry =
            |axiom: slmo::StatedAxiom| (axiom.display(slmo::Notation::Ascii, naming).to_string(), axiom.place.clone());
        Ok((json(&axioms.map(|axioms| Vec::from_iter(axioms.into_iter().map(entry))))?, warnings))
    }

    /// The term, whether it is exact, and the warnings.
    fn lcs(
        &self,
        py: Python<'_>,
        terms: Vec<Operand>,
        depth: Option<usize>,
        settings: Settings,
    ) -> PyResult<(Term, bool, Vec<String>)> {
        let terms = terms.iter().map(Operand::term).collect::<PyResult<Vec<_>>>()?;
        let (common, warnings) = self.ask(py, &settings, move |theory, options| theory.lcs(&terms, depth, options))?;
        Ok((common.term.into(), common.is_exact, warnings))
    }
}
