//! What every reader must do with any text.

use slmo::{ErrorKind, Ontology};

/// The text is refused as an ontology, or read and classified.
pub fn read(text: &str) {
    // An import would read other files.
    if text.to_lowercase().contains("import") {
        return;
    }
    match Ontology::parse(text) {
        Ok(ontology) => assert_eq!(ontology.classify().count(), ontology.summary().classes),
        Err(error) => assert_ne!(error.kind(), ErrorKind::Internal, "{error}"),
    }
}
