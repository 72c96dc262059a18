//! From horned-owl's model to EL axioms.
//!
//! An axiom outside EL is counted as skipped. What follows from it in EL at first sight is kept all the same:
//! `A ≡ B ⊓ ∀r.C` still puts A below B.

use horned_owl::model::{
    AnnotationSubject, ClassExpression, Component, Kinded, ObjectPropertyExpression, RcStr, SubObjectPropertyExpression,
};

use super::Components;
use super::annotations::Annotations;
use crate::error::Result;
use crate::ontology::Ontology;
use crate::ontology::signature::OWL;
use crate::reasoner::{Axiom, RoleAxiom};
use crate::syntax::Form;
use crate::term::{Role, TermId, Terms};

type Class = ClassExpression<RcStr>;
type Property = ObjectPropertyExpression<RcStr>;

pub(super) struct Translator<'a> {
    pub ontology: &'a mut Ontology,
    pub annotations: Annotations,
    pub imports: Vec<String>,
    /// Whether the axiom at hand uses something outside EL.
    is_weakened: bool,
}

impl<'a> Translator<'a> {
    pub fn new(ontology: &'a mut Ontology) -> Self {
        Self { ontology, annotations: Annotations::default(), imports: Vec::new(), is_weakened: false }
    }

    pub fn add_all<'p>(
        &mut self,
        components: Components,
        prefixes: impl Iterator<Item = (&'p String, &'p String)>,
    ) -> Result<()> {
        for (name, iri) in prefixes {
            self.ontology.signature.prefixes.entry(name.clone()).or_insert_with(|| iri.clone());
        }
        for annotated in components {
            let kind = annotated.component.kind();
            self.is_weakened = false;
            self.add(annotated.component)?;
            if self.is_weakened {
                self.ontology.skip(format!("{kind:?}").trim_start_matches("ComponentKind::"), 1);
            }
        }
        Ok(())
    }

    /// Returns the IRIs of the imports.
    pub fn finish(self) -> Vec<String> {
        self.annotations.attach(&mut self.ontology.signature);
        self.imports
    }

    fn add(&mut self, component: Component<RcStr>) -> Result<()> {
        match component {
            Component::DeclareClass(declaration) => drop(self.ontology.imported_class(Form::Iri, &declaration.0.0)),
            Component::DeclareObjectProperty(declaration) => {
                self.ontology.imported_role(Form::Iri, &declaration.0.0);
            }
            Component::SubClassOf(axiom) => self.inclusion(&axiom.sub, &axiom.sup),
            Component::EquivalentClasses(axiom) => self.equivalence(&axiom.0),
            Component::DisjointClasses(axiom) => self.disjointness(&axiom.0)?,
            Component::DisjointUnion(axiom) => {
                self.disjointness(&axiom.1)?;
                self.equivalence(&[Class::Class(axiom.0), Class::ObjectUnionOf(axiom.1)]);
            }
            Component::SubObjectPropertyOf(axiom) => match axiom.sub {
                SubObjectPropertyExpression::ObjectPropertyChain(chain) => self.role_inclusion(&chain, &axiom.sup),
                SubObjectPropertyExpression::ObjectPropertyExpression(sub) => self.role_inclusion(&[sub], &axiom.sup),
            },
            Component::EquivalentObjectProperties(axiom) => {
                for (sub, sup) in axiom.0.iter().flat_map(|sub| axiom.0.iter().map(move |sup| (sub, sup))) {
                    self.role_inclusion(std::slice::from_ref(sub), sup);
                }
            }
            Component::TransitiveObjectProperty(axiom) => {
                self.role_inclusion(&[axiom.0.clone(), axiom.0.clone()], &axiom.0)
            }
            Component::ObjectPropertyDomain(axiom) => {
                if let (Some(role), domain) = (self.role(&axiom.ope), self.above(&axiom.ce)) {
                    self.ontology.add_domain(role, domain);
                }
            }
            Component::AnnotationAssertion(assertion) => {
                if let AnnotationSubject::IRI(subject) = assertion.subject {
                    self.annotations.add(subject, &assertion.ann);
                }
            }
            Component::Import(import) => self.imports.push(import.0.to_string()),
            Component::OntologyID(id) => {
                self.ontology.identities.extend([id.iri, id.viri].into_iter().flatten().map(|iri| iri.to_string()))
            }
            Component::DocIRI(_)
            | Component::OntologyAnnotation(_)
            | Component::DeclareAnnotationProperty(_)
            | Component::DeclareDataProperty(_)
            | Component::DeclareNamedIndividual(_)
            | Component::DeclareDatatype(_)
            | Component::SubAnnotationPropertyOf(_)
            | Component::AnnotationPropertyDomain(_)
            | Component::AnnotationPropertyRange(_) => {}
            _ => self.is_weakened = true,
        }
        Ok(())
    }

    fn inclusion(&mut self, sub: &Class, sup: &Class) {
        let sup = self.above(sup);
        for alternative in
            if let Class::ObjectUnionOf(alternatives) = sub { alternatives } else { std::slice::from_ref(sub) }
        {
            let axiom = self.exact(alternative).map(|sub| Axiom::Inclusion(sub, sup));
            self.ontology.tbox.axioms.extend(axiom);
        }
    }

    fn equivalence(&mut self, members: &[Class]) {
        let translations: Vec<_> = members.iter().map(|member| self.exact(member)).collect();
        self.ontology.add_equivalent(&translations.iter().flatten().copied().collect::<Vec<_>>());
        let Some(exact) = translations.iter().position(Option::is_some).map(|position| &members[position]) else {
            return;
        };
        for (other, _) in members.iter().zip(translations).filter(|(_, translation)| translation.is_none()) {
            self.inclusion(exact, other);
            self.inclusion(other, exact);
        }
    }

    fn disjointness(&mut self, members: &[Class]) -> Result<()> {
        let members: Vec<_> = members.iter().filter_map(|member| self.exact(member)).collect();
        self.ontology.add_disjoint(&members)
    }

    fn role_inclusion(&mut self, chain: &[Property], sup: &Property) {
        match (chain.iter().map(|link| self.role(link)).collect::<Option<Vec<_>>>(), self.role(sup)) {
            (Some(chain), Some(sup)) if !chain.is_empty() => self.ontology.tbox.roles.push(RoleAxiom { chain, sup }),
            _ => self.is_weakened = true,
        }
    }

    /// `None` for an inverse, and for OWL's own top and bottom properties.
    fn role(&mut self, property: &Property) -> Option<Role> {
        match property {
            Property::ObjectProperty(named) if !named.0.starts_with(OWL) => {
                Some(self.ontology.imported_role(Form::Iri, &named.0))
            }
            _ => {
                self.is_weakened = true;
                None
            }
        }
    }

    fn exact(&mut self, class: &Class) -> Option<TermId> {
        let before = std::mem::take(&mut self.is_weakened);
        let term = Some(self.above(class)).filter(|_| !self.is_weakened);
        self.is_weakened |= before;
        term
    }

    /// The class expression, or an EL term above it.
    fn above(&mut self, class: &Class) -> TermId {
        match class {
            Class::Class(named) => self.ontology.imported_class(Form::Iri, &named.0),
            Class::ObjectIntersectionOf(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.above(part)).collect();
                self.ontology.terms.meet(&parts)
            }
            Class::ObjectSomeValuesFrom { ope, bce } | Class::ObjectMinCardinality { n: 1, ope, bce } => {
                self.existential(ope, bce)
            }
            Class::ObjectMinCardinality { n: 2.., ope, bce } | Class::ObjectExactCardinality { n: 1.., ope, bce } => {
                self.is_weakened = true;
                self.existential(ope, bce)
            }
            _ => {
                self.is_weakened = true;
                Terms::top()
            }
        }
    }

    fn existential(&mut self, property: &Property, filler: &Class) -> TermId {
        let filler = self.above(filler);
        self.role(property).map_or(Terms::top(), |role| self.ontology.terms.apply(role, filler))
    }
}
