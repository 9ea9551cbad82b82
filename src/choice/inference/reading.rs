//! Chooses how a text is read: a layout, and which of its numbers are indices.

use std::sync::Arc;

use super::build::build;
use super::indices::{Targets, guesses, with_indices};
use super::layout::Layout;
use super::lines::Lines;
use super::{probe, search};
use crate::choice::evaluator::{Evaluator, Halt};
use crate::choice::structure::Document;
use crate::choice::structure::roles::{self, Origin};

/// Readings that are shown to the validator before the likeliest is taken unconfirmed.
const MOST_PROBED: usize = 6;
/// What a layout's later guess at the indices adds to its cost.
const GUESS_DOUBT: [usize; 5] = [0, 1, 1, 2, 2];
/// Enough for every such guess, and for the layouts that nearly tie with the best.
pub(super) const LITTLE_DOUBT: usize = 2;

pub(super) type Reading = (Layout, Targets);

pub(super) enum Standing {
    Confirmed,
    /// It was confirmed after a likelier one was not.
    ConfirmedRival,
    Unconfirmed,
}

/// A text in one layout.
pub(super) struct Parsed<'a> {
    layout: &'a Layout,
    plain: Document,
    origins: Vec<Origin<'a>>,
    pub guesses: Vec<Targets>,
}

/// The text in the first new reading that the validator confirms, or else in the likeliest new
/// one. The others may cost `most_doubt` more than that.
pub(super) fn choose(
    text: &Arc<str>,
    tried: &mut Vec<Reading>,
    most_doubt: usize,
    evaluator: &mut dyn Evaluator<String>,
) -> Result<Option<(Document, Standing)>, Halt> {
    let Some(lines) = Lines::of(text) else { return Ok(None) };
    let layouts = search::layouts(&lines, &mut || evaluator.within_budget())?;
    let readings = layouts.iter().flat_map(|(cost, layout)| {
        GUESS_DOUBT.iter().enumerate().map(move |(guess, doubt)| (cost + doubt, layout, guess))
    });
    let mut readings = Vec::from_iter(readings);
    readings.sort_by_key(|&(cost, ..)| cost);

    let (mut latest, mut likeliest, mut probed) = (None::<Parsed<'_>>, None::<(usize, _, _)>, 0);
    for (cost, layout, guess) in readings {
        evaluator.within_budget()?;
        if likeliest
            .as_ref()
            .is_some_and(|(least, ..)| cost - least > most_doubt || probed == MOST_PROBED)
        {
            break;
        }
        if latest.as_ref().is_none_or(|parsed| parsed.layout != layout) {
            drop(latest.take());
            latest = Parsed::new(text, &lines, layout);
            evaluator.within_budget()?;
        }
        let Some((parsed, targets)) =
            latest.as_ref().and_then(|parsed| Some((parsed, parsed.guesses.get(guess)?)))
        else {
            continue;
        };
        let reading = (layout.clone(), targets.clone());
        let Some(document) =
            (!tried.contains(&reading)).then(|| parsed.interpret(targets)).flatten()
        else {
            continue;
        };
        if let Some(sample) = probe::valid_sample(&document, evaluator)? {
            tried.push(reading);
            let standing = if probed == 0 { Standing::Confirmed } else { Standing::ConfirmedRival };
            return Ok(Some((parsed.refined(document, targets, &sample, evaluator)?, standing)));
        }
        likeliest.get_or_insert((cost, document, reading));
        probed += 1;
    }
    Ok(likeliest.map(|(_, document, reading)| {
        tried.push(reading);
        (document, Standing::Unconfirmed)
    }))
}

impl<'a> Parsed<'a> {
    pub(super) fn new(text: &Arc<str>, lines: &'a Lines<'a>, layout: &'a Layout) -> Option<Self> {
        let (plain, origins) = build(text.clone(), lines, layout)?;
        Some(Self { layout, guesses: guesses(&plain, &origins), plain, origins })
    }

    pub(super) fn interpret(&self, targets: &Targets) -> Option<Document> {
        let mut document = with_indices(&self.plain, targets)?;
        roles::assign(&mut document, &self.origins);
        Some(document)
    }

    /// Frees the document of the rules that only held by chance.
    fn refined(
        &self,
        mut document: Document,
        targets: &Targets,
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
            if let Some(relation) = document.field(field).role.relation() {
                let relation = &mut document.relations[relation];
                (relation.is_connected, relation.is_tree) = (false, false);
            }
        }
        Ok(document)
    }
}
