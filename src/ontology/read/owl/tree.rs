//! OWL 2 axioms as trees, in the shape of the functional syntax.

use crate::ontology::Literal;

macro_rules! keywords {
    ($($name:ident)*) => {
        /// A keyword of the functional syntax, which is also an element of OWL/XML.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(super) enum Keyword { $($name,)* }

        impl Keyword {
            /// The keyword in any letter case.
            pub fn parse(word: &str) -> Option<Self> {
                match word {
                    $(stringify!($name) => Some(Self::$name),)*
                    _ => [$(Self::$name,)*].into_iter().find(|keyword| keyword.name().eq_ignore_ascii_case(word)),
                }
            }

            pub fn name(self) -> &'static str {
                match self { $(Self::$name => stringify!($name),)* }
            }
        }
    };
}

keywords! {
    Prefix Ontology Import Declaration Annotation
    Class Datatype ObjectProperty DataProperty AnnotationProperty NamedIndividual
    ObjectInverseOf ObjectPropertyChain
    ObjectIntersectionOf ObjectUnionOf ObjectComplementOf ObjectOneOf ObjectSomeValuesFrom ObjectAllValuesFrom
    ObjectHasValue ObjectHasSelf ObjectMinCardinality ObjectMaxCardinality ObjectExactCardinality
    DataIntersectionOf DataUnionOf DataComplementOf DataOneOf DatatypeRestriction FacetRestriction DataSomeValuesFrom
    DataAllValuesFrom DataHasValue DataMinCardinality DataMaxCardinality DataExactCardinality
    SubClassOf EquivalentClasses DisjointClasses DisjointUnion
    SubObjectPropertyOf EquivalentObjectProperties DisjointObjectProperties InverseObjectProperties
    ObjectPropertyDomain ObjectPropertyRange FunctionalObjectProperty InverseFunctionalObjectProperty
    ReflexiveObjectProperty IrreflexiveObjectProperty SymmetricObjectProperty AsymmetricObjectProperty
    TransitiveObjectProperty
    SubDataPropertyOf EquivalentDataProperties DisjointDataProperties DataPropertyDomain DataPropertyRange
    FunctionalDataProperty DatatypeDefinition HasKey
    SameIndividual DifferentIndividuals ClassAssertion ObjectPropertyAssertion NegativeObjectPropertyAssertion
    DataPropertyAssertion NegativeDataPropertyAssertion
    AnnotationAssertion SubAnnotationPropertyOf AnnotationPropertyDomain AnnotationPropertyRange
    DLSafeRule Body Head Variable ClassAtom DataRangeAtom ObjectPropertyAtom DataPropertyAtom BuiltInAtom
    SameIndividualAtom DifferentIndividualsAtom
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Iri(String),
    /// An anonymous individual.
    Blank(String),
    Literal(Literal),
    Number(u32),
    Call(Keyword, Vec<Node>),
    /// A part that slmo does not look into, such as a facet, or RDF that is no class expression.
    Opaque,
}

impl Keyword {
    pub fn of(self, arguments: impl IntoIterator<Item = Node>) -> Node {
        Node::Call(self, arguments.into_iter().collect())
    }

    /// The declaration of an entity of this kind.
    pub fn declaring(self, entity: Node) -> Node {
        Self::Declaration.of([self.of([entity])])
    }
}

impl Node {
    pub fn iri(iri: impl Into<String>) -> Self {
        Self::Iri(iri.into())
    }

    /// The intersection of one or more `parts`.
    pub fn intersection(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 { parts.swap_remove(0) } else { Self::Call(Keyword::ObjectIntersectionOf, parts) }
    }
}
