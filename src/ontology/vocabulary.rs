//! The IRIs that the standards fix.

pub(crate) const OWL: &str = "http://www.w3.org/2002/07/owl#";
pub(crate) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(crate) const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
pub(crate) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub(crate) const OBO: &str = "http://purl.obolibrary.org/obo/";
pub(crate) const ANY_LITERAL: &str = "http://www.w3.org/2000/01/rdf-schema#Literal";

/// The prefixes that need no declaration.
pub(crate) const STANDARD_PREFIXES: [(&str, &str); 4] = [("owl", OWL), ("rdf", RDF), ("rdfs", RDFS), ("xsd", XSD)];

pub(crate) fn is_built_in_datatype(iri: &str) -> bool {
    iri.starts_with("http://www.w3.org/")
        && (iri.starts_with(XSD)
            || iri == ANY_LITERAL
            || matches!(iri.strip_prefix(OWL), Some("real" | "rational"))
            || matches!(iri.strip_prefix(RDF), Some("PlainLiteral" | "XMLLiteral" | "langString")))
}

/// The IRI for a CURIE with a standard prefix.
pub(crate) fn standard_iri(curie: &str) -> Option<String> {
    let (prefix, local) = curie.split_once(':')?;
    STANDARD_PREFIXES.iter().find(|entry| entry.0 == prefix).map(|(_, base)| [base, local].concat())
}

/// The CURIE for an IRI in a standard namespace.
pub(crate) fn standard_curie(iri: &str) -> Option<String> {
    STANDARD_PREFIXES.iter().find_map(|(prefix, base)| Some(format!("{prefix}:{}", iri.strip_prefix(base)?)))
}
