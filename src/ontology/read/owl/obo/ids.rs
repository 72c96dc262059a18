//! From OBO ids to IRIs, as section 5.9 of OBO 1.4 and the OWL API have it.

use rustc_hash::FxHashMap;

use crate::ontology::percent_encoded;
use crate::ontology::read::owl::lexer::{Prefixes, standard_prefixes};
use crate::ontology::vocabulary::OBO;

/// The OWL API's name for an ontology that has none.
const NO_ONTOLOGY: &str = "TEMP";

pub(in crate::ontology::read::owl) struct Ids {
    pub idspaces: Prefixes,
    pub ontology: Option<String>,
    /// From the short name of a relation to the id among its cross-references that it stands for.
    shorthands: FxHashMap<String, String>,
}

impl Default for Ids {
    fn default() -> Self {
        Self { idspaces: standard_prefixes(), ontology: None, shorthands: FxHashMap::default() }
    }
}

impl Ids {
    /// The first cross-reference counts, unless one is from BFO or RO.
    pub fn add_shorthand(&mut self, id: &str, reference: &str) {
        let is_preferred = |id: &str| id.starts_with("BFO:") || id.starts_with("RO:");
        let is_new = self.shorthands.get(id).is_none_or(|known| is_preferred(reference) && !is_preferred(known));
        if is_new && !id.contains(':') && reference.contains(':') {
            self.shorthands.insert(id.to_owned(), reference.to_owned());
        }
    }

    pub fn relation_iri(&self, id: &str) -> String {
        self.iri(self.shorthands.get(id).map_or(id, String::as_str))
    }

    pub fn iri(&self, id: &str) -> String {
        let encoded = |local| percent_encoded(local, "_-.*");
        match id.split_once(':') {
            Some(("http" | "https" | "ftp" | "urn" | "file", _)) => id.replace(' ', "%20"),
            Some((prefix, local)) => match self.idspaces.get(prefix) {
                Some(base) => [base, local].concat(),
                None => [OBO, prefix, if local.contains('_') { "#_" } else { "_" }, &encoded(local)].concat(),
            },
            None => match self.ontology.as_deref().unwrap_or(NO_ONTOLOGY) {
                iri if iri.contains("://") => [iri, "#", &encoded(id)].concat(),
                ontology => [OBO, ontology, "#", &encoded(id)].concat(),
            },
        }
    }

    /// The IRI that slmo's first release gave the id. Files that it saved have that one.
    pub fn former_iri(&self, id: &str) -> String {
        match (id.split_once(':'), &self.ontology) {
            (Some(("http" | "https", _)), _) => id.to_owned(),
            (Some((prefix, local)), _) if !self.idspaces.contains_key(prefix) => [OBO, prefix, "_", local].concat(),
            (Some(_), _) => self.iri(id),
            (None, Some(ontology)) if !ontology.contains("://") => [OBO, ontology, "#", id].concat(),
            (None, _) => [OBO, id].concat(),
        }
    }
}
