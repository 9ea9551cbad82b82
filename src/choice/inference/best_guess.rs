//! Chooses the best guess: a format, and which of its numbers are indices.

use std::sync::Arc;

use super::format::Format;
use super::indices::{IndexGuess, guesses, with_indices};
use super::lines::TokenLines;
use super::parse::parse;
use super::{probe, search};
use crate::choice::evaluator::{Evaluator, Halt};
use crate::choice::structure::Document;
use crate::choice::structure::index_roles::{self, Origin};

/// After the validator has refused this many guesses, the likeliest is taken unconfirmed.
const MAX_PROBED: usize = 6;
/// The extra cost of a format's first, second, ... guess at the indices.
const INDEX_GUESS_COSTS: [usize; 5] = [0, 1, 1, 2, 2];
/// A cost margin that admits every such guess, and the formats that nearly tie with the best.
pub(super) const SMALL_MARGIN: usize = 2;

pub(super) type Guess = (Format, IndexGuess);

pub(super) enum Confidence {
    Confirmed,
    /// Confirmed by the validator, after it refused a likelier guess.
    RunnerUp,
    Unconfirmed,
}

/// A text parsed in one format, with the guesses at its indices.
pub(super) struct Parsed<'a> {
    format: &'a Format,
    plain: Document,
    origins: Vec<Origin<'a>>,
    pub guesses: Vec<IndexGuess>,
}

/// Parses the text by the first untried guess that the validator confirms, or else by the likeliest
/// untried one. Only guesses that cost at most `margin` more than that are probed.
pub(super) fn choose(
    text: &Arc<str>,
    tried: &mut Vec<Guess>,
    margin: usize,
    evaluator: &mut dyn Evaluator<String>,
) -> Result<Option<(Document, Confidence)>, Halt> {
    let Some(lines) = TokenLines::of(text) else { return Ok(None) };
    let formats = search::formats(&lines, &mut || evaluator.within_budget())?;
    let guesses = formats.iter().flat_map(|(cost, format)| {
        INDEX_GUESS_COSTS.iter().enumerate().map(move |(nth, extra)| (cost + extra, format, nth))
    });
    let mut guesses = Vec::from_iter(guesses);
    guesses.sort_by_key(|&(cost, ..)| cost);

    let (mut latest, mut likeliest, mut probed) = (None::<Parsed<'_>>, None::<(usize, _, _)>, 0);
    for (cost, format, nth) in guesses {
        evaluator.within_budget()?;
        let is_over = |&(least, ..): &(usize, _, _)| cost - least > margin || probed == MAX_PROBED;
        if likeliest.as_ref().is_some_and(is_over) {
            break;
        }
        if latest.as_ref().is_none_or(|parsed| parsed.format != format) {
            drop(latest.take());
            latest = Parsed::new(text, &lines, format);
            evaluator.within_budget()?;
        }
        let Some(parsed) = &latest else { continue };
        let Some(targets) = parsed.guesses.get(nth) else { continue };
        let guess = (format.clone(), targets.clone());
        if tried.contains(&guess) {
            continue;
        }
        let Some(document) = parsed.interpret(targets) else { continue };
        if let Some(sample) = probe::valid_sample(&document, evaluator)? {
            tried.push(guess);
            let confidence = if probed == 0 { Confidence::Confirmed } else { Confidence::RunnerUp };
            return Ok(Some((parsed.refined(document, targets, &sample, evaluator)?, confidence)));
        }
        likeliest.get_or_insert((cost, document, guess));
        probed += 1;
    }
    Ok(likeliest.map(|(_, document, guess)| {
        tried.push(guess);
        (document, Confidence::Unconfirmed)
    }))
}

impl<'a> Parsed<'a> {
    pub(super) fn new(
        text: &Arc<str>,
        lines: &'a TokenLines<'a>,
        format: &'a Format,
    ) -> Option<Self> {
        let (plain, origins) = parse(text.clone(), lines, format)?;
        Some(Self { format, guesses: guesses(&plain, &origins), plain, origins })
    }

    pub(super) fn interpret(&self, targets: &IndexGuess) -> Option<Document> {
        let mut document = with_indices(&self.plain, targets)?;
        index_roles::assign(&mut document, &self.origins);
        Some(document)
    }

    /// Drops the constraints that held only by chance: false indices, and needless connectivity.
    fn refined(
        &self,
        mut document: Document,
        targets: &IndexGuess,
        sample: &Document,
        evaluator: &mut dyn Evaluator<String>,
    ) -> Result<Document, Halt> {
        let mut fewer = targets.clone();
        for field in probe::unbounded_fields(sample, evaluator)? {
            fewer[usize::from(field)] = None;
        }
        if fewer != *targets {
            document = self.interpret(&fewer).unwrap_or(document);
        }
        for field in probe::needless_connections(sample, evaluator)? {
            if let Some(group) = document.field(field).role.group() {
                let group = &mut document.groups[group];
                (group.is_connected, group.is_tree) = (false, false);
            }
        }
        Ok(document)
    }
}
