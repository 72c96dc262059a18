//! OBO 1.4, by its mapping to OWL. A malformed annotation is a warning, and a malformed axiom is an error.

mod axioms;
mod frames;
mod ids;

use std::collections::BTreeSet;

use frames::{Clause, Frame, Operands, Stanza, unescape};
pub(super) use ids::Ids;
use rustc_hash::{FxHashMap, FxHashSet};

use super::annotations::Use;
use super::functional;
use super::lexer::{Location, standard_prefixes};
use super::translate::Translator;
use crate::error::{ErrorKind, Result};
use crate::ontology::Kind;
use crate::ontology::vocabulary::OBO;

/// The tags of annotations that slmo does not use.
const UNUSED_TAGS: &str = "id alt_id comment subset namespace created_by creation_date property_value consider \
    replaced_by is_anonymous builtin expand_expression_to expand_assertion_to is_cyclic is_anti_symmetric \
    xref_analog xref_unknown use_term is_metadata_tag is_class_level";

struct Reader<'t, 'a> {
    translator: &'t mut Translator<'a>,
    ids: Ids,
    /// By IRI, the relations that are annotations, and those that point to a class as if it were an individual.
    metadata: FxHashSet<String>,
    class_level: FxHashSet<String>,
    unknown_tags: BTreeSet<String>,
    /// The entities whose IRI was another in slmo's first release, each with that IRI.
    renamed: BTreeSet<(Kind, String, String)>,
    /// The numbers of classes and of roles that earlier files have.
    earlier: [usize; 2],
}

pub(super) fn read(translator: &mut Translator) -> Result<()> {
    let mut frames = frames::parse(translator)?;
    let earlier = [Kind::Class, Kind::Role].map(|kind| translator.ontology.signature.count(kind));
    let (ids, metadata, class_level, unknown_tags, renamed) = Default::default();
    let mut reader = Reader { translator, ids, metadata, class_level, unknown_tags, renamed, earlier };
    let header = frames.remove(0);
    header.clauses.iter().for_each(|clause| reader.header_clause(clause));
    let frames = reader.merged(frames)?;
    reader.read_comments(&frames);
    for (id, frame) in frames {
        reader.frame(&id, &frame)?;
    }
    for clause in header.tagged("owl-axioms") {
        let mut prefixes = standard_prefixes();
        prefixes.extend(reader.ids.idspaces.clone().into_iter().chain([(String::new(), OBO.to_owned())]));
        let identities = std::mem::take(&mut reader.translator.header.identities);
        functional::read_part(
            reader.translator,
            &mut prefixes,
            &unescape(clause.value),
            Location::Inside(clause.position),
        )?;
        reader.translator.header.identities = identities;
    }
    for (kind, iri, former) in &reader.renamed {
        reader.translator.ontology.signature.add_former_iri(*kind, iri, former);
    }
    Ok(())
}

impl<'a> Reader<'_, 'a> {
    fn header_clause(&mut self, clause: &Clause) {
        let ids = clause.operands().unwrap_or_default().ids;
        match (&*clause.tag, &ids[..]) {
            ("import", [iri, ..]) => self.translator.header.imports.push(iri.to_string()),
            ("ontology", [id, ..]) => {
                self.ids.ontology = Some(id.to_string());
                let iri = if id.contains("://") { id.to_string() } else { format!("{OBO}{id}.owl") };
                self.translator.header.identities.push(iri);
            }
            ("idspace", [prefix, iri, ..]) => {
                self.translator.add_prefix(prefix, iri);
                self.ids.idspaces.insert(prefix.to_string(), iri.to_string());
            }
            (tag, _) if tag.starts_with("treat-xrefs") => {
                self.translator.move_to_line(clause.position, clause.line);
                self.translator.skip(tag)
            }
            _ => {}
        }
    }

    /// One frame for each entity, with its id. It also learns what the frames say of relations.
    fn merged(&mut self, frames: Vec<Frame<'a>>) -> Result<Vec<(String, Frame<'a>)>> {
        let (mut merged, mut positions) = (Vec::<(String, Frame)>::new(), FxHashMap::default());
        for mut frame in frames {
            if frame.stanza == Stanza::Unknown {
                self.translator.move_to(frame.position);
                self.translator.skip("unknown OBO stanza");
                continue;
            }
            let fault = |at: usize, message| self.translator.source.error(ErrorKind::Syntax, (at..at).into(), message);
            let mut ids = frame.tagged("id");
            let clause = ids.next().ok_or_else(|| fault(frame.position, "this stanza has no `id:` line"))?;
            if let Some(second) = ids.find(|other| other.first_id() != clause.first_id()) {
                return Err(fault(
                    second.position,
                    "this stanza has a second id; a line such as [Term] may be missing",
                ));
            }
            let id = self.operands(clause, 1..=1)?.ids.swap_remove(0).into_owned();
            drop(ids);
            let position = *positions.entry((frame.stanza, self.ids.iri(&id))).or_insert(merged.len());
            match merged.get_mut(position) {
                Some((_, first)) => first.clauses.append(&mut frame.clauses),
                None => merged.push((id, frame)),
            }
        }
        for (id, frame) in merged.iter().filter(|(_, frame)| frame.stanza == Stanza::Typedef) {
            frame
                .tagged("xref")
                .filter_map(Clause::first_id)
                .for_each(|reference| self.ids.add_shorthand(id, &reference));
            self.metadata.extend(frame.is("is_metadata_tag").then(|| self.ids.relation_iri(id)));
            self.class_level.extend(frame.is("is_class_level").then(|| self.ids.relation_iri(id)));
        }
        Ok(merged)
    }

    /// Takes labels for the classes that have no `name` from comments, as in `is_a: CL:0000540 ! neuron`.
    fn read_comments(&mut self, frames: &[(String, Frame)]) {
        let has_name = |frame: &Frame| frame.tagged("name").next().is_some();
        let named: FxHashSet<&str> = frames.iter().filter(|entry| has_name(&entry.1)).map(|entry| &*entry.0).collect();
        let typedefs = frames.iter().filter(|(_, frame)| frame.stanza == Stanza::Typedef);
        let relations: FxHashMap<&str, _> =
            typedefs.filter_map(|(id, frame)| Some((&**id, frame.tagged("name").next()?.text()))).collect();
        let terms = frames.iter().filter(|(_, frame)| frame.stanza == Stanza::Term);
        let clauses = terms.flat_map(|(_, frame)| &frame.clauses).filter(|clause| clause.is_about_a_class());
        for clause in clauses {
            let Some(Operands { ids, .. }) = clause.operands() else { continue };
            let Some(class) = ids.last().filter(|&id| !named.contains(&**id)) else { continue };
            let Some(comment) = clause.comment() else { continue };
            // Some tools write the relation's name before the class's, and some repeat the id.
            let relation = ids[..ids.len() - 1].iter().flat_map(|id| relations.get(&**id).into_iter().chain([id]));
            let rest = relation.filter_map(|name| comment.strip_prefix(&**name)?.strip_prefix(' ')).next();
            let label = rest.unwrap_or(&comment).trim_start_matches(['!', ' ']);
            if label != class {
                self.translator.annotations.push(&self.ids.iri(class), Use::CommentLabel, label);
            }
        }
    }

    /// The IRI of a class or a relation.
    fn iri(&mut self, kind: Kind, id: &str) -> String {
        let iri = if kind == Kind::Role { self.ids.relation_iri(id) } else { self.ids.iri(id) };
        let is_plain =
            id.split_once(':').is_some_and(|(_, local)| local.bytes().all(|byte| byte.is_ascii_alphanumeric()));
        if let Some(former) = (!is_plain).then(|| self.ids.former_iri(id)).filter(|former| *former != iri)
            && self.renamed.insert((kind, iri.clone(), former.clone()))
        {
            self.translator.annotations.push(&iri, Use::OboId, id);
            // A file that the first release saved may have been read before this one.
            let signature = &mut self.translator.ontology.signature;
            if signature.find_iri(kind, &former).is_some_and(|number| (number as usize) < self.earlier[kind as usize]) {
                signature.add_other_iri(kind, &former, &iri);
            }
        }
        iri
    }

    /// Reads a clause that is no axiom.
    fn annotation(&mut self, iri: &str, clause: &Clause) {
        let annotations = &mut self.translator.annotations;
        match &*clause.tag {
            "name" => annotations.push(iri, Use::Label, &clause.text()),
            "is_obsolete" if clause.is_true() => annotations.push(iri, Use::Deprecated, "true"),
            "xref" => {
                let is_plain =
                    |id: &str| id.contains(':') && id.chars().all(|c| c.is_alphanumeric() || ":_-./".contains(c));
                clause
                    .first_id()
                    .filter(|id| is_plain(id))
                    .inspect(|id| annotations.push(iri, Use::CrossReference, id));
            }
            tag @ ("def" | "synonym" | "exact_synonym" | "related_synonym" | "narrow_synonym" | "broad_synonym") => {
                match clause.quoted() {
                    None => {
                        self.translator.warn(clause.position, "this annotation has no quoted text, and was left out")
                    }
                    Some((text, _)) if tag == "def" => annotations.push(iri, Use::TextDefinition, &text),
                    Some((text, scope)) if scope == "EXACT" || tag == "exact_synonym" => {
                        annotations.push(iri, Use::Synonym, &text)
                    }
                    Some((text, _)) => annotations.push(iri, Use::LooseSynonym, &text),
                }
            }
            tag if tag == "is_obsolete" || UNUSED_TAGS.split(' ').any(|known| known == tag) => {}
            tag => {
                if self.unknown_tags.insert(tag.to_owned()) {
                    let message = format!("this kind of stanza has no tag `{tag}`; every such line was left out");
                    self.translator.warn(clause.position, &message);
                }
            }
        }
    }
}
