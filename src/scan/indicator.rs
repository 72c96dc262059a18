//! The indicators for and against a proposal, with their weights. These add up like log-odds.

/// A kind of evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum EvidenceKind {
    /// The labels and synonyms of the two classes.
    Names,
    /// Their text definitions.
    Texts,
    /// Their cross-references.
    References,
    /// The words of a variable against those of its value.
    Meaning,
    /// Whether a value has the told superclasses of its variable.
    Superclasses,
    /// How much the definitions share, and how much must be assumed.
    Structure,
    /// How many uses of the variables have a counterpart.
    Support,
    /// Whether the ontology uses the differing words as synonyms or as opposites.
    Contrast,
    /// Whether one class is below the other already.
    Hierarchy,
    /// What else the edit makes equivalent.
    Collapse,
}

impl EvidenceKind {
    pub(crate) const NAMES: [(&str, Self); 10] = [
        ("names", Self::Names),
        ("texts", Self::Texts),
        ("references", Self::References),
        ("meaning", Self::Meaning),
        ("superclasses", Self::Superclasses),
        ("structure", Self::Structure),
        ("support", Self::Support),
        ("contrast", Self::Contrast),
        ("hierarchy", Self::Hierarchy),
        ("collapse", Self::Collapse),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// One observation, with its size where it has one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Indicator {
    AlikeNames(f64),
    SameName,
    AlikeTexts(f64),
    SharedReference,
    OtherReferences,
    AlikeMeaning(f64),
    Described(f64),
    Fits(f64),
    Siblings,
    Equivalent,
    Declared,
    SharedParts(f64),
    Variables(usize),
    SpeltOut,
    Counterparts(usize, usize),
    Synonymous(usize),
    Contrasted(usize),
    Rivals(usize),
    Numbered,
    Qualified,
    HalfHolds,
    Narrows,
    Collapses(usize),
}

impl Indicator {
    pub fn kind(self) -> EvidenceKind {
        match self {
            Self::AlikeNames(_) | Self::SameName => EvidenceKind::Names,
            Self::AlikeTexts(_) => EvidenceKind::Texts,
            Self::SharedReference | Self::OtherReferences => EvidenceKind::References,
            Self::AlikeMeaning(_) | Self::Described(_) => EvidenceKind::Meaning,
            Self::Fits(_) | Self::Siblings => EvidenceKind::Superclasses,
            Self::Equivalent | Self::Declared | Self::SharedParts(_) | Self::Variables(_) | Self::SpeltOut => {
                EvidenceKind::Structure
            }
            Self::Counterparts(..) => EvidenceKind::Support,
            Self::Synonymous(_) | Self::Contrasted(_) | Self::Rivals(_) | Self::Numbered | Self::Qualified => {
                EvidenceKind::Contrast
            }
            Self::HalfHolds => EvidenceKind::Hierarchy,
            Self::Narrows | Self::Collapses(_) => EvidenceKind::Collapse,
        }
    }

    pub fn weight(self) -> f64 {
        let log = |count: usize| (1.0 + count as f64).ln();
        match self {
            Self::AlikeNames(likeness) => 4.0 * (likeness - 0.5).max(-0.25),
            Self::SameName => 3.0,
            Self::AlikeTexts(likeness) => 2.0 * (likeness - 0.5),
            Self::SharedReference => 2.0,
            Self::OtherReferences => -1.0,
            Self::AlikeMeaning(likeness) => 3.0 * (likeness - 0.4).max(-0.2),
            Self::Described(share) => 2.0 * (share - 0.3),
            Self::Fits(share) => 2.0 * (share - 0.5),
            Self::Siblings => -1.5,
            Self::Equivalent => 4.0,
            Self::Declared => -8.0,
            Self::SharedParts(share) => 1.5 * (share - 0.5),
            Self::Variables(count) => -1.5 * (count - 1) as f64,
            Self::SpeltOut => 4.0,
            Self::Counterparts(matched, uses) => {
                // A few parallel pairs hint at one duplicate vocabulary. Very many are a design.
                0.7 * log(matched.min(6) - 1) * matched as f64 / uses as f64
                    - 1.5 * (matched as f64 / 8.0).ln().max(0.0)
            }
            Self::Synonymous(count) => 1.5 * log(count.min(3)),
            Self::Contrasted(count) => -log(count),
            Self::Rivals(count) => -log(count),
            Self::Numbered => -3.0,
            Self::Qualified => -1.5,
            Self::HalfHolds => 1.5,
            Self::Narrows => -3.0,
            Self::Collapses(count) => -log(count),
        }
    }

    pub fn describe(self) -> String {
        let percent = |share: f64| format!("{:.0}%", 100.0 * share);
        match self {
            Self::AlikeNames(likeness) => format!("their names are {} alike", percent(likeness)),
            Self::SameName => "they have a label or synonym in common".to_owned(),
            Self::AlikeTexts(likeness) => format!("their text definitions are {} alike", percent(likeness)),
            Self::SharedReference => "they have a cross-reference in common".to_owned(),
            Self::OtherReferences => "they refer to different entries of one source".to_owned(),
            Self::AlikeMeaning(likeness) => {
                format!("the variable's name is {} like the names in its value", percent(likeness))
            }
            Self::Described(share) => {
                format!("what is written of the variable has {} of its value's words", percent(share))
            }
            Self::Fits(share) => format!("the value has {} of the variable's told superclasses", percent(share)),
            Self::Siblings => "the variable and its value are told to be siblings".to_owned(),
            Self::Equivalent => "the ontology entails that they are equivalent".to_owned(),
            Self::Declared => "an axiom declares them equivalent".to_owned(),
            Self::SharedParts(share) => format!("their definitions share {} of their names", percent(share)),
            Self::Variables(count) => format!("it takes {count} assumptions"),
            Self::SpeltOut => {
                "the value reads as the variable's missing definition: its told superclass, narrowed down".to_owned()
            }
            Self::Counterparts(matched, uses) => {
                format!("{matched} of the {uses} definitions that could have a counterpart do")
            }
            Self::Synonymous(count) => {
                format!("the differing words alternate in the synonyms of other classes ({count})")
            }
            Self::Contrasted(count) => format!("the differing words tell other classes apart too ({count})"),
            Self::Rivals(count) => format!("other proposals for the same classes are about as good ({count})"),
            Self::Numbered => "their labels differ in a number or a letter".to_owned(),
            Self::Qualified => "one label adds a qualifier to the other".to_owned(),
            Self::HalfHolds => "one is below the other already, under another word".to_owned(),
            Self::Narrows => "the edit would narrow a class to one of its subclasses".to_owned(),
            Self::Collapses(count) => format!("it also makes other classes equivalent ({count})"),
        }
    }
}
