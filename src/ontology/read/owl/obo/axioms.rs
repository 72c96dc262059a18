//! The axioms that the clauses of a frame stand for, by sections 5.2 to 5.5 of OBO 1.4.

use std::ops::RangeInclusive;

use super::Reader;
use super::frames::{Clause, Frame, Operands, Stanza};
use crate::error::{Error, ErrorKind, Result};
use crate::ontology::Kind;
use crate::ontology::read::owl::annotations::Use;
use crate::ontology::read::owl::tree::{Keyword as K, Node};

const CHARACTERISTICS: [(&str, K); 7] = [
    ("is_transitive", K::TransitiveObjectProperty),
    ("is_reflexive", K::ReflexiveObjectProperty),
    ("is_irreflexive", K::IrreflexiveObjectProperty),
    ("is_symmetric", K::SymmetricObjectProperty),
    ("is_asymmetric", K::AsymmetricObjectProperty),
    ("is_functional", K::FunctionalObjectProperty),
    ("is_inverse_functional", K::InverseFunctionalObjectProperty),
];

impl Reader<'_, '_> {
    fn fault(&self, clause: &Clause, message: &str) -> Error {
        self.translator.source.error(ErrorKind::Syntax, (clause.position..clause.position).into(), message)
    }

    pub(super) fn operands<'c>(&self, clause: &Clause<'c>, ids: RangeInclusive<usize>) -> Result<Operands<'c>> {
        let operands =
            clause.operands().ok_or_else(|| self.fault(clause, "a brace or a quote on this line is never closed"))?;
        match ids.contains(&operands.ids.len()) {
            true => Ok(operands),
            false => Err(self.fault(clause, &format!("this `{}` line has the wrong number of ids", clause.tag))),
        }
    }

    fn add(&mut self, clause: &Clause, axiom: Node) -> Result<()> {
        self.translator.move_to_line(clause.position, clause.line);
        self.translator.add(&axiom)
    }

    fn class(&mut self, id: &str) -> Node {
        Node::Iri(self.iri(Kind::Class, id))
    }

    fn relation(&mut self, id: &str) -> Node {
        Node::Iri(self.iri(Kind::Role, id))
    }

    pub(super) fn frame(&mut self, id: &str, frame: &Frame) -> Result<()> {
        let (kind, iri) = match frame.stanza {
            Stanza::Typedef => (K::ObjectProperty, self.iri(Kind::Role, id)),
            Stanza::Instance => (K::NamedIndividual, self.ids.iri(id)),
            _ => (K::Class, self.iri(Kind::Class, id)),
        };
        if kind == K::ObjectProperty && self.metadata.contains(&iri) {
            return Ok(());
        }
        let subject = Node::iri(&iri);
        self.translator.add(&kind.declaring(subject.clone()))?;
        self.translator.annotations.push(&iri, Use::OboId, id);
        for clause in &frame.clauses {
            let is_axiom = match frame.stanza {
                Stanza::Typedef => self.typedef_clause(&subject, clause)?,
                Stanza::Instance => self.instance_clause(&subject, clause)?,
                _ => self.term_clause(&subject, clause)?,
            };
            if !is_axiom {
                self.annotation(&iri, clause);
            }
        }
        if frame.stanza == Stanza::Term {
            self.definition(&subject, frame, "intersection_of", K::ObjectIntersectionOf)?;
            self.definition(&subject, frame, "union_of", K::ObjectUnionOf)?;
        }
        Ok(())
    }

    /// All the clauses with `tag` together are one definition.
    fn definition(&mut self, subject: &Node, frame: &Frame, tag: &str, keyword: K) -> Result<()> {
        let Some(first) = frame.tagged(tag).next() else { return Ok(()) };
        let mut parts = Vec::new();
        for clause in frame.tagged(tag) {
            let operands = self.operands(clause, 1..=2)?;
            if operands.qualifier("gci_relation").or(operands.qualifier("gci_filler")).is_some() {
                return Err(self.fault(clause, "a definition cannot have gci_relation or gci_filler"));
            }
            parts.push(if let [class] = &operands.ids[..] {
                self.class(class)
            } else {
                self.restriction(clause, &operands)?
            });
        }
        if parts.len() == 1 {
            self.translator
                .warn(first.position, &format!("OBO wants two `{tag}` lines; this one was read as a definition"));
        }
        self.add(first, K::EquivalentClasses.of([subject.clone(), keyword.of(parts)]))
    }

    /// These return false if the clause is no axiom.
    fn term_clause(&mut self, subject: &Node, clause: &Clause) -> Result<bool> {
        let (keyword, count) = match &*clause.tag {
            "is_a" => (K::SubClassOf, 1),
            "relationship" => (K::SubClassOf, 2),
            "equivalent_to" => (K::EquivalentClasses, 1),
            "disjoint_from" => (K::DisjointClasses, 1),
            tag => return Ok(matches!(tag, "intersection_of" | "union_of")),
        };
        let operands = self.operands(clause, count..=count)?;
        if count == 2 && !self.metadata.is_empty() && self.metadata.contains(&self.ids.relation_iri(&operands.ids[0])) {
            return Ok(true);
        }
        let left = match (operands.qualifier("gci_relation"), operands.qualifier("gci_filler")) {
            (None, None) => subject.clone(),
            (Some(relation), Some(filler)) => Node::intersection(vec![
                subject.clone(),
                K::ObjectSomeValuesFrom.of([self.relation(relation), self.class(filler)]),
            ]),
            _ => return Err(self.fault(clause, "expected both gci_relation and gci_filler")),
        };
        let right = if count == 1 { self.class(&operands.ids[0]) } else { self.restriction(clause, &operands)? };
        self.add(clause, keyword.of([left, right])).map(|()| true)
    }

    /// The class expression for a relation, a filler and their qualifiers.
    fn restriction(&mut self, clause: &Clause, operands: &Operands) -> Result<Node> {
        let (relation, filler) = (self.relation(&operands.ids[0]), self.class(&operands.ids[1]));
        let is_class_level = matches!(&relation, Node::Iri(iri) if self.class_level.contains(iri));
        let number = |key| {
            let parse = |text: &str| {
                text.parse::<u32>().map_err(|_| self.fault(clause, &format!("expected a number as `{key}`")))
            };
            operands.qualifier(key).map(parse).transpose()
        };
        let (exactly, least, most) = (number("cardinality")?, number("minCardinality")?, number("maxCardinality")?);
        let is_set = |key| operands.qualifier(key).is_some_and(|value| value.eq_ignore_ascii_case("true"));
        let plain = |keyword: K| keyword.of([relation.clone(), filler.clone()]);
        let counted = |keyword: K, count| keyword.of([Node::Number(count), relation.clone(), filler.clone()]);
        let mut parts = Vec::new();
        if exactly == Some(0) || most == Some(0) {
            parts.push(K::ObjectComplementOf.of([plain(K::ObjectSomeValuesFrom)]));
        } else {
            let bounds = [
                (K::ObjectExactCardinality, exactly),
                (K::ObjectMinCardinality, least),
                (K::ObjectMaxCardinality, most),
            ];
            parts.extend(bounds.into_iter().filter_map(|(keyword, count)| Some(counted(keyword, count?))));
        }
        if parts.is_empty() && is_set("all_only") {
            parts.extend(is_set("all_some").then(|| plain(K::ObjectSomeValuesFrom)));
            parts.push(plain(K::ObjectAllValuesFrom));
        }
        Ok(match parts.is_empty() {
            true => plain(if is_class_level { K::ObjectHasValue } else { K::ObjectSomeValuesFrom }),
            false => Node::intersection(parts),
        })
    }

    fn typedef_clause(&mut self, subject: &Node, clause: &Clause) -> Result<bool> {
        let (tag, own) = (&*clause.tag, subject.clone());
        if let Some((_, keyword)) = CHARACTERISTICS.iter().find(|entry| entry.0 == tag) {
            self.operands(clause, 1..=1)?;
            return if clause.is_true() { self.add(clause, keyword.of([own])).map(|()| true) } else { Ok(true) };
        }
        let keyword = match tag {
            "is_a" | "transitive_over" | "holds_over_chain" | "equivalent_to_chain" => K::SubObjectPropertyOf,
            "equivalent_to" => K::EquivalentObjectProperties,
            "disjoint_from" => K::DisjointObjectProperties,
            "inverse_of" => K::InverseObjectProperties,
            "domain" => K::ObjectPropertyDomain,
            "range" => K::ObjectPropertyRange,
            // OWL has no such axioms for properties, and a `relationship` between two is an annotation.
            "intersection_of" | "union_of" | "disjoint_over" => {
                self.translator.move_to_line(clause.position, clause.line);
                self.translator.skip(&format!("Typedef {tag}"));
                return Ok(true);
            }
            _ => return Ok(tag == "relationship"),
        };
        let ids = self.operands(clause, if tag.ends_with("chain") { 2..=usize::MAX } else { 1..=1 })?.ids;
        let arguments = match tag {
            "domain" | "range" => [own, self.class(&ids[0])],
            "transitive_over" => [K::ObjectPropertyChain.of([own.clone(), self.relation(&ids[0])]), own],
            _ if ids.len() > 1 => [K::ObjectPropertyChain.of(ids.iter().map(|id| self.relation(id))), own],
            _ => [own, self.relation(&ids[0])],
        };
        self.add(clause, keyword.of(arguments))?;
        if tag == "equivalent_to_chain" {
            self.translator.skip(tag);
        }
        Ok(true)
    }

    fn instance_clause(&mut self, subject: &Node, clause: &Clause) -> Result<bool> {
        let axiom = match &*clause.tag {
            "instance_of" => K::ClassAssertion.of([self.class(&self.operands(clause, 1..=1)?.ids[0]), subject.clone()]),
            "relationship" => {
                let ids = self.operands(clause, 2..=2)?.ids;
                if self.metadata.contains(&self.ids.relation_iri(&ids[0])) {
                    return Ok(true);
                }
                K::ObjectPropertyAssertion.of([
                    self.relation(&ids[0]),
                    subject.clone(),
                    Node::Iri(self.ids.iri(&ids[1])),
                ])
            }
            _ => return Ok(false),
        };
        self.add(clause, axiom).map(|()| true)
    }
}
