//! Shrinks a text whose format only a validator knows.
//!
//! The format is inferred once, on the whole text, where coincidences are rarest. A few tiny
//! inputs, shown only to the validator, choose among the readings. Then the text is a
//! [`Document`], and is shrunk as one.

mod build;
mod evidence;
mod indices;
mod layout;
mod lines;
mod probe;
mod roles;
mod search;

use std::sync::Arc;

use self::build::{Origin, build};
use self::indices::Targets;
use self::layout::Layout;
use self::lines::Lines;
use super::reduce::reduce;
use super::referee::{Halt, Referee};
use super::structure::Document;

/// Readings that are shown to the validator before the likeliest is taken unconfirmed.
const MOST_PROBED: usize = 8;
/// Readings that are shrunk one after another, while each seems to be wrong.
const MOST_ATTEMPTS: usize = 3;

/// A result of more cells than this casts doubt on a reading that was not the likeliest.
const LARGE: usize = 60;

type Reading = (Layout, Targets);

enum Standing {
    Confirmed,
    /// It was confirmed after a likelier one was not.
    ConfirmedRival,
    Unconfirmed,
}

pub(crate) fn shrink(text: &str, referee: &mut dyn Referee<String>) {
    // The referee knows of a halt, since it called it.
    let _ = attempt_readings(text.into(), referee);
}

fn attempt_readings(mut text: Arc<str>, referee: &mut dyn Referee<String>) -> Result<(), Halt> {
    let (mut tried, mut most_probed) = (Vec::new(), MOST_PROBED);
    for _ in 0..MOST_ATTEMPTS {
        let Some((document, standing)) = choose(&text, &mut tried, most_probed, referee)? else {
            break;
        };
        let reduced = reduce(document, referee)?;
        let is_large = reduced.document.cells.len() > LARGE;
        match standing {
            // It may have been valid only because it cuts less than the likeliest.
            Standing::ConfirmedRival if is_large => most_probed = 1,
            Standing::Confirmed | Standing::ConfirmedRival if !reduced.is_in_doubt => break,
            _ => {}
        }
        text = reduced.document.print().map_or(text, Arc::from);
    }
    Ok(())
}

fn interpret(plain: &Document, origins: &[Origin<'_>], targets: &Targets) -> Option<Document> {
    let mut document = indices::with_indices(plain, targets)?;
    roles::assign(&mut document, origins);
    Some(document)
}

/// The text in the first new reading that the validator confirms, or else in the likeliest.
fn choose(
    text: &Arc<str>,
    tried: &mut Vec<Reading>,
    most_probed: usize,
    referee: &mut dyn Referee<String>,
) -> Result<Option<(Document, Standing)>, Halt> {
    let Some(lines) = Lines::of(text) else { return Ok(None) };
    referee.within_budget()?;
    let (mut likeliest, mut probed) = (None, 0);
    'layouts: for (place, layout) in search::layouts(&lines).iter().enumerate() {
        referee.within_budget()?;
        if std::env::var_os("DBG").is_some() {
            eprintln!("{layout:?}");
        }
        let Some((plain, origins)) = build(text.clone(), &lines, layout) else { continue };
        // Later layouts get fewer guesses, so that each gets some.
        for mut targets in
            indices::guesses(&plain, &origins).into_iter().take(if place < 2 { 3 } else { 1 })
        {
            referee.within_budget()?;
            let reading = (layout.clone(), targets.clone());
            let document =
                (!tried.contains(&reading)).then(|| interpret(&plain, &origins, &targets));
            let Some(document) = document.flatten() else { continue };
            if let Some(sample) = probe::valid_sample(&document, referee)? {
                let mut document = document;
                let unbounded = probe::unbounded_fields(&sample, referee)?;
                let disconnected = probe::needless_connections(&sample, referee)?;
                unbounded.iter().for_each(|&field| targets[usize::from(field)] = None);
                if !unbounded.is_empty() {
                    document = interpret(&plain, &origins, &targets).unwrap_or(document);
                }
                probe::release(&mut document, &disconnected);
                tried.push(reading);
                let standing =
                    if probed == 0 { Standing::Confirmed } else { Standing::ConfirmedRival };
                return Ok(Some((document, standing)));
            }
            likeliest.get_or_insert((document, reading));
            probed += 1;
            if probed == most_probed {
                break 'layouts;
            }
        }
    }
    Ok(likeliest.map(|(document, reading)| {
        tried.push(reading);
        (document, Standing::Unconfirmed)
    }))
}
