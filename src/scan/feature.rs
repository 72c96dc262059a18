//! What can be observed of a pair of classes. No feature knows an id, a prefix or a word of any domain.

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
    /// How much the ontology uses the two classes.
    Use,
}

impl EvidenceKind {
    pub(crate) const NAMES: [(&str, Self); 11] = [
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
        ("use", Self::Use),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// Which way a feature may speak. It keeps a fit on little data from learning nonsense.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    For,
    Against,
    Either,
}

/// How an observed value becomes the number that a weight multiplies.
#[derive(Clone, Copy)]
enum Scale {
    Flag,
    /// From 0 to 1, with the share that speaks neither way, and a factor that makes the fit expect a larger weight.
    Share(f32, f32),
    /// Its logarithm counts.
    Count,
    /// A number of words.
    Length,
    /// A difference of two likenesses.
    Margin,
}

/// A label of so many words is neither short nor long.
const USUAL_LENGTH: f32 = 3.0;

struct Definition {
    name: &'static str,
    kind: EvidenceKind,
    direction: Direction,
    scale: Scale,
    /// With `{}` for the value.
    text: &'static str,
}

macro_rules! features {
    ($($feature:ident: $name:literal, $kind:ident, $direction:ident, $scale:expr, $text:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Feature { $($feature),* }

        impl Feature {
            pub const ALL: &[Self] = &[$(Self::$feature),*];
            const DEFINITIONS: &[Definition] = {
                use Scale::*;
                &[$(Definition {
                    name: $name, kind: EvidenceKind::$kind, direction: Direction::$direction, scale: $scale, text: $text
                }),*]
            };
        }
    };
}

features! {
    AlikeNames: "alike-names", Names, For, Share(0.5, 3.0), "their names are {} alike";
    SameLabel: "same-label", Names, For, Flag, "they have the same label";
    Reordered: "reordered", Names, Either, Flag, "their labels have the same words, in another order or form";
    LabelIsSynonym: "label-is-synonym", Names, For, Flag, "one's label is an exact synonym of the other";
    LabelIsLooseSynonym: "label-is-loose-synonym", Names, Either, Flag, "one's label is a loose synonym of the other";
    SharedSynonym: "shared-synonym", Names, For, Flag, "they have an exact synonym in common";
    LabelLength: "label-length", Names, Against, Length, "their labels are {}";
    Unlabelled: "unlabelled", Names, Against, Flag, "one of them has no name to go by";
    AlikeTexts: "alike-texts", Texts, For, Share(0.5, 1.0), "their text definitions are {} alike";
    SameText: "same-text", Texts, For, Flag, "they have the same text definition";
    Covered: "covered", Texts, For, Share(0.0, 1.0),
        "each one's synonyms and text have {} of the other's own words";
    Undescribed: "undescribed", Texts, For, Share(0.0, 1.0),
        "a text definition lacks {} of the words that set its class apart";
    SharedReference: "shared-reference", References, For, Share(0.0, 1.0), "their cross-references are {} the same";
    OtherReferences: "other-references", References, Against, Flag, "they refer to different entries of one source";
    AlikeMeaning: "alike-meaning", Meaning, For, Share(0.4, 1.0),
        "the variable's name is {} like the names in its value";
    Fits: "fits", Superclasses, For, Share(0.5, 1.0), "the value has {} of the variable's told superclasses";
    FillerBelow: "filler-below", Superclasses, Against, Flag,
        "the variable and its value are a class and its subclass";
    SharedAncestors: "shared-ancestors", Superclasses, For, Share(0.5, 1.0),
        "they share {} of their anchored superclasses";
    SharedParts: "shared-parts", Structure, For, Share(0.0, 1.0), "what is stated of them is {} the same";
    Translated: "translated", Structure, For, Share(0.5, 1.0),
        "their definitions are {} the same once anchors and relations correspond";
    OneDefined: "one-defined", Structure, Against, Flag, "only one of them has a definition";
    BothDefined: "both-defined", Structure, Against, Flag, "each has a definition of its own";
    MoreVariables: "more-variables", Structure, Against, Count, "it takes more assumptions than one ({} more)";
    Counterparts: "counterparts", Support, For, Share(0.0, 1.0),
        "{} of the definitions that could have a counterpart do";
    AlikeParallels: "alike-parallels", Support, For, Share(0.0, 1.0),
        "the other pairs that the unifier merges are {} alike";
    AlikeUsers: "alike-users", Support, For, Share(0.0, 1.0),
        "the classes that are defined by them pair off, and are {} alike";
    Synonymous: "synonymous", Contrast, For, Count,
        "the differing words alternate in the synonyms of other classes ({})";
    Contrasted: "contrasted", Contrast, Against, Count, "the differing words tell other classes apart too ({})";
    Numbered: "numbered", Contrast, Against, Flag, "their labels differ in a number or a letter";
    NumberAdded: "number-added", Contrast, Against, Flag, "one label adds a number or a letter";
    Margin: "margin", Contrast, For, Margin, "{}";
    Rivals: "rivals", Contrast, Against, Count, "each has other partners that are about as alike ({})";
    Below: "below", Hierarchy, For, Flag, "one is below the other already";
    OtherChildren: "other-children", Hierarchy, Against, Count, "the upper one has other subclasses ({})";
    Siblings: "siblings", Hierarchy, Against, Flag, "they are told to be siblings";
    Collapses: "collapses", Collapse, Against, Count, "it also makes other classes equivalent ({})";
    Uses: "uses", Use, Against, Count, "one of them is used in the axioms of other classes ({})";
}

impl Feature {
    fn definition(self) -> &'static Definition {
        &Self::DEFINITIONS[self as usize]
    }

    /// Its name in a model file.
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    pub fn kind(self) -> EvidenceKind {
        self.definition().kind
    }

    pub fn direction(self) -> Direction {
        self.definition().direction
    }
}

#[derive(Clone, Copy)]
pub(super) struct Observation {
    pub feature: Feature,
    pub value: f32,
}

impl Observation {
    /// The number that the feature's weight multiplies.
    pub fn input(self) -> f32 {
        match self.feature.definition().scale {
            Scale::Flag | Scale::Margin => self.value,
            Scale::Share(neutral, factor) => factor * (self.value - neutral),
            Scale::Count => self.value.ln_1p(),
            Scale::Length => self.value.ln_1p() - USUAL_LENGTH.ln_1p(),
        }
    }

    pub fn describe(self) -> String {
        let Definition { scale, text, .. } = self.feature.definition();
        let value = match scale {
            Scale::Flag | Scale::Count => self.value.to_string(),
            Scale::Share(..) => format!("{:.0}%", 100.0 * self.value),
            Scale::Length if self.value < USUAL_LENGTH => "short".to_owned(),
            Scale::Length => "long, so that they are alike more easily".to_owned(),
            Scale::Margin if self.value > 0.0 => "each is the other's closest partner".to_owned(),
            Scale::Margin => "one of them has a closer partner".to_owned(),
        };
        text.replace("{}", &value)
    }
}
