//! The answer to a theory as a bounded text that does not depend on the order of the search.

use std::fmt;

use super::workspace::Workspace;
use crate::error::{ErrorKind, Result};
use crate::limits::Reason;
use crate::report::counted;
use crate::syntax::{Notation, Setting, Symbol, UnifierSet};
use crate::theory::{Theory, Unifier};
use crate::unify::{Among, Answer, Options, Request, Status};

/// A list of at most this many unifiers is shown whole.
const MAX_SHOWN: usize = 100;
/// A longer list shows this many, and a digest of all.
const SAMPLE: usize = 10;
/// A list that is longer still is not even counted, because a count can take as long as the whole list.
const MAX_LISTED: usize = 1_000;
/// Values are written out if none has more symbols than this.
const MAX_WRITTEN_OUT: usize = 200;
/// The line above the entries of each unifier. It has no number, so that a new unifier changes no other line.
const HEADING: &str = "unifier";

/// How many unifiers of `set` an experiment looks at. A general one costs a comparison with each one before it.
pub(super) fn listing_limit(set: UnifierSet) -> usize {
    if set == UnifierSet::General { MAX_SHOWN } else { MAX_LISTED }
}

#[derive(Default)]
pub(super) struct Snapshot {
    /// The verdict, and what else is said before the list.
    notes: Vec<String>,
    /// They are sorted by their text.
    unifiers: Vec<Unifier>,
}

impl Theory {
    /// The verdict and the sorted unifiers of the theory's [set](Theory::unifier_set), as `slmo run` keeps them.
    ///
    /// A long list is summed up. The request of `options` plays no part, and to hit its time limit is an error.
    ///
    /// ```
    /// let theory: slmo::Theory = "vars X\nr(X) = r(B & A)".parse()?;
    /// let snapshot = theory.snapshot(&slmo::Options::default())?;
    /// assert_eq!(snapshot, "unifiable: 1 minimal unifier\nunifier\n  X := A & B\n");
    /// # Ok::<(), slmo::Error>(())
    /// ```
    pub fn snapshot(&self, options: &Options) -> Result<String> {
        Ok(Snapshot::take(self, options)?.to_string())
    }
}

impl Snapshot {
    pub fn take(theory: &Theory, options: &Options) -> Result<Self> {
        if theory.goals.is_empty() {
            return Ok(Self::of_note("no goals".to_owned()));
        }
        let mut snapshot = Self::of_set(theory, &theory.with_own_set(options))?;
        let skipped = theory.skipped().iter().map(|(kind, count)| format!("left out: {count} {kind}"));
        let missing = theory.missing_imports().iter().map(|iri| format!("missing import: {iri}"));
        snapshot.notes.extend(skipped.chain(missing));
        Ok(snapshot)
    }

    fn of_note(note: String) -> Self {
        Self { notes: vec![note], unifiers: Vec::new() }
    }

    fn of_set(theory: &Theory, options: &Options) -> Result<Self> {
        let (set, limit) = (options.set, listing_limit(options.set));
        let (answer, is_written_out) = list(theory, &options.clone().with_request(Request::First(limit + 1)))?;
        let (noun, listed) = (format!("{set} unifier"), answer.unifiers.len());
        if answer.status != Status::Unifiable {
            let reason = answer.reason.map(|reason| format!(" ({})", reason.code())).unwrap_or_default();
            let hybrid = answer.has_hybrid_unifier.then(|| "a hybrid unifier exists".to_owned());
            let notes = [format!("{}{reason}", answer.status)].into_iter().chain(hybrid).collect();
            return Ok(Self { notes, ..Self::default() });
        }
        // Which unifiers come first is up to the search. The minimal ones are a finite set that is not.
        if set == UnifierSet::General && (listed > limit || !answer.complete) {
            let mut snapshot = Self::of_set(theory, &options.clone().with_set(UnifierSet::Minimal))?;
            let note = format!("the list of {noun}s is longer than {limit} or goes on, so the minimal ones are kept");
            snapshot.notes.insert(0, note);
            return Ok(snapshot);
        }
        if listed > limit {
            return Ok(Self::of_note(format!("unifiable: more than {limit} {noun}s")));
        }
        if answer.reason == Some(Reason::TooLarge) {
            return Ok(Self::of_note(format!("unifiable, but the search for all {noun}s is too large")));
        }
        let mut snapshot = Self { notes: vec![verdict(&counted(listed, &noun), &answer)], unifiers: answer.unifiers };
        snapshot.sort();
        if listed > MAX_SHOWN {
            // Under general axioms, equivalent values can differ in their text even when they are written out.
            let is_canonical = is_written_out && theory.restricted_problem()?.terminology().is_some();
            if is_canonical {
                let digest = digest(&snapshot.unifiers);
                snapshot
                    .notes
                    .push(format!("the first {SAMPLE} in sorted order follow; the digest of all is {digest}"));
            }
            snapshot.unifiers.truncate(if is_canonical { SAMPLE } else { 0 });
        }
        Ok(snapshot)
    }

    fn sort(&mut self) {
        self.unifiers.sort_by_cached_key(|unifier| unifier.lines(Notation::Ascii));
    }

    /// Takes over the spelling that an equivalent unifier has in `stored`, the text of an earlier snapshot.
    ///
    /// Fresh variables, helpers and general axioms give one unifier many spellings, and a search may find any of them.
    pub fn spell_like(&mut self, stored: &str, theory: &Theory, options: &Options) -> Result<()> {
        let mut earlier = unifiers_in(stored);
        let is_kept = Vec::from_iter(self.unifiers.iter().map(|unifier| earlier.contains(unifier)));
        earlier.retain(|unifier| !self.unifiers.contains(unifier));
        if earlier.is_empty() || theory.setting == Setting::Hybrid {
            return Ok(());
        }
        let mut workspace = Workspace::new(theory, options);
        'unifiers: for (unifier, _) in self.unifiers.iter_mut().zip(is_kept).filter(|(_, is_kept)| !is_kept) {
            let values = workspace.read(unifier)?;
            for position in 0..earlier.len() {
                if variables_of(&earlier[position]).eq(variables_of(unifier))
                    && let Ok(others) = workspace.read(&earlier[position])
                    && workspace.are_equally_general(&values, &others)?
                {
                    *unifier = earlier.swap_remove(position);
                    continue 'unifiers;
                }
            }
            // The answer has changed, whatever the other unifiers are.
            break;
        }
        self.sort();
        Ok(())
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.notes.iter().try_for_each(|note| writeln!(f, "{note}"))?;
        for unifier in self.unifiers.iter().filter(|unifier| !unifier.entries.is_empty()) {
            writeln!(f, "{HEADING}")?;
            unifier.lines(Notation::Ascii).iter().try_for_each(|line| writeln!(f, "  {line}"))?;
        }
        Ok(())
    }
}

/// The unifiers, and whether they are written out. In that form, values over acyclic definitions have one spelling.
fn list(theory: &Theory, options: &Options) -> Result<(Answer, bool)> {
    if theory.setting != Setting::Hybrid {
        let is_small = |unifier: &Unifier| unifier.entries.iter().all(|(_, value)| value.size() <= MAX_WRITTEN_OUT);
        match list_while(theory, &options.clone().with_expansion(), is_small) {
            Ok(answer) if answer.unifiers.last().is_none_or(is_small) => return Ok((answer, true)),
            Err(error) if error.kind() != ErrorKind::Limit => return Err(error),
            _ => {}
        }
    }
    Ok((list_while(theory, options, |_| true)?, false))
}

/// Lists up to the first unifier that is not `wanted`, or until it is clear that the list goes on.
fn list_while(theory: &Theory, options: &Options, wanted: impl Fn(&Unifier) -> bool) -> Result<Answer> {
    let (mut stream, mut unifiers) = (theory.unifiers(options)?, Vec::new());
    while !stream.goes_on()
        && unifiers.last().is_none_or(&wanted)
        && let Some(unifier) = stream.next().transpose()?
    {
        unifiers.push(unifier);
    }
    in_time(Answer { unifiers, ..stream.finish()? })
}

/// What a search had found when it was stopped is no property of the theory.
fn in_time(answer: Answer) -> Result<Answer> {
    match answer.reason {
        Some(reason @ (Reason::Timeout | Reason::Interrupted)) => Err(reason.into()),
        _ => Ok(answer),
    }
}

fn verdict(size: &str, answer: &Answer) -> String {
    let among = if answer.among == Among::Local { " among the local ones" } else { "" };
    let rest = answer.reason.map(|reason| format!(", and there may be more ({})", reason.code()));
    format!("unifiable: {size}{among}{}", rest.unwrap_or_default())
}

/// FNV-1a of the list's text. Stored files have it, so it must not be a hash that a library may change.
fn digest(unifiers: &[Unifier]) -> String {
    let bytes = unifiers.iter().flat_map(|unifier| format!("{unifier}\n").into_bytes());
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.fold(0xcbf2_9ce4_8422_2325, step))
}

fn variables_of(unifier: &Unifier) -> impl Iterator<Item = &Symbol> {
    unifier.entries.iter().map(|entry| &entry.0).filter(|name| !name.is_helper())
}

/// The unifiers in the text of a snapshot. One that cannot be read matches none, and so shows up in the diff.
fn unifiers_in(text: &str) -> Vec<Unifier> {
    text.split(&format!("\n{HEADING}\n")).skip(1).filter_map(|entries| entries.parse().ok()).collect()
}
