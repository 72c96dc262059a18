//! The Manchester syntax, as the W3C note and the OWL API have it.

use super::lexer::{Location, Token, Tokens, standard_prefixes};
use super::translate::Translator;
use super::tree::{Keyword as K, Node};
use crate::error::Result;
use crate::limits::deeper;
use crate::ontology::vocabulary::{OWL, XSD};
use crate::ontology::{Literal, Qualifier};

const ENTITY_FRAMES: [(&str, K); 6] = [
    ("Class:", K::Class),
    ("ObjectProperty:", K::ObjectProperty),
    ("DataProperty:", K::DataProperty),
    ("AnnotationProperty:", K::AnnotationProperty),
    ("Individual:", K::NamedIndividual),
    ("Datatype:", K::Datatype),
];
const LIST_FRAMES: [(&str, K); 6] = [
    ("EquivalentClasses:", K::EquivalentClasses),
    ("DisjointClasses:", K::DisjointClasses),
    ("EquivalentProperties:", K::EquivalentObjectProperties),
    ("DisjointProperties:", K::DisjointObjectProperties),
    ("SameIndividual:", K::SameIndividual),
    ("DifferentIndividuals:", K::DifferentIndividuals),
];
/// The sections whose items each make one axiom with the frame's entity: for a class, an object property, a data
/// property and an annotation property.
const SECTIONS: [(&str, [K; 4]); 9] = [
    ("SubClassOf:", [K::SubClassOf; 4]),
    (
        "EquivalentTo:",
        [K::EquivalentClasses, K::EquivalentObjectProperties, K::EquivalentDataProperties, K::Annotation],
    ),
    ("DisjointWith:", [K::DisjointClasses, K::DisjointObjectProperties, K::DisjointDataProperties, K::Annotation]),
    ("SubPropertyOf:", [K::SubObjectPropertyOf, K::SubObjectPropertyOf, K::SubDataPropertyOf, K::Annotation]),
    ("Domain:", [K::ObjectPropertyDomain, K::ObjectPropertyDomain, K::DataPropertyDomain, K::Annotation]),
    ("Range:", [K::ObjectPropertyRange, K::ObjectPropertyRange, K::DataPropertyRange, K::Annotation]),
    ("InverseOf:", [K::InverseObjectProperties; 4]),
    ("SameAs:", [K::SameIndividual; 4]),
    ("DifferentFrom:", [K::DifferentIndividuals; 4]),
];
const OPERATORS: [&str; 4] = ["and", "or", "that", "o"];

pub(super) fn read(translator: &mut Translator) -> Result<()> {
    let (source, mut prefixes) = (translator.source, standard_prefixes());
    let mut parser = Parser(Tokens::new(translator, &mut prefixes, &source.text, Location::From(0)));
    while parser.0.token != Token::End {
        parser.frame()?;
    }
    Ok(())
}

struct Parser<'t, 'p, 'a>(Tokens<'t, 'p, 'a>);

impl Parser<'_, '_, '_> {
    fn at(&self, word: &str) -> bool {
        self.0.token == Token::Word && self.0.text().eq_ignore_ascii_case(word)
    }

    fn eat(&mut self, word: &str) -> bool {
        self.at(word).then(|| self.0.advance()).is_some()
    }

    fn eat_one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|(word, _)| self.eat(word)).map(|choice| choice.1)
    }

    /// Whether a frame or a section starts here, or the file ends.
    fn at_heading(&self) -> bool {
        self.0.token == Token::End || (self.0.token == Token::Word && self.0.text().ends_with(':'))
    }

    fn add(&mut self, position: usize, axiom: Node) -> Result<()> {
        self.0.translator.move_to(position);
        self.0.translator.add(&axiom)
    }

    fn frame(&mut self) -> Result<()> {
        let start = self.0.position();
        if self.eat("Prefix:") {
            self.0.declare_prefix()?;
        } else if self.eat("Ontology:") {
            while !self.at_heading() {
                let iri = self.0.iri()?;
                // A bare name is in the ontology's own namespace, unless the file says otherwise.
                self.0.prefixes.entry(String::new()).or_insert_with(|| format!("{}#", iri.trim_end_matches('#')));
                self.0.translator.header.identities.push(iri);
            }
        } else if self.eat("Import:") {
            let iri = self.0.iri()?;
            self.0.translator.header.imports.push(iri);
        } else if self.at("Annotations:") {
            self.skip_annotations(0)?;
        } else if self.eat("Rule:") {
            self.skip_section(start, K::DLSafeRule.of([Node::Opaque]))?;
        } else if let Some(keyword) = self.eat_one_of(&LIST_FRAMES) {
            let members = self.list()?;
            self.add(start, keyword.of(members))?;
        } else if let Some(kind) = self.eat_one_of(&ENTITY_FRAMES) {
            // The OWL API writes a general axiom as the frame of an expression.
            let subject = self.item()?;
            if matches!(subject, Node::Iri(_)) {
                self.add(start, kind.declaring(subject.clone()))?;
            }
            while self.section(kind, &subject)? {}
        } else {
            return Err(self.0.expected("a frame such as `Class:`, or one of its sections"));
        }
        Ok(())
    }

    /// Returns false if the frame has no more sections.
    fn section(&mut self, kind: K, subject: &Node) -> Result<bool> {
        let (start, own) = (self.0.position(), || subject.clone());
        if let Some(keywords) = self.eat_one_of(&SECTIONS) {
            let column =
                [K::ObjectProperty, K::DataProperty, K::AnnotationProperty].iter().position(|&own| own == kind);
            self.each(|parser| Ok(keywords[column.map_or(0, |at| at + 1)].of([own(), parser.item()?])))?;
        } else if self.eat("Annotations:") {
            self.each(|parser| Ok(K::AnnotationAssertion.of([Node::Iri(parser.0.iri()?), own(), parser.value()?])))?;
        } else if self.eat("SuperClassOf:") {
            self.each(|parser| Ok(K::SubClassOf.of([parser.item()?, own()])))?;
        } else if self.eat("SuperPropertyOf:") {
            self.each(|parser| Ok(K::SubObjectPropertyOf.of([parser.item()?, own()])))?;
        } else if self.eat("Types:") {
            self.each(|parser| Ok(K::ClassAssertion.of([parser.item()?, own()])))?;
        } else if self.eat("Facts:") {
            self.each(|parser| {
                let keyword =
                    if parser.eat("not") { K::NegativeObjectPropertyAssertion } else { K::ObjectPropertyAssertion };
                Ok(keyword.of([parser.property()?, own(), parser.value()?]))
            })?;
        } else if self.eat("Characteristics:") {
            self.each(|parser| {
                let of = if kind == K::DataProperty { "DataProperty" } else { "ObjectProperty" };
                let keyword =
                    K::parse(&[parser.0.text(), of].concat()).ok_or_else(|| parser.0.expected("a characteristic"))?;
                parser.0.advance();
                Ok(keyword.of([own()]))
            })?;
        } else if self.eat("SubPropertyChain:") {
            self.each(|parser| {
                let mut chain = vec![parser.property()?];
                while parser.eat("o") {
                    chain.push(parser.property()?);
                }
                Ok(K::SubObjectPropertyOf.of([K::ObjectPropertyChain.of(chain), own()]))
            })?;
        } else if self.eat("DisjointUnionOf:") {
            let parts = self.list()?;
            self.add(start, K::DisjointUnion.of([own()].into_iter().chain(parts)))?;
        } else if self.eat("HasKey:") {
            self.skip_section(start, K::HasKey.of([own()]))?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Adds the axiom that `read` makes of each item of a list.
    fn each(&mut self, mut read: impl FnMut(&mut Self) -> Result<Node>) -> Result<()> {
        while !self.at_heading() || self.at("Annotations:") {
            self.skip_annotations(0)?;
            let (start, axiom) = (self.0.position(), read(self)?);
            self.add(start, axiom)?;
            if !self.0.eat(Token::Comma) {
                return Ok(());
            }
        }
        Err(self.0.expected("an item of the list"))
    }

    fn list(&mut self) -> Result<Vec<Node>> {
        self.skip_annotations(0)?;
        let mut items = vec![self.item()?];
        while self.0.eat(Token::Comma) {
            items.push(self.item()?);
        }
        Ok(items)
    }

    /// Passes over a section that is left out, and counts it as `axiom`.
    fn skip_section(&mut self, start: usize, axiom: Node) -> Result<()> {
        self.skip_annotations(0)?;
        while !self.at_heading() {
            self.0.advance();
        }
        self.add(start, axiom)
    }

    fn skip_annotations(&mut self, depth: usize) -> Result<()> {
        self.0.check_nesting(depth)?;
        let mut has_more = self.eat("Annotations:");
        while has_more {
            deeper(|| self.skip_annotations(depth + 1))?;
            self.0.iri()?;
            self.value()?;
            has_more = self.0.eat(Token::Comma);
        }
        Ok(())
    }

    /// A class expression, a data range, a property or an individual.
    fn item(&mut self) -> Result<Node> {
        self.description(0)
    }

    fn description(&mut self, depth: usize) -> Result<Node> {
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.eat("or") {
            let mut parts = vec![self.primary(depth)?];
            while self.eat("and") || self.eat("that") {
                parts.push(self.primary(depth)?);
            }
            alternatives.push(Node::intersection(parts));
        }
        Ok(if alternatives.len() == 1 { alternatives.swap_remove(0) } else { K::ObjectUnionOf.of(alternatives) })
    }

    fn primary(&mut self, depth: usize) -> Result<Node> {
        self.0.check_nesting(depth)?;
        let open = self.0.position();
        deeper(|| {
            if self.eat("not") {
                Ok(K::ObjectComplementOf.of([self.primary(depth + 1)?]))
            } else if self.0.eat(Token::Open) {
                let inner = self.description(depth + 1)?;
                self.0.close(Token::Close, open)?;
                self.restriction(inner, depth)
            } else if self.0.eat(Token::OpenSet) {
                let mut members = vec![self.value()?];
                while self.0.eat(Token::Comma) {
                    members.push(self.value()?);
                }
                self.0.close(Token::CloseSet, open).map(|()| K::ObjectOneOf.of(members))
            } else {
                let name = self.property()?;
                self.restriction(name, depth)
            }
        })
    }

    /// The restriction on `property` that follows. If none does, `property` was a class.
    fn restriction(&mut self, property: Node, depth: usize) -> Result<Node> {
        let quantifiers = [("some", K::ObjectSomeValuesFrom), ("only", K::ObjectAllValuesFrom)];
        let counts = [
            ("min", K::ObjectMinCardinality),
            ("max", K::ObjectMaxCardinality),
            ("exactly", K::ObjectExactCardinality),
        ];
        Ok(if let Some(keyword) = self.eat_one_of(&quantifiers) {
            // Older tools write `r some Self`.
            if self.0.text() == "Self" && self.eat("Self") {
                return Ok(K::ObjectHasSelf.of([property]));
            }
            keyword.of([property, self.primary(depth + 1)?])
        } else if let Some(keyword) = self.eat_one_of(&counts) {
            let count = self.0.text().parse().map_err(|_| self.0.expected("a number"))?;
            self.0.advance();
            let has_filler = matches!(self.0.token, Token::Word | Token::Iri | Token::Open | Token::OpenSet)
                && !self.at_heading()
                && !OPERATORS.iter().any(|word| self.at(word));
            let filler = has_filler.then(|| self.primary(depth + 1)).transpose()?;
            keyword.of([Node::Number(count), property].into_iter().chain(filler))
        } else if self.eat("value") {
            K::ObjectHasValue.of([property, self.value()?])
        } else if self.eat("Self") {
            K::ObjectHasSelf.of([property])
        } else if self.0.eat(Token::Facets) {
            K::DatatypeRestriction.of([property, Node::Opaque])
        } else {
            property
        })
    }

    fn property(&mut self) -> Result<Node> {
        if !self.eat("inverse") {
            return self.name();
        }
        let open = self.0.position();
        let is_bracketed = self.0.eat(Token::Open);
        let inverse = K::ObjectInverseOf.of([self.name()?]);
        if is_bracketed { self.0.close(Token::Close, open).map(|()| inverse) } else { Ok(inverse) }
    }

    fn name(&mut self) -> Result<Node> {
        let built_in = match self.0.text() {
            _ if self.at_heading() => return Err(self.0.expected("a name")),
            word @ ("Thing" | "Nothing") => Node::Iri([OWL, word].concat()),
            word @ ("integer" | "decimal" | "float" | "string") => Node::Iri([XSD, word].concat()),
            word if word.starts_with("_:") => Node::Blank(word[2..].to_owned()),
            _ => return self.0.iri().map(Node::Iri),
        };
        self.0.advance();
        Ok(built_in)
    }

    /// An individual or a literal.
    fn value(&mut self) -> Result<Node> {
        let (word, number) = (self.0.text(), self.0.text().trim_end_matches(['f', 'F']));
        let is_number = number.ends_with(|c: char| c.is_ascii_digit()) && number.parse::<f64>().is_ok();
        let (text, datatype) = match self.0.token {
            Token::Text => return self.0.literal(),
            _ if word == "true" || word == "false" => (word, "boolean"),
            _ if is_number && (word != number || word.contains(['e', 'E'])) => (number, "float"),
            _ if is_number => (word, "decimal"),
            _ => return self.name(),
        };
        self.0.advance();
        Ok(Node::Literal(Literal { text: text.to_owned(), qualifier: Qualifier::Datatype([XSD, datatype].concat()) }))
    }
}
