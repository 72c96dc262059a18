//! The names and roles of an ontology or theory, and all the ways to spell them.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock, OnceLock};

use compact_str::CompactString;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use unicode_normalization::UnicodeNormalization;

use super::Literal;
use super::operators::Operators;
use super::vocabulary::{ANY_LITERAL, OBO, OWL, is_built_in_datatype, standard_curie, standard_iri};
use crate::syntax::{Form, Symbol, is_bare_name};
use crate::term::{Name, Role, RoleKind, Sort};

/// How answers name the classes and properties of an ontology.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Naming {
    /// By OBO id or IRI, for scripts.
    #[default]
    Ids,
    /// By label wherever that is unambiguous, for people.
    Labels,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Class,
    Role,
    Individual,
    /// A datatype, by its IRI, or a literal, by its canonical form.
    Data,
}

/// A class or role with the annotations that slmo uses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Entity {
    /// An IRI, or the word of a name that has none.
    pub id: Box<str>,
    pub has_iri: bool,
    pub is_imported: bool,
    pub is_deprecated: bool,
    /// Whether it is a data property.
    pub takes_data: bool,
    /// The preferred label comes first.
    pub labels: Vec<Box<str>>,
    /// What an OBO comment calls it, if it has no label. That is how a class of a missing import is named.
    pub comment_label: Option<Box<str>>,
    pub synonyms: Vec<Synonym>,
    pub text_definition: Option<Box<str>>,
    pub cross_references: Vec<Box<str>>,
    /// Its id in an OBO file, if that cannot be told from the IRI.
    pub obo_id: Option<Box<str>>,
}

static NO_ENTITY: LazyLock<Entity> = LazyLock::new(Entity::default);

#[derive(Clone, Debug)]
pub(crate) struct Synonym {
    pub text: Box<str>,
    /// If not, it is related, broad or narrow.
    pub is_exact: bool,
}

impl Entity {
    pub fn label(&self) -> Option<&str> {
        self.labels.first().or(self.comment_label.as_ref()).map(|label| &**label)
    }
}

pub(crate) fn local_name(iri: &str) -> &str {
    iri.rsplit(['#', '/']).next().unwrap_or(iri)
}

/// `CL:0000540` for `http://purl.obolibrary.org/obo/CL_0000540`.
pub(crate) fn obo_curie(iri: &str) -> Option<String> {
    let (prefix, local) = iri.strip_prefix(OBO).filter(|id| !id.contains(['#', '/']))?.rsplit_once('_')?;
    Some(format!("{prefix}:{local}"))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Alias {
    OboId,
    Label,
    LocalName,
    /// It counts last, and only in quotes, so that it takes no name from a theory.
    CommentLabel,
    /// An IRI in NFC. It is what a user types for one that is not.
    NormalIri,
}

type Aliases = FxHashMap<CompactString, SmallVec<[(u32, Alias); 1]>>;

/// `text` as a user types it.
fn typed(text: &str) -> CompactString {
    if text.is_ascii() { text.into() } else { text.nfc().map(|c| if c == '\u{a0}' { ' ' } else { c }).collect() }
}

#[derive(Clone, Default)]
struct Table {
    entities: Vec<Entity>,
    by_iri: FxHashMap<CompactString, u32>,
    by_word: FxHashMap<CompactString, u32>,
    aliases: OnceLock<Aliases>,
    has_imports: bool,
    /// The IRIs that slmo's first release gave to some OBO ids, by number.
    former_iris: FxHashMap<u32, Box<str>>,
}

impl Table {
    fn aliases(&self) -> &Aliases {
        self.aliases.get_or_init(|| {
            let mut aliases = Aliases::with_capacity_and_hasher(2 * self.entities.len(), Default::default());
            for (number, entity) in (0..).zip(&self.entities).filter(|(_, entity)| entity.is_imported) {
                let labels = entity.labels.iter().map(|label| (&**label, Alias::Label));
                let obo_id = entity.obo_id.as_deref().map(|id| (id, Alias::OboId));
                let iri = (!entity.id.is_ascii()).then_some((&*entity.id, Alias::NormalIri));
                let labels = labels.chain(entity.comment_label.as_deref().map(|label| (label, Alias::CommentLabel)));
                for (text, alias) in labels.chain(obo_id).chain([(local_name(&entity.id), Alias::LocalName)]).chain(iri)
                {
                    aliases.entry(typed(text)).or_default().push((number, alias));
                }
            }
            aliases
        })
    }
}

/// Numbers for classes and roles. Where the kind is a parameter, a number is that of a [`Name`] or a [`Role`].
#[derive(Clone)]
pub(crate) struct Signature {
    /// Clones share these, with their aliases.
    tables: [Arc<Table>; 4],
    /// The names that came while a table was shared. Their numbers follow its own.
    later: [Table; 4],
    pub(super) prefixes: BTreeMap<String, String>,
    pub operators: Operators,
}

impl Default for Signature {
    fn default() -> Self {
        let mut signature = Self {
            tables: Default::default(),
            later: Default::default(),
            prefixes: [("owl".to_owned(), OWL.to_owned())].into(),
            operators: Operators::default(),
        };
        signature.intern(Kind::Class, Form::Iri, &format!("{OWL}Nothing"));
        signature.intern(Kind::Role, Form::Iri, &format!("{OWL}topObjectProperty"));
        signature
    }
}

impl Signature {
    pub fn entities(&self, kind: Kind) -> impl Iterator<Item = &Entity> {
        self.tables[kind as usize].entities.iter().chain(&self.later[kind as usize].entities)
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.tables[kind as usize].entities.len() + self.later[kind as usize].entities.len()
    }

    pub fn entity(&self, kind: Kind, number: u32) -> &Entity {
        let (shared, number) = (&self.tables[kind as usize].entities, number as usize);
        shared.get(number).unwrap_or_else(|| &self.later[kind as usize].entities[number - shared.len()])
    }

    /// The table with the later names in it. It is copied if it is shared.
    fn table_mut(&mut self, kind: Kind) -> &mut Table {
        let (table, later) = (Arc::make_mut(&mut self.tables[kind as usize]), &mut self.later[kind as usize]);
        if !later.entities.is_empty() {
            table.entities.append(&mut later.entities);
            table.by_iri.extend(later.by_iri.drain());
            table.by_word.extend(later.by_word.drain());
        }
        table
    }

    /// The entity behind a name. For a loop that is its role, and for a marker its class.
    pub fn class(&self, name: Name) -> &Entity {
        match name.sort() {
            Sort::Class(number) => self.entity(Kind::Class, number),
            Sort::Individual(number) => self.entity(Kind::Individual, number),
            Sort::Data(number) => self.entity(Kind::Data, number),
            Sort::Loop(role) => self.role(role),
            Sort::Marker(owner) => self.class(owner),
            Sort::Fresh(_) => &NO_ENTITY,
        }
    }

    /// The entity behind a role, or behind the role that it is the inverse of.
    pub fn role(&self, role: Role) -> &Entity {
        self.entity(Kind::Role, role.inverted().unwrap_or(role).0)
    }

    /// Every class but `owl:Nothing`.
    pub fn classes(&self) -> impl Iterator<Item = Name> + use<> {
        (1..self.count(Kind::Class) as u32).map(Name)
    }

    pub fn has_imports(&self) -> bool {
        self.tables.iter().any(|table| table.has_imports)
    }

    pub(super) fn mark_imported(&mut self, kind: Kind, number: u32) {
        self.table_mut(kind).has_imports = true;
        self.entity_mut(kind, number).is_imported = true;
    }

    pub fn find_iri(&self, kind: Kind, iri: &str) -> Option<u32> {
        self.find(kind, Form::Iri, iri)
    }

    /// Lets `other` mean the entity of `iri` too, unless it means one already.
    #[cfg(feature = "owl")]
    pub(super) fn add_other_iri(&mut self, kind: Kind, iri: &str, other: &str) {
        if let Some(number) = self.find_iri(kind, iri) {
            self.table_mut(kind).by_iri.entry(other.into()).or_insert(number);
        }
    }

    #[cfg(feature = "owl")]
    pub(super) fn add_former_iri(&mut self, kind: Kind, iri: &str, former: &str) {
        self.add_other_iri(kind, iri, former);
        if let Some(number) = self.find_iri(kind, iri) {
            self.table_mut(kind).former_iris.entry(number).or_insert_with(|| former.into());
        }
    }

    /// The id that an entity had in slmo's first release. Hashes that users keep are made of it.
    /// The role whose inverse is a tag has none.
    pub fn first_id(&self, kind: Kind, number: u32) -> &str {
        if kind == Kind::Role && Role(number).inverse().as_tag().is_some() {
            return "";
        }
        self.tables[kind as usize].former_iris.get(&number).unwrap_or(&self.entity(kind, number).id)
    }

    pub fn intern_literal(&mut self, literal: &Literal) -> Name {
        Name::data(self.intern(Kind::Data, Form::Word, &literal.canonical()))
    }

    /// The IRI of the datatype that `symbol` means, if it means one and no class. `rdfs:Literal` is none.
    pub fn datatype(&self, symbol: &Symbol) -> Option<String> {
        let iri = if symbol.form == Form::Iri { Some(symbol.text.to_string()) } else { standard_iri(&symbol.text) };
        let built_in = iri.filter(|iri| is_built_in_datatype(iri));
        let declared = || Some(self.entity(Kind::Data, *self.meanings(Kind::Data, symbol).first()?).id.to_string());
        let datatype = built_in.or_else(|| self.tables[Kind::Data as usize].has_imports.then(declared).flatten())?;
        (datatype != ANY_LITERAL && !datatype.starts_with('"') && self.meanings(Kind::Class, symbol).is_empty())
            .then_some(datatype)
    }

    /// The name that `symbol` means, if the signature has just one.
    pub fn find_name(&self, symbol: &Symbol) -> Option<Name> {
        let only = |kind, symbol: &Symbol| if let [only] = self.meanings(kind, symbol)[..] { Some(only) } else { None };
        match (symbol.form, self.datatype(symbol)) {
            (Form::Individual, _) => only(Kind::Individual, &symbol.inner()).map(Name::individual),
            (Form::Loop, _) => only(Kind::Role, &symbol.inner()).map(|role| Name::loop_by(Role(role))),
            (Form::Literal, _) => {
                self.find(Kind::Data, Form::Word, &Literal::parse(&symbol.text).canonical()).map(Name::data)
            }
            (_, Some(datatype)) => self.find_iri(Kind::Data, &datatype).map(Name::data),
            _ => only(Kind::Class, symbol).map(Name),
        }
    }

    pub(super) fn entity_mut(&mut self, kind: Kind, number: u32) -> &mut Entity {
        let table = self.table_mut(kind);
        table.aliases.take();
        &mut table.entities[number as usize]
    }

    /// The number of exactly this IRI or word.
    pub fn find(&self, kind: Kind, form: Form, text: &str) -> Option<u32> {
        let find = |table: &Table| if form == Form::Iri { &table.by_iri } else { &table.by_word }.get(text).copied();
        find(&self.tables[kind as usize]).or_else(|| find(&self.later[kind as usize]))
    }

    pub fn intern(&mut self, kind: Kind, form: Form, text: &str) -> u32 {
        self.find(kind, form, text).unwrap_or_else(|| {
            let (number, has_iri) = (self.count(kind) as u32, form == Form::Iri);
            let later = &mut self.later[kind as usize];
            let table =
                Arc::get_mut(&mut self.tables[kind as usize]).filter(|_| later.entities.is_empty()).unwrap_or(later);
            table.entities.push(Entity { id: text.into(), has_iri, ..Entity::default() });
            if has_iri { &mut table.by_iri } else { &mut table.by_word }.insert(text.into(), number);
            number
        })
    }

    /// The role of the argument at `position`, from 1. No word and no IRI leads to it.
    pub fn argument(&mut self, position: usize) -> Role {
        for next in self.operators.arguments.len() + 1..=position {
            self.operators.arguments.push(Role(self.count(Kind::Role) as u32));
            let entity = Entity { id: Symbol::argument(next).as_str().into(), ..Entity::default() };
            self.later[Kind::Role as usize].entities.push(entity);
        }
        self.operators.arguments[position - 1]
    }

    /// Everything that `symbol` may mean. Ids win over labels, and live entities over deprecated ones.
    pub fn meanings(&self, kind: Kind, symbol: &Symbol) -> SmallVec<[u32; 1]> {
        if let Some(position) = symbol.position() {
            let role = self.operators.arguments.get(position - 1).filter(|_| kind == Kind::Role);
            return role.map(|role| role.0).into_iter().collect();
        }
        let exact = self.find(kind, symbol.form, &symbol.text);
        if exact.is_some() || (symbol.form == Form::Iri && symbol.text.is_ascii()) {
            return exact.into_iter().collect();
        }
        if let Some((prefix, local)) = symbol.text.split_once(':') {
            let declared = self.prefixes.get(prefix).map(|base| format!("{base}{local}"));
            let mut iris = declared.into_iter().chain([format!("{OBO}{prefix}_{local}")]);
            if let Some(number) = iris.find_map(|iri| self.find(kind, Form::Iri, &iri)) {
                return [number].into();
            }
        }
        let table = &self.tables[kind as usize];
        let rank = |&(number, alias): &(u32, Alias)| {
            let quoted_local_name = alias == Alias::LocalName && symbol.form == Form::Label;
            let is_deprecated = table.entities[number as usize].is_deprecated;
            (alias == Alias::CommentLabel, alias != Alias::OboId, is_deprecated, quoted_local_name)
        };
        let matches = table.aliases().get(&typed(&symbol.text)).map_or(&[][..], |matches| matches);
        let best = matches.iter().map(rank).min().filter(|best| !best.0 || symbol.form == Form::Label);
        let mut meanings: SmallVec<_> =
            matches.iter().filter(|found| Some(rank(found)) == best).map(|found| found.0).collect();
        meanings.dedup();
        meanings
    }

    /// Up to three imported names that are spelt much like `text`.
    pub fn near_matches(&self, kind: Kind, text: &str) -> Vec<Symbol> {
        let fold = |text: &str| text.to_lowercase().replace(['_', '-'], " ");
        let (wanted, tolerance) = (fold(text), (text.len() / 4).min(3));
        let mut near: Vec<(usize, Symbol)> = Vec::new();
        for (number, entity) in (0..).zip(self.entities(kind)).filter(|(_, entity)| entity.is_imported) {
            let others = entity.comment_label.iter().chain(entity.synonyms.iter().map(|synonym| &synonym.text));
            let spellings = entity.labels.iter().chain(others).map(|text| &**text).chain([local_name(&entity.id)]);
            let close = spellings.filter(|other| other.len().abs_diff(text.len()) <= tolerance);
            let distance = close.map(|other| strsim::osa_distance(&wanted, &fold(other))).min();
            near.extend(
                distance
                    .filter(|&distance| distance <= tolerance)
                    .map(|distance| (distance, self.spell(kind, number, Naming::Labels))),
            );
        }
        near.sort();
        near.into_iter().take(3).map(|(_, symbol)| symbol).collect()
    }

    /// A symbol that means this entity and no other.
    pub fn spell(&self, kind: Kind, number: u32, naming: Naming) -> Symbol {
        match (kind == Kind::Role).then(|| self.operators.kind(Role(number))) {
            Some(RoleKind::Argument(position)) => Symbol::argument(position),
            Some(RoleKind::Free(_)) => Symbol { is_free: true, ..self.spell_entity(kind, number, naming) },
            Some(RoleKind::Monotone(_)) | None => self.spell_entity(kind, number, naming),
        }
    }

    fn spell_entity(&self, kind: Kind, number: u32, naming: Naming) -> Symbol {
        let entity = self.entity(kind, number);
        if !entity.has_iri {
            return Symbol::word(&entity.id);
        }
        let unique = |symbol: &Symbol| self.meanings(kind, symbol)[..] == [number];
        let word = |text: &str| Some(Symbol::word(text)).filter(|symbol| is_bare_name(text) && unique(symbol));
        let for_people =
            |spelling: &dyn Fn() -> Option<Symbol>| if naming == Naming::Labels { spelling() } else { None };
        for_people(&|| {
            entity
                .label()
                .and_then(|label| word(label).or_else(|| Some(Symbol::new(Form::Label, label)).filter(unique)))
        })
        .or_else(|| {
            entity.obo_id.as_deref().filter(|id| id.contains(':') || obo_curie(&entity.id).is_none()).and_then(word)
        })
        .or_else(|| obo_curie(&entity.id).filter(|_| entity.is_imported).and_then(|curie| word(&curie)))
        .or_else(|| for_people(&|| word(local_name(&entity.id))))
        .or_else(|| entity.id.strip_prefix(OWL).and(standard_curie(&entity.id)).and_then(|curie| word(&curie)))
        .unwrap_or_else(|| Symbol::new(Form::Iri, &entity.id))
    }
}
