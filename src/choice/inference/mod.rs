//! Shrinks a text that has no spec, by inferring its format.
//!
//! The format is inferred once, from the whole text, where coincidences are rarest. A *guess* is a
//! format plus which of its numbers are indices. The validator chooses among the guesses, by
//! accepting or refusing a few tiny inputs. The text is then shrunk as a `Document`.

mod best_guess;
mod format;
mod indices;
mod line_shapes;
mod lines;
mod parse;
mod partial_format;
mod probe;
mod search;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::best_guess::{Confidence, choose};
use super::evaluator::{Evaluator, Halt};
use super::shrink::shrink_document;

/// In bytes. A longer text is left as it is, since a grid of letters takes 80 times its size.
pub(crate) const LONGEST_TEXT: usize = 32 << 20;
/// If a guess seems wrong after shrinking, the next is tried, up to this many in all.
const MAX_ATTEMPTS: usize = 3;
/// A result with more cells than this suggests a wrong guess, unless that was the likeliest one and
/// the validator confirmed it.
const LARGE: usize = 40;

pub(crate) fn shrink(text: &str, evaluator: &mut dyn Evaluator<String>) {
    // A `Halt` needs no handling here: it came from the evaluator, which remembers it.
    let _ = shrink_by_guesses(text.into(), evaluator);
}

fn shrink_by_guesses(
    mut text: Arc<str>,
    evaluator: &mut dyn Evaluator<String>,
) -> Result<(), Halt> {
    let (mut tried, mut margin) = (Vec::new(), best_guess::SMALL_MARGIN);
    for _ in 0..MAX_ATTEMPTS {
        let Some((document, confidence)) = choose(&text, &mut tried, margin, evaluator)? else {
            break;
        };
        let shrunk = shrink_document(document, evaluator)?;
        let is_large = shrunk.document.cells.len() > LARGE;
        margin = match confidence {
            // The runner-up may have been valid only because it cuts less than the likeliest guess.
            Confidence::RunnerUp if is_large => 0,
            Confidence::Unconfirmed if is_large || !shrunk.has_valid_cuts => usize::MAX,
            _ if shrunk.has_uncuttable_dim => usize::MAX,
            _ => break,
        };
        text = shrunk.document.print().map_or(text, Arc::from);
    }
    Ok(())
}
