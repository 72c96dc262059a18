//! From class expressions and data ranges to EL terms: exactly where that can be, and otherwise from above or below.

use smallvec::{SmallVec, smallvec};

use super::translate::{Translator, expected, uninverted};
use super::tree::{Keyword as K, Node};
use crate::error::Result;
use crate::limits::deeper;
use crate::ontology::Kind;
use crate::ontology::vocabulary::{ANY_LITERAL, OWL, is_built_in_datatype};
use crate::syntax::Form;
use crate::term::{Name, Role, Sort, TermId, Terms};

/// Unions inside a left side are multiplied out to at most this many EL terms.
const MAX_ALTERNATIVES: usize = 256;

/// EL terms that stand for their union.
pub(super) type Alternatives = SmallVec<[TermId; 1]>;

impl Translator<'_> {
    /// `None` for an inverse.
    pub(super) fn role(&mut self, property: &Node) -> Result<Option<Role>> {
        match uninverted(property) {
            (Node::Iri(iri), false) => {
                let role = match iri.strip_prefix(OWL) {
                    Some("topDataProperty") => Role::UNIVERSAL,
                    _ => self.ontology.imported_role(Form::Iri, iri),
                };
                self.findings.is_global |= role == Role::UNIVERSAL;
                Ok(Some(role))
            }
            (Node::Iri(_) | Node::Opaque, _) => {
                self.findings.is_weakened = true;
                Ok(None)
            }
            _ => Err(expected("a property")),
        }
    }

    /// The class expression, if it is in EL.
    pub(super) fn exact(&mut self, class: &Node) -> Result<Option<TermId>> {
        let before = std::mem::take(&mut self.findings.is_weakened);
        let term = self.above(class)?;
        Ok((!std::mem::replace(&mut self.findings.is_weakened, before)).then_some(term))
    }

    /// Like [`Translator::below`], for a left side.
    pub(super) fn premise(&mut self, class: &Node) -> Result<Alternatives> {
        if let Node::Call(K::ObjectOneOf, members) = class {
            return Ok(self.values(members)?.into());
        }
        let before = std::mem::take(&mut self.findings.is_weakened);
        let lowers = self.below(class)?;
        if self.findings.is_weakened {
            let upper = self.above(class)?;
            self.findings.premises.push(upper);
        }
        self.findings.is_weakened |= before;
        Ok(lowers)
    }

    /// EL terms whose union is the class expression, or is below it.
    pub(super) fn below(&mut self, class: &Node) -> Result<Alternatives> {
        if let Some(exact) = self.exact(class)? {
            return Ok(smallvec![exact]);
        }
        let mut lowers = Alternatives::new();
        match class {
            Node::Call(K::ObjectUnionOf | K::DataUnionOf, parts) => {
                for part in parts {
                    lowers.extend(deeper(|| self.below(part))?);
                }
            }
            Node::Call(K::ObjectOneOf | K::DataOneOf, members) => lowers = self.values(members)?.into(),
            Node::Call(K::ObjectIntersectionOf | K::DataIntersectionOf, parts) => {
                lowers.push(Terms::top());
                for part in parts {
                    let own = deeper(|| self.below(part))?;
                    self.findings.is_weakened |= lowers.len() * own.len() > MAX_ALTERNATIVES;
                    let pairs = lowers.iter().flat_map(|&one| own.iter().map(move |&other| [one, other]));
                    lowers = pairs.take(MAX_ALTERNATIVES).map(|pair| self.ontology.terms.meet(&pair)).collect();
                }
            }
            Node::Call(K::ObjectSomeValuesFrom | K::DataSomeValuesFrom, parts) if parts.len() == 2 => {
                let fillers = deeper(|| self.below(&parts[1]))?;
                if let Some(role) = self.role(&parts[0])? {
                    lowers = fillers.into_iter().map(|filler| self.ontology.terms.apply(role, filler)).collect();
                }
            }
            _ => self.findings.is_weakened = true,
        }
        Ok(lowers)
    }

    /// The class expression, or an EL term above it.
    pub(super) fn above(&mut self, class: &Node) -> Result<TermId> {
        let (keyword, parts) = match class {
            Node::Iri(iri) => return Ok(self.named(iri)),
            Node::Call(keyword, parts) => (*keyword, &parts[..]),
            Node::Opaque => return Ok(self.unknown()),
            _ => return Err(expected("a class expression")),
        };
        deeper(|| match (keyword, parts) {
            (K::ObjectIntersectionOf | K::DataIntersectionOf, _) | (K::ObjectUnionOf | K::DataUnionOf, [_]) => {
                let parts = parts.iter().map(|part| self.above(part)).collect::<Result<SmallVec<[_; 4]>>>()?;
                Ok(self.ontology.terms.meet(&parts))
            }
            (K::ObjectOneOf | K::DataOneOf, [only]) => {
                self.findings.is_global |= !matches!(only, Node::Literal(_));
                self.value(only)
            }
            (K::ObjectSomeValuesFrom | K::DataSomeValuesFrom, [property, filler]) => {
                if let (K::DataSomeValuesFrom, Node::Iri(datatype)) = (keyword, filler) {
                    self.ontology.imported(Kind::Data, Form::Iri, datatype);
                }
                let filler = self.filler(filler)?;
                self.existential(property, filler)
            }
            (K::ObjectHasValue | K::DataHasValue, [property, value]) => {
                let value = self.value(value)?;
                self.existential(property, value)
            }
            (K::ObjectHasSelf, [property]) => Ok(match self.role(uninverted(property).0)? {
                None | Some(Role::UNIVERSAL) => Terms::top(),
                Some(role) => self.ontology.terms.name(Name::loop_by(role)),
            }),
            (K::ObjectMinCardinality | K::DataMinCardinality, [Node::Number(0), ..]) => Ok(Terms::top()),
            (
                K::ObjectMinCardinality | K::DataMinCardinality | K::ObjectExactCardinality | K::DataExactCardinality,
                [Node::Number(count @ 1..), property, filler @ ..],
            ) => {
                let is_minimum = matches!(keyword, K::ObjectMinCardinality | K::DataMinCardinality);
                self.findings.is_weakened |= !is_minimum || *count > 1;
                let filler = filler.first().map_or(Ok(Terms::top()), |filler| self.filler(filler))?;
                self.existential(property, filler)
            }
            (K::DatatypeRestriction, [datatype, ..]) => self.above(datatype).inspect(|_| _ = self.unknown()),
            (K::ObjectUnionOf | K::DataUnionOf | K::ObjectOneOf | K::DataOneOf, _)
            | (K::ObjectComplementOf | K::DataComplementOf, [_])
            | (K::ObjectAllValuesFrom | K::DataAllValuesFrom | K::DataSomeValuesFrom, [_, _, ..])
            | (
                K::ObjectMaxCardinality | K::DataMaxCardinality | K::ObjectExactCardinality | K::DataExactCardinality,
                [Node::Number(_), _, ..],
            ) => Ok(self.unknown()),
            _ => Err(expected(&format!("a class expression, but {} is none with these arguments", keyword.name()))),
        })
    }

    fn unknown(&mut self) -> TermId {
        self.findings.is_weakened = true;
        Terms::top()
    }

    fn named(&mut self, iri: &str) -> TermId {
        let signature = &self.ontology.signature;
        // A datatype that was used before its declaration has been taken for a class, and must stay the same constant.
        let is_declared =
            || signature.find_iri(Kind::Data, iri).is_some() && signature.find_iri(Kind::Class, iri).is_none();
        if !is_built_in_datatype(iri) && !is_declared() {
            return self.ontology.imported_class(Form::Iri, iri);
        }
        let datatype = Name::data(self.ontology.imported(Kind::Data, Form::Iri, iri));
        if iri == ANY_LITERAL { Terms::top() } else { self.ontology.terms.name(datatype) }
    }

    /// One individual as a whole filler is just a value, and needs no global rule.
    fn filler(&mut self, filler: &Node) -> Result<TermId> {
        match filler {
            Node::Call(K::ObjectOneOf, members) if members.len() == 1 => self.value(&members[0]),
            _ => self.above(filler),
        }
    }

    fn existential(&mut self, property: &Node, filler: TermId) -> Result<TermId> {
        let Some(role) = self.role(property)? else { return Ok(Terms::top()) };
        if self.ontology.terms.as_name(filler).is_some_and(|name| matches!(name.sort(), Sort::Data(_))) {
            self.ontology.signature.entity_mut(Kind::Role, role.0).takes_data = true;
        }
        Ok(self.ontology.terms.apply(role, filler))
    }

    /// Adds the names and roles of a left-out axiom, or of a part of one, to the findings.
    pub(super) fn collect_signature(&mut self, keyword: K, arguments: &[Node]) {
        for (position, argument) in arguments.iter().enumerate() {
            let term = match (argument, kind_of_argument(keyword, position)) {
                (Node::Call(keyword, inner), _) => {
                    deeper(|| self.collect_signature(*keyword, inner));
                    continue;
                }
                (Node::Iri(iri), Some(Kind::Class)) => self.named(iri),
                (Node::Iri(iri), Some(Kind::Role)) => {
                    let role = self.ontology.imported_role(Form::Iri, iri);
                    self.ontology.terms.apply(role, Terms::top())
                }
                (_, Some(Kind::Individual)) => self.value(argument).unwrap_or(Terms::top()),
                _ => continue,
            };
            self.findings.signature.push(term);
        }
    }
}

/// What an IRI names at this position among the arguments of `keyword`. `None` inside a rule, a key or a facet.
fn kind_of_argument(keyword: K, position: usize) -> Option<Kind> {
    use Kind::{Class, Individual, Role};
    let name = keyword.name();
    let kinds: &[Kind] = match keyword {
        K::HasKey | K::ClassAtom | K::DatatypeRestriction => return (position == 0).then_some(Class),
        K::ObjectPropertyAtom | K::DataPropertyAtom => return (position == 0).then_some(Role),
        K::Annotation | K::Variable | K::FacetRestriction | K::BuiltInAtom | K::DataRangeAtom => return None,
        K::ClassAssertion => &[Class, Individual],
        _ if name.ends_with("OneOf") || name.contains("Individual") => &[Individual],
        _ if name.ends_with("Assertion") || name.ends_with("HasValue") => &[Role, Individual],
        _ if name.ends_with("Cardinality") => &[Role, Role, Class],
        _ if name.ends_with("ValuesFrom") || name.ends_with("Domain") || name.ends_with("Range") => &[Role, Class],
        _ if name.contains("Propert") || matches!(keyword, K::ObjectInverseOf | K::ObjectHasSelf) => &[Role],
        _ => &[Class],
    };
    kinds.get(position).or(kinds.last()).copied()
}
