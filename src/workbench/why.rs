//! Justifications, for the library's users.

use crate::error::Result;
use crate::ontology::StatedAxiom;
use crate::syntax::Source;
use crate::theory::Theory;
use crate::unify::Options;

impl Theory {
    /// A minimal set of axioms that entails `claim`, which is written `S <= T` or `S = T`. `None` if it does not follow.
    ///
    /// The axioms come in the order in which one would read the argument. Goals play no part, and variables count as
    /// constants. A name that no import knows adds to the [`Theory::warnings`].
    pub fn why(&mut self, claim: &str, options: &Options) -> Result<Option<Vec<StatedAxiom>>> {
        self.justify(&Source::new("<claim>", claim), &options.budget())
    }
}
