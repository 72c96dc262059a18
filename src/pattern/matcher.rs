//! Whether one class is equivalent to an instance of a pattern.
//!
//! If no variable occurs twice, the ways of `fillers` have the lowest instances above the class, and the class matches
//! exactly if one of them is below it too. Otherwise that is only necessary, and the engine has the last word.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Pattern;
use super::fillers::{Fillers, Values, is_class, is_equivalent};
use super::lowest::Way;
use super::shape::{Shape, Spelling, Variables};
use crate::error::Result;
use crate::limits::Reason;
use crate::ontology::{Kind, Naming, Ontology};
use crate::reasoner::{ModuleIndex, Reasoner};
use crate::syntax::{Expr, Form, Relation};
use crate::term::{Copier, Evaluator, Name, TermId, TermMap, Terms};
use crate::theory::Goal;
use crate::unify::{Problem, Status, Task, search};

pub(super) enum Verdict {
    /// With a value for each variable.
    Match(Vec<Option<TermId>>),
    /// With the values that it has, and the position of the part that it lacks.
    NearMiss(Vec<Option<TermId>>, usize),
    NoMatch,
    Unsatisfiable,
    Unknown,
}

pub(super) struct Matcher<'a> {
    ontology: &'a mut Ontology,
    pattern: &'a Pattern,
    task: &'a Task<'a>,
    shape: Shape,
    variables: Variables,
    reasoner: Reasoner,
    definitions: FxHashMap<TermId, Vec<TermId>>,
    depths: TermMap<usize>,
    /// It is made when the engine is first asked.
    modules: Option<ModuleIndex<'static>>,
}

impl<'a> Matcher<'a> {
    pub fn new(ontology: &'a mut Ontology, pattern: &'a Pattern, task: &'a Task<'a>) -> Result<Self> {
        let (shape, variables) = ontology.resolving(|ontology| Shape::resolve(ontology, pattern))?;
        let mut definitions = FxHashMap::<_, Vec<_>>::default();
        for [name, body] in ontology.tbox.axioms.iter().filter(|axiom| axiom.is_equivalence()).map(|own| own.sides()) {
            definitions.entry(name).or_default().push(body);
        }
        let reasoner = Reasoner::new(&ontology.terms, &ontology.tbox);
        Ok(Self {
            ontology,
            pattern,
            task,
            shape,
            variables,
            reasoner,
            definitions,
            depths: TermMap::default(),
            modules: None,
        })
    }

    pub fn ontology(&self) -> &Ontology {
        self.ontology
    }

    /// Sorted by IRI.
    pub fn classes(&mut self) -> Vec<TermId> {
        let Ontology { signature, terms, .. } = self.ontology;
        let mut names: Vec<Name> = signature.classes().collect();
        names.sort_by_key(|&name| &signature.class(name).id);
        names.into_iter().map(|name| terms.name(name)).collect()
    }

    pub fn spell_part(&self, position: usize, naming: Naming) -> Expr {
        let Self { ontology, pattern, variables, .. } = self;
        self.shape.spell_part(position, &Spelling { ontology, pattern, variables, naming })
    }

    pub fn verdict(&mut self, class: TermId) -> Result<Verdict> {
        self.task.budget.check()?;
        if self.reasoner.is_full() {
            return Err(Reason::TooLarge.into());
        }
        if !self.reasoner.is_satisfiable(&self.ontology.terms, class) {
            return Ok(Verdict::Unsatisfiable);
        }
        if !self.reasoner.entails(&self.ontology.terms, class, self.shape.top) {
            return if self.pattern.wants_near_misses { self.near_miss(class) } else { Ok(Verdict::NoMatch) };
        }
        // A curator expects the fillers as they are stated, or at least names.
        let stated = self.stated_terms(class);
        let any = (!self.pattern.wants_names).then_some(Values::Any);
        for values in [Values::Stated(&stated), Values::Named].into_iter().chain(any) {
            let Some(way) = self.equivalent_way(class, values)? else { continue };
            let given = self.by_variable(&way);
            let agrees = |(value, &variable): (&Option<TermId>, &usize)| value.is_none() || *value == given[variable];
            return if way.iter().zip(&self.variables.of).all(agrees) {
                Ok(Verdict::Match(given))
            } else {
                self.solve(class)
            };
        }
        Ok(Verdict::NoMatch)
    }

    fn stated_terms(&self, class: TermId) -> Vec<TermId> {
        let (terms, bodies) = (&self.ontology.terms, self.definitions.get(&class).into_iter().flatten());
        let mut stated = terms.subterms(bodies.copied());
        stated.retain(|&term| !self.pattern.wants_names || is_class(terms, term));
        stated
    }

    fn ways(&mut self, shape: &Shape, class: TermId, values: Values) -> Result<Vec<Way>> {
        let Self { ontology: Ontology { terms, .. }, reasoner, depths, variables, task, .. } = self;
        let element = reasoner.context(terms, class);
        Fillers { terms, reasoner, depths, variables, values, class, budget: &task.budget }.ways(shape, element)
    }

    fn equivalent_way(&mut self, class: TermId, values: Values) -> Result<Option<Way>> {
        for way in self.ways(&self.shape.clone(), class, values)? {
            self.task.budget.check()?;
            let value = |occurrence| way[values.position(&self.variables, occurrence)].unwrap_or(Terms::top());
            let instance = self.shape.instance(&mut self.ontology.terms, &value);
            if is_equivalent(&mut self.reasoner, &self.ontology.terms, instance, class) {
                return Ok(Some(way));
            }
        }
        Ok(None)
    }

    fn by_variable(&self, way: &Way) -> Vec<Option<TermId>> {
        (0..self.variables.ranges.len()).map(|variable| way[self.variables.first_occurrence(variable)]).collect()
    }

    fn near_miss(&mut self, class: TermId) -> Result<Verdict> {
        let Self { ontology: Ontology { terms, .. }, reasoner, shape, variables, .. } = self;
        let genus = shape.with_parts(terms, variables, |_| false).top;
        if !reasoner.entails(terms, class, genus) || reasoner.entails(terms, genus, class) {
            return Ok(Verdict::NoMatch);
        }
        let parts: Vec<TermId> = shape.parts.iter().map(|(role, part)| terms.apply(*role, part.top)).collect();
        let lacking: Vec<usize> = (0..parts.len()).filter(|&own| !reasoner.entails(terms, class, parts[own])).collect();
        let [lack] = lacking[..] else { return Ok(Verdict::NoMatch) };
        let rest = shape.with_parts(terms, variables, |position| position != lack);
        let mut ways = self.ways(&rest, class, Values::Named)?;
        if ways.is_empty() && !self.pattern.wants_names {
            ways = self.ways(&rest, class, Values::Any)?;
        }
        Ok(ways.first().map_or(Verdict::NoMatch, |way| Verdict::NearMiss(self.by_variable(way), lack)))
    }

    /// Asks the engine. Every value lies above the class or one of its fillers, so its module is enough.
    fn solve(&mut self, class: TermId) -> Result<Verdict> {
        let Ontology { signature, terms, tbox, .. } = self.ontology;
        // No file can write a word with a space, so these names are new.
        let fresh = |number| terms.name(Name(signature.intern(Kind::Class, Form::Word, &format!("_ {number}"))));
        let names: Vec<TermId> = (0..self.variables.ranges.len()).map(fresh).collect();
        let open = self.shape.instance(terms, &|occurrence| names[self.variables.of[occurrence]]);
        let modules = self.modules.get_or_insert_with(|| ModuleIndex::new(terms, tbox).into_owned());
        let module = modules.extract(terms, [class, open]);
        let mut problem = Problem::copied(terms, &module, &names, &[Goal::new(class, Relation::Equal, open)], &[]);
        let mut values = Vec::new();
        let answer = search(&mut problem, self.task, |problem, bindings| {
            let (mut evaluator, mut copier) = (Evaluator::new(Arc::new(bindings.clone())), Copier::default());
            for &name in &problem.variables {
                let value = evaluator.value(&mut problem.terms, name);
                values.push(Some(copier.copy(&problem.terms, terms, value)));
            }
            Ok(ControlFlow::Break(()))
        })?;
        self.task.budget.check()?;
        Ok(match answer.status {
            Status::Unifiable => Verdict::Match(values),
            Status::NotUnifiable => Verdict::NoMatch,
            Status::Unknown => Verdict::Unknown,
        })
    }
}
