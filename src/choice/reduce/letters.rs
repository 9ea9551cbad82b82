//! Moves letters and digits to the start of their alphabet.

use std::collections::BTreeMap;

use super::{Guess, Reducer};
use crate::choice::evaluator::Halt;
use crate::choice::structure::{Document, Value};

/// With more different letters than this, they change only all at once.
const FEW_LETTERS: usize = 8;

/// What some letters become.
type Respelling = BTreeMap<char, char>;

/// The letters that occur, each with the first of its alphabet.
fn flattened(document: &Document) -> Respelling {
    let mut letters = Respelling::new();
    for cell in &document.cells {
        let Value::Letter { letter, .. } = cell.value else { continue };
        let alphabet =
            ['a'..='z', 'A'..='Z', '0'..='9'].into_iter().find(|all| all.contains(&letter));
        letters.extend(alphabet.map(|all| (letter, *all.start())));
    }
    letters
}

fn respelled(document: &Document, respelling: &Respelling) -> Option<Document> {
    let mut copy = respelling.iter().any(|(old, new)| old != new).then(|| document.clone())?;
    for cell in &mut copy.cells {
        if let Value::Letter { letter, .. } = &mut cell.value {
            *letter = *respelling.get(letter).unwrap_or(letter);
        }
    }
    Some(copy)
}

impl Reducer<'_> {
    pub(super) fn lower_letters(&mut self) -> Result<(), Halt> {
        let (flat, mut unused) = (flattened(&self.document), BTreeMap::new());
        let rename =
            |(&letter, &first)| Some((letter, unused.entry(first).or_insert(first..).next()?));
        let renamed = flat.iter().filter_map(rename).collect();
        self.first(Guess::Unrelated, &[flat, renamed], respelled)?;

        let flat = flattened(&self.document);
        for (&letter, &first) in flat.iter().rev().filter(|_| flat.len() <= FEW_LETTERS) {
            self.first(Guess::Unrelated, &[[(letter, first)].into()], respelled)?;
        }
        Ok(())
    }
}
