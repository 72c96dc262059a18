//! What each statement adds to a theory.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::files::{Files, Operand};
use super::{Goal, Origin, Primitives, Resolver, Theory};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::ontology::{Language, Naming, Ontology, Reach, Site};
use crate::reasoner::{Axiom, ModuleIndex, NOTHING, Reasoner, RoleAxiom, Tbox};
use crate::syntax::{Relation, Setting, Source, Span, Statement};
use crate::term::{Bindings, Groundness, Role, TermId, TermMap, TermSet, Terms};

/// Whether a statement with these `atoms` has the top property, or an individual that is neither a whole filler nor
/// the left side of its `axiom`.
fn needs_global_rules(terms: &Terms, atoms: &[TermId], axiom: Option<Goal>) -> bool {
    let is_individual = |&term: &TermId| terms.is_individual(term);
    let applies = || atoms.iter().filter_map(|&atom| terms.as_apply(atom));
    let harmless =
        applies().map(|(_, filler)| filler).chain(axiom.map(|axiom| axiom.left)).filter(is_individual).count();
    applies().any(|(role, _)| role == Role::UNIVERSAL) || atoms.iter().copied().filter(is_individual).count() > harmless
}

impl Theory {
    /// A copy with more statements. `name` stands for a file name in messages.
    pub fn extended(&self, name: &str, text: &str) -> Result<Self> {
        let mut theory = self.whole().unwrap_or(self).clone();
        let mut files = Files::default();
        files.sources = std::mem::take(&mut theory.sources);
        files.transcript = Arc::unwrap_or_clone(std::mem::take(&mut theory.transcript));
        files.add_theory(&mut theory.background, Source::new(name, text), Path::new(""))?;
        (theory.sources, theory.transcript) = (files.sources, Arc::new(files.transcript));
        let origins = theory.add_statements(&files.statements)?;
        theory.turn_told_axioms_into_goals(&origins);
        theory.settle_language();
        Ok(theory)
    }

    pub(super) fn read_goals(&mut self, path: &Path, goal: impl Fn(Axiom) -> Goal) -> Result<()> {
        let (background, skipped) =
            (std::mem::take(&mut self.background.tbox), std::mem::take(&mut self.background.skipped));
        let provenance = std::mem::take(&mut self.background.provenance);
        self.background.read_untidied(&Source::read(path)?, path)?;
        self.background.provenance = provenance;
        let mut read = std::mem::replace(&mut self.background.tbox, background);
        Ontology::pair_lists(&mut self.background.terms, &mut read, "a file of goals")?;
        let Tbox { axioms, roles } = read;
        let unfit = std::mem::replace(&mut self.background.skipped, skipped).into_keys().next();
        let has_range = axioms.iter().any(|axiom| axiom.as_range(&self.background.terms).is_some());
        if let Some(kind) = unfit.or((has_range || !roles.is_empty()).then(|| "property".to_owned())) {
            return Err(Error::invalid(format!(
                "{} has a {kind} axiom that cannot be a goal; goals relate EL classes",
                path.display()
            )));
        }
        self.goals.extend(axioms.into_iter().map(goal));
        Ok(())
    }

    /// Returns where each defined name was defined.
    pub(super) fn add_statements(&mut self, statements: &[(Origin, Statement<Operand>)]) -> Result<TermMap<Origin>> {
        let (mut variables, mut origins) = (TermSet::from_iter(self.variables.iter().copied()), TermMap::default());
        // Declarations come first, so that their names are no strangers to the other statements.
        for (origin, statement) in statements {
            let source = &self.sources[origin.source];
            let mut resolver = Resolver::new(&mut self.background, Some(source));
            match statement {
                Statement::Vars(names) => {
                    for symbol in names {
                        let variable = resolver.declared(symbol)?;
                        self.variables.extend(variables.insert(variable).then_some(variable));
                    }
                }
                Statement::Free(names) => names.iter().try_for_each(|symbol| resolver.declare_free(symbol))?,
                Statement::Define { name, .. } => {
                    if let Some(first) = origins.insert(resolver.declared(name)?, *origin) {
                        let first = self.sources[first.source].place(first.span);
                        let message = format!(
                            "{name} has a second definition; the first is at {}:{}. Use `axiom` to say more",
                            first.file, first.line
                        );
                        return Err(source.error(ErrorKind::Invalid, name.span, message));
                    }
                }
                _ => {}
            }
        }
        if self.background.terms.find_name(NOTHING).is_some_and(|nothing| variables.contains(&nothing)) {
            return Err(Error::invalid("owl:Nothing cannot be a variable"));
        }
        let size = |theory: &Self| (theory.background.tbox.axioms.len(), theory.background.tbox.roles.len());
        let (mut definitions, before) = (Vec::new(), size(self));
        for (origin, statement) in statements {
            let definition = self.add_statement(*origin, statement, &variables)?;
            definitions.extend(definition.filter(|(name, _)| !variables.contains(name)));
        }
        self.resolve_restrictions(&variables)?;
        self.check_acyclic(&definitions, &origins)?;
        if before != size(self) {
            self.background.complete();
        }
        Ok(origins)
    }

    /// Returns the name and body if the statement is a definition.
    fn add_statement(
        &mut self,
        origin: Origin,
        statement: &Statement<Operand>,
        variables: &TermSet,
    ) -> Result<Option<(TermId, TermId)>> {
        let (source, Span { start, end }) = (&self.sources[origin.source], origin.span);
        self.background.provenance.site =
            Site::Statement { source: origin.source as u32, start: start as u32, end: end as u32 };
        let mut resolver = Resolver::new(&mut self.background, Some(source));
        let mut range = None;
        let (mut axiom, mut roles, mut definition) = (None, Vec::new(), None);
        match statement {
            Statement::Vars(_) | Statement::Free(_) | Statement::Import(_) => {}
            Statement::Expect(expectation) => self.expectations.push(expectation.clone()),
            Statement::Setting(setting) if [Setting::Standard, *setting].contains(&self.setting) => {
                self.setting = *setting;
            }
            Statement::Setting(setting) => {
                let message = format!("the setting is `{}` already, and cannot be `{setting}` too", self.setting);
                return Err(source.error(ErrorKind::Invalid, origin.span, message));
            }
            Statement::Set(set) => {
                if let Some(first) = self.set.replace(*set).filter(|first| first != set) {
                    let message = format!("the set is `{first}` already, and cannot be `{set}` too");
                    return Err(source.error(ErrorKind::Invalid, origin.span, message));
                }
            }
            Statement::Restrict { variable, restraint } => {
                return self.add_restriction(origin, variable, restraint, variables).map(|()| None);
            }
            Statement::Goal(goal) => self.goals.push(Goal { origin: Some(origin), ..resolver.operands(goal)? }),
            Statement::Define { name, relation, body } => {
                let (name, body) = (resolver.declared(name)?, resolver.operand(body)?);
                (axiom, definition) = (Some(Goal::new(name, *relation, body)), Some((name, body)));
            }
            Statement::Axiom(comparison) => axiom = Some(resolver.operands(comparison)?),
            Statement::Range { role, range: class } => range = Some((resolver.role(role)?, resolver.operand(class)?)),
            Statement::Role { chain, sup } => {
                roles.push(RoleAxiom {
                    chain: chain.iter().map(|link| resolver.role(link)).collect::<Result<_>>()?,
                    sup: resolver.role(sup)?,
                });
            }
            Statement::Transitive(names) => {
                roles =
                    names.iter().map(|role| resolver.role(role).map(RoleAxiom::transitive)).collect::<Result<_>>()?
            }
        }
        if matches!(statement, Statement::Axiom(_) | Statement::Range { .. })
            && resolver.atoms.iter().any(|atom| variables.contains(atom))
        {
            let message = "an axiom cannot have variables; without `axiom` this line is a goal";
            return Err(source.error(ErrorKind::Invalid, origin.span, message));
        }
        let (atoms, background) = (resolver.atoms, &mut self.background);
        roles.into_iter().for_each(|axiom| background.state_role(axiom));
        range.into_iter().for_each(|(role, range)| background.add_range(role, range));
        if let Some(axiom) = axiom {
            let is_equivalence = axiom.relation == Relation::Equal;
            background.state(if is_equivalence {
                Axiom::equivalence(&background.terms, axiom.left, axiom.right)
            } else {
                axiom.axiom()
            });
        }
        if background.terms.has_global_vocabulary() && needs_global_rules(&background.terms, &atoms, axiom) {
            let signature = background.terms.meet(&atoms);
            background.use_in_part("statement", atoms.clone(), signature);
        }
        self.written_atoms.extend(atoms);
        Ok(definition)
    }

    fn check_acyclic(&self, definitions: &[(TermId, TermId)], origins: &TermMap<Origin>) -> Result<()> {
        let bodies: Bindings = definitions.iter().copied().collect();
        let Some(cycle) = self
            .background
            .terms
            .find_cycle(definitions.iter().map(|entry| entry.0), |name| bodies.get(&name).copied())
        else {
            return Ok(());
        };
        let origin = origins[&cycle[0]];
        let message =
            format!("the definitions are cyclic: {}. Use `axiom` for a cycle that is meant", self.spell_cycle(&cycle));
        Err(self.sources[origin.source].error(ErrorKind::Invalid, origin.span, message))
    }

    pub(crate) fn spell_cycle(&self, cycle: &[TermId]) -> String {
        const MAX_SHOWN: usize = 12;
        let spell = |&name: &TermId| self.spell(name, Naming::Labels).display(self.notation).to_string();
        let rest = (cycle.len() > MAX_SHOWN).then(|| format!("({} more)", cycle.len() - MAX_SHOWN));
        cycle
            .iter()
            .take(MAX_SHOWN)
            .map(spell)
            .chain(rest)
            .chain(cycle.first().map(spell))
            .collect::<Vec<_>>()
            .join(" -> ")
    }

    pub(super) fn vary_primitives(&mut self, which: Primitives) {
        let background = &mut self.background;
        let told = background.tbox.bodies(&mut background.terms, |_| true);
        let defined = background.tbox.bodies(&mut background.terms, Axiom::is_equivalence);
        let fixed: TermSet = self.variables.iter().copied().chain(defined.keys()).collect();
        let reached =
            background.terms.reachable(self.goals.iter().flat_map(Goal::sides), |name| told.get(&name).copied());
        let is_primitive = |term: &TermId| {
            background.terms.as_name(*term).is_some_and(|name| name != NOTHING && name.is_class())
                && !fixed.contains(term)
        };
        let varies = |term: &TermId| is_primitive(term) && (which == Primitives::All || told.contains_key(term));
        let declared = self.variables.len();
        self.variables.extend(reached.into_iter().filter(varies));
        if self.variables.len() == declared && which == Primitives::WithSuperclass {
            background
                .warnings
                .push(Warning::new("the goals depend on no primitive class with a superclass, so none varies"));
        }
    }

    /// The value of a variable must respect its definition and its told superclasses.
    pub(super) fn turn_told_axioms_into_goals(&mut self, origins: &TermMap<Origin>) {
        let variables: TermSet = self.variables.iter().copied().collect();
        let told = self.background.tbox.axioms.extract_if(.., |axiom| variables.contains(&axiom.sides()[0]));
        self.goals.extend(
            told.map(|axiom| Goal { origin: origins.get(&axiom.sides()[0]).copied(), ..Goal::entailing(axiom) }),
        );
    }

    /// Gives the background the names that values may have, and their axioms. The goals and variables must be final.
    pub(super) fn settle_language(&mut self) {
        if self.background.has_only_classes_and_individuals() {
            return;
        }
        let sides = Vec::from_iter(self.goals.iter().flat_map(Goal::sides));
        self.background.admit(&sides, Reach::Nowhere);
        if !self.background.has_data() || self.variables.is_empty() {
            return;
        }
        let unsatisfiable = self.unsatisfiable(&sides);
        // A value may then need a datatype that nothing mentions. Any two disjoint ones meet a goal with an unsatisfiable
        // right side, and without top a datatype is all that two literals have in common.
        let needs_any_data = self.goals.iter().any(Goal::is_negative)
            || !unsatisfiable.is_empty()
            || self.setting == Setting::WithoutTop;
        let reach = match self.setting {
            _ if self.keeps_data_apart(&unsatisfiable) => Reach::Nowhere,
            _ if needs_any_data => Reach::Anywhere,
            Setting::Standard => Reach::Local,
            Setting::Hybrid | Setting::WithoutTop => Reach::Demanded,
        };
        if needs_any_data {
            self.background.admit_datatypes();
        } else if reach == Reach::Nowhere {
            return;
        }
        self.background.admit(&sides, reach);
    }

    /// What the values of a given unifier may have.
    ///
    /// New data solve no more than a new constant below the same datatypes, so they are let in. The exception is a goal
    /// with an unsatisfiable side, which two new literals could solve by their clash.
    pub(crate) fn language(&self) -> Language {
        let (language, sides) = (self.background.language(), Vec::from_iter(self.goals.iter().flat_map(Goal::sides)));
        if self.unsatisfiable(&sides).is_empty() { language.with_any_data() } else { language }
    }

    /// Those of `sides` that are unsatisfiable as they stand.
    fn unsatisfiable(&self, sides: &[TermId]) -> FxHashSet<TermId> {
        let (terms, tbox) = (&self.background.terms, &self.background.tbox);
        if terms.find_name(NOTHING).is_none() {
            return FxHashSet::default();
        }
        let mut reasoner = Reasoner::new(terms, &ModuleIndex::new(terms, tbox).extract(terms, sides.iter().copied()));
        sides.iter().copied().filter(|&side| !reasoner.is_satisfiable(terms, side)).collect()
    }

    /// Whether no unifier can join two data values: each variable lies above a satisfiable ground term, and no meet
    /// has two variables.
    fn keeps_data_apart(&self, unsatisfiable: &FxHashSet<TermId>) -> bool {
        let (terms, tbox) = (&self.background.terms, &self.background.tbox);
        let variables = TermSet::from_iter(self.variables.iter().copied());
        let is_variable = |term: &TermId| variables.contains(term);
        let joins = |term| terms.conjuncts(term).iter().filter(|atom| is_variable(atom)).count() > 1;
        if terms.subterms(self.goals.iter().flat_map(Goal::sides)).into_iter().any(joins)
            || terms.subterms(tbox.sides()).iter().any(is_variable)
        {
            return false;
        }
        let (mut groundness, no_definitions) = (Groundness::new(&self.variables), Bindings::default());
        let positive = self.goals.iter().filter(|goal| !goal.is_negative()).flat_map(|goal| goal.axiom().inclusions());
        let mut is_bound = |sub| !unsatisfiable.contains(&sub) && groundness.is_ground(terms, &no_definitions, sub);
        let bounded = terms.subterms(positive.filter(|&(sub, _)| is_bound(sub)).map(|(_, sup)| sup));
        self.variables.iter().all(|variable| bounded.binary_search(variable).is_ok())
    }
}
