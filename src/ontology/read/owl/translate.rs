//! From OWL 2 axioms to EL axioms.
//!
//! An axiom outside OWL 2 EL is counted as left out. What follows from it in EL at first sight is kept all the same:
//! `A ≡ B ⊓ ∀r.C` still puts A below B. Object and data properties are both roles.

use super::annotations::Annotations;
use super::tree::{Keyword as K, Node};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::ontology::{Kind, Ontology};
use crate::reasoner::{Axiom, NOTHING, RoleAxiom};
use crate::syntax::{Form, Source};
use crate::term::{Name, Role, TermId, Terms};

/// A file gives at most this many warnings with a place, because each place costs a pass over it.
const MAX_WARNINGS: usize = 20;

/// What a file says of itself.
#[derive(Default)]
pub(in crate::ontology::read) struct Header {
    /// Its ontology IRI and version IRI.
    pub identities: Vec<String>,
    pub imports: Vec<String>,
}

/// What the axiom at hand has shown so far.
#[derive(Default)]
pub(super) struct Findings {
    /// Whether it uses something outside EL.
    pub is_weakened: bool,
    /// Whether it needs the rules for individuals or the top property, which unification lacks.
    pub is_global: bool,
    /// Its names, and `r(1)` for its roles. It is filled only if the axiom is left out.
    pub signature: Vec<TermId>,
    /// EL terms above its left sides. It has no effect unless one of them is met.
    pub premises: Vec<TermId>,
}

pub(super) struct Translator<'a> {
    pub ontology: &'a mut Ontology,
    pub source: &'a Source,
    pub annotations: Annotations,
    pub header: Header,
    pub(super) findings: Findings,
    takes_axioms: bool,
    warnings: usize,
    /// A position in the source, and its line.
    cursor: (usize, usize),
}

impl<'a> Translator<'a> {
    pub fn new(ontology: &'a mut Ontology, source: &'a Source) -> Self {
        let (annotations, header, findings) = Default::default();
        Self { ontology, source, annotations, header, findings, takes_axioms: true, warnings: 0, cursor: (0, 1) }
    }

    pub fn without_axioms(self) -> Self {
        Self { takes_axioms: false, ..self }
    }

    pub fn finish(self) -> Header {
        if let Some(more @ 1..) = self.warnings.checked_sub(MAX_WARNINGS) {
            self.ontology.warnings.push(Warning::new(format!("{} has {more} more such faults", self.source.name)));
        }
        self.annotations.attach(&mut self.ontology.signature);
        self.header
    }

    pub fn warn(&mut self, position: usize, message: &str) {
        self.warnings += 1;
        if self.warnings <= MAX_WARNINGS {
            self.ontology.warnings.push(Warning::new(message).at(self.source.place((position..position).into())));
        }
    }

    pub fn add_prefix(&mut self, name: &str, iri: &str) {
        self.ontology.signature.prefixes.entry(name.to_owned()).or_insert_with(|| iri.to_owned());
    }

    /// `iri` with its spaces escaped. Those are a fault, but a common one in annotations.
    pub fn mended_iri(&mut self, iri: String, position: usize) -> String {
        if !iri.contains(' ') {
            return iri;
        }
        self.warn(position, "an IRI cannot have a space; it was read as %20");
        iri.trim().replace(' ', "%20")
    }

    /// Says that the next axioms stand on the line of `position`. That is cheap while the positions ascend.
    pub fn move_to(&mut self, position: usize) {
        let (last, line) = self.cursor;
        let between = &self.source.text.as_bytes()[last.min(position)..last.max(position)];
        let lines = between.iter().filter(|&&byte| byte == b'\n').count();
        self.cursor = (position, if position < last { line - lines } else { line + lines });
        self.ontology.provenance.move_to_line(self.cursor.1);
    }

    /// Like [`Translator::move_to`], for a reader that knows the line.
    pub fn move_to_line(&mut self, position: usize, line: usize) {
        self.cursor = (position, line);
        self.ontology.provenance.move_to_line(line);
    }

    /// Counts something that is no axiom that slmo knows, and may bear on anything.
    pub fn skip(&mut self, kind: &str) {
        self.ontology.leave_out(kind, vec![Terms::top()], Terms::top());
    }

    /// Adds an axiom, which stands where the last move went.
    pub fn add(&mut self, axiom: &Node) -> Result<()> {
        let position = self.cursor.0;
        let outcome = if self.takes_axioms { self.add_axiom(axiom) } else { Ok(()) };
        outcome.map_err(|error| error.at(self.source.place((position..position).into())))
    }

    fn add_axiom(&mut self, axiom: &Node) -> Result<()> {
        let Node::Call(keyword, arguments) = axiom else { return Err(expected("an axiom")) };
        let annotations = arguments.iter().take_while(|node| matches!(node, Node::Call(K::Annotation, _))).count();
        let arguments = &arguments[annotations..];
        self.findings = Findings::default();
        self.translate(*keyword, arguments)?;
        if self.findings.is_weakened || self.findings.is_global {
            self.collect_signature(*keyword, arguments);
            let Findings { is_weakened, signature, mut premises, .. } = std::mem::take(&mut self.findings);
            if premises.is_empty() {
                premises = if signature.is_empty() { vec![Terms::top()] } else { signature.clone() };
            }
            let signature = self.ontology.terms.meet(&signature);
            match is_weakened {
                true => self.ontology.leave_out(keyword.name(), premises, signature),
                false => self.ontology.use_in_part(keyword.name(), premises, signature),
            }
        }
        Ok(())
    }

    fn translate(&mut self, keyword: K, arguments: &[Node]) -> Result<()> {
        match (keyword, arguments) {
            (K::Declaration, [Node::Call(kind, entity)]) => self.declare(*kind, entity)?,
            (K::AnnotationAssertion, [Node::Iri(property), Node::Iri(subject), Node::Literal(value)]) => {
                self.annotations.add(subject, property, value)
            }
            (K::AnnotationAssertion, [_, _, _])
            | (
                K::Annotation | K::SubAnnotationPropertyOf | K::AnnotationPropertyDomain | K::AnnotationPropertyRange,
                _,
            ) => {}
            (K::SubClassOf, [sub, sup]) => self.inclusion(sub, sup)?,
            (K::EquivalentClasses, [_, ..]) | (K::DatatypeDefinition, [_, _]) => self.equivalence(arguments)?,
            (K::DisjointClasses, [_, ..]) => self.disjointness(arguments)?,
            (K::DisjointUnion, [whole, parts @ ..]) => {
                self.disjointness(parts)?;
                self.equivalence(&[whole.clone(), K::ObjectUnionOf.of(parts.iter().cloned())])?;
            }
            (K::SubObjectPropertyOf, [Node::Call(K::ObjectPropertyChain, chain), sup]) => {
                self.role_inclusion(chain, sup)?
            }
            (K::SubObjectPropertyOf | K::SubDataPropertyOf, [_, sup]) => self.role_inclusion(&arguments[..1], sup)?,
            (K::EquivalentObjectProperties | K::EquivalentDataProperties, [first, others @ ..]) => {
                for other in others {
                    self.role_inclusion(std::slice::from_ref(first), other)?;
                    self.role_inclusion(std::slice::from_ref(other), first)?;
                }
            }
            (K::TransitiveObjectProperty, [property]) => {
                let property = uninverted(property).0;
                self.role_inclusion(&[property.clone(), property.clone()], property)?
            }
            (K::ReflexiveObjectProperty, [property]) => {
                self.conclude(Terms::top(), &K::ObjectHasSelf.of([property.clone()]))?
            }
            (K::ObjectPropertyDomain | K::DataPropertyDomain, [property, class]) => self.domain(property, class)?,
            (K::ObjectPropertyRange | K::DataPropertyRange, [property, class]) => {
                self.domain(&K::ObjectInverseOf.of([property.clone()]), class)?
            }
            (K::ClassAssertion, [class, individual]) => {
                let individual = self.value(individual)?;
                self.conclude(individual, class)?
            }
            (K::ObjectPropertyAssertion | K::DataPropertyAssertion, [property, subject, object]) => {
                self.property_assertion(property, [subject, object], |value| value)?
            }
            (K::NegativeObjectPropertyAssertion | K::NegativeDataPropertyAssertion, [property, subject, object]) => {
                self.property_assertion(property, [subject, object], |value| K::ObjectComplementOf.of([value]))?
            }
            (K::SameIndividual, [_, ..]) => {
                let members = self.values(arguments)?;
                self.ontology.add_equivalent(&members)
            }
            (K::DifferentIndividuals, [_, ..]) => {
                let members = self.values(arguments)?;
                self.ontology.add_disjoint(&members)
            }
            (
                K::DisjointObjectProperties
                | K::DisjointDataProperties
                | K::InverseObjectProperties
                | K::FunctionalObjectProperty
                | K::FunctionalDataProperty
                | K::InverseFunctionalObjectProperty
                | K::IrreflexiveObjectProperty
                | K::SymmetricObjectProperty
                | K::AsymmetricObjectProperty
                | K::HasKey
                | K::DLSafeRule,
                [_, ..],
            ) => self.findings.is_weakened = true,
            _ => return Err(expected(&format!("an axiom, but {} is none with these arguments", keyword.name()))),
        }
        Ok(())
    }

    fn declare(&mut self, kind: K, entity: &[Node]) -> Result<()> {
        let [Node::Iri(iri)] = entity else { return Err(expected("one IRI to declare")) };
        match kind {
            K::Class => _ = self.ontology.imported_class(Form::Iri, iri),
            K::ObjectProperty => _ = self.ontology.imported_role(Form::Iri, iri),
            K::DataProperty => {
                let role = self.ontology.imported_role(Form::Iri, iri);
                self.ontology.signature.entity_mut(Kind::Role, role.0).takes_data = true;
            }
            K::NamedIndividual => _ = self.ontology.imported(Kind::Individual, Form::Iri, iri),
            K::Datatype => _ = self.ontology.imported(Kind::Data, Form::Iri, iri),
            K::AnnotationProperty => {}
            _ => return Err(expected("a kind of entity to declare")),
        }
        Ok(())
    }

    fn inclusion(&mut self, sub: &Node, sup: &Node) -> Result<()> {
        let lowers = self.premise(sub)?;
        if lowers.is_empty() {
            self.above(sup)?;
        }
        lowers.into_iter().try_for_each(|lower| self.conclude(lower, sup))
    }

    /// States that `lower` is below `class`. A complement at its top is a disjointness.
    fn conclude(&mut self, lower: TermId, class: &Node) -> Result<()> {
        let is_complement = |part: &Node| matches!(part, Node::Call(K::ObjectComplementOf, _));
        self.findings.premises.push(lower);
        match class {
            Node::Call(K::ObjectIntersectionOf, parts) if parts.iter().any(is_complement) => {
                parts.iter().try_for_each(|part| self.conclude(lower, part))?
            }
            Node::Call(K::ObjectComplementOf, denied) if denied.len() == 1 => {
                for denied in self.below(&denied[0])? {
                    let (both, nothing) =
                        (self.ontology.terms.meet(&[lower, denied]), self.ontology.terms.name(NOTHING));
                    self.ontology.state(Axiom::Inclusion(both, nothing));
                }
            }
            _ => {
                let upper = self.above(class)?;
                self.ontology.state(Axiom::Inclusion(lower, upper));
            }
        }
        Ok(())
    }

    fn equivalence(&mut self, members: &[Node]) -> Result<()> {
        let translations = members.iter().map(|member| self.exact(member)).collect::<Result<Vec<_>>>()?;
        let exact: Vec<TermId> = translations.iter().flatten().copied().collect();
        self.ontology.add_equivalent(&exact);
        self.findings.premises.extend(&exact);
        let pivot = &members[translations.iter().position(Option::is_some).unwrap_or(0)];
        for (other, _) in members.iter().zip(translations).filter(|&(other, exact)| exact.is_none() && other != pivot) {
            self.inclusion(pivot, other)?;
            self.inclusion(other, pivot)?;
        }
        Ok(())
    }

    fn disjointness(&mut self, members: &[Node]) -> Result<()> {
        let lowers = members.iter().map(|member| self.premise(member)).collect::<Result<Vec<_>>>()?;
        self.ontology.add_disjoint_unions(&lowers);
        Ok(())
    }

    fn role_inclusion(&mut self, chain: &[Node], sup: &Node) -> Result<()> {
        let chain = chain.iter().map(|link| self.role(link)).collect::<Result<Option<Vec<Role>>>>()?;
        match (chain, self.role(sup)?) {
            // Protégé often states this, and it says nothing.
            (_, Some(Role::UNIVERSAL)) => self.findings = Findings::default(),
            (Some(chain), Some(sup)) if !chain.is_empty() => self.ontology.state_role(RoleAxiom { chain, sup }),
            _ => self.findings.is_weakened = true,
        }
        Ok(())
    }

    /// The domain of an inverse is a range.
    fn domain(&mut self, property: &Node, class: &Node) -> Result<()> {
        let (property, is_inverse) = uninverted(property);
        match self.role(property)? {
            Some(Role::UNIVERSAL) => self.conclude(Terms::top(), class),
            Some(role) if is_inverse => {
                let range = self.above(class)?;
                self.findings.premises.push(self.ontology.terms.apply(role, Terms::top()));
                self.ontology.add_range(role, range);
                Ok(())
            }
            Some(role) => {
                let has_role = self.ontology.terms.apply(role, Terms::top());
                self.conclude(has_role, class)
            }
            None => Ok(()),
        }
    }

    fn property_assertion(&mut self, property: &Node, ends: [&Node; 2], wrap: fn(Node) -> Node) -> Result<()> {
        let (property, is_inverse) = uninverted(property);
        let [subject, object] = if is_inverse { [ends[1], ends[0]] } else { ends };
        let subject = self.value(subject)?;
        self.conclude(subject, &wrap(K::ObjectHasValue.of([property.clone(), object.clone()])))
    }

    /// The constant for an individual or a literal.
    pub(super) fn value(&mut self, value: &Node) -> Result<TermId> {
        let name = match value {
            Node::Iri(iri) => Name::individual(self.ontology.imported(Kind::Individual, Form::Iri, iri)),
            Node::Blank(label) => {
                let own = format!("_{}_{label}", self.ontology.provenance.files());
                Name::individual(self.ontology.signature.intern(Kind::Individual, Form::Word, &own))
            }
            Node::Literal(literal) => self.ontology.signature.intern_literal(literal),
            _ => return Err(expected("an individual or a literal")),
        };
        Ok(self.ontology.terms.name(name))
    }

    pub(super) fn values(&mut self, values: &[Node]) -> Result<Vec<TermId>> {
        values.iter().map(|value| self.value(value)).collect()
    }
}

/// The property inside any inverses, and whether their number is odd.
pub(super) fn uninverted(mut property: &Node) -> (&Node, bool) {
    let mut is_inverse = false;
    while let Node::Call(K::ObjectInverseOf, inner) = property
        && let [inner] = &inner[..]
    {
        (property, is_inverse) = (inner, !is_inverse);
    }
    (property, is_inverse)
}

pub(super) fn expected(wanted: &str) -> Error {
    Error::new(ErrorKind::Syntax, format!("expected {wanted}"))
}
