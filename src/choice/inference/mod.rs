//! Shrinks a text whose format only a validator knows.
//!
//! The format is inferred once, on the whole text, where coincidences are rarest. A few tiny
//! inputs, shown only to the validator, choose among the readings. Then the text is a
//! [`Document`], and is shrunk as one.

mod build;
mod draft;
mod evidence;
mod indices;
mod layout;
mod lines;
mod probe;
mod reading;
mod search;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::reading::{Standing, choose};
use super::evaluator::{Evaluator, Halt};
use super::reduce::reduce;

/// In bytes. A longer text is left as it is, since a grid of letters takes 80 times its size.
pub(crate) const LONGEST_TEXT: usize = 32 << 20;
/// Readings that are shrunk one after another, while each seems to be wrong.
const MOST_ATTEMPTS: usize = 3;
/// A result of more cells than this casts doubt on a reading, unless it was the likeliest and
/// was confirmed.
const LARGE: usize = 40;

pub(crate) fn shrink(text: &str, evaluator: &mut dyn Evaluator<String>) {
    // The evaluator knows of a halt, since it called it.
    let _ = attempt_readings(text.into(), evaluator);
}

fn attempt_readings(mut text: Arc<str>, evaluator: &mut dyn Evaluator<String>) -> Result<(), Halt> {
    let (mut tried, mut most_doubt) = (Vec::new(), reading::LITTLE_DOUBT);
    for _ in 0..MOST_ATTEMPTS {
        let Some((document, standing)) = choose(&text, &mut tried, most_doubt, evaluator)? else {
            break;
        };
        let reduced = reduce(document, evaluator)?;
        let is_large = reduced.document.cells.len() > LARGE;
        most_doubt = match standing {
            // It may have been valid only because it cuts less than the likeliest.
            Standing::ConfirmedRival if is_large => 0,
            Standing::Unconfirmed if is_large || !reduced.has_valid_cuts => usize::MAX,
            _ if reduced.has_refused_axis => usize::MAX,
            _ => break,
        };
        text = reduced.document.print().map_or(text, Arc::from);
    }
    Ok(())
}
