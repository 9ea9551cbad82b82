//! Shrinks the characters of words towards `a`, `A` and `0`.

use std::collections::BTreeMap;

use super::{EditKind, TextShrinker};
use crate::choice::evaluator::Halt;
use crate::choice::structure::{Document, Value};

/// With more distinct letters than this, they are changed only all at once.
const FEW_LETTERS: usize = 8;

/// A replacement for each of some letters.
type LetterMap = BTreeMap<char, char>;

/// Maps each letter that occurs to the first of its alphabet: `k` to `a`, `7` to `0`.
fn to_first_letters(document: &Document) -> LetterMap {
    let mut letters = LetterMap::new();
    for cell in &document.cells {
        let Value::Letter { letter, .. } = cell.value else { continue };
        let alphabet =
            ['a'..='z', 'A'..='Z', '0'..='9'].into_iter().find(|all| all.contains(&letter));
        letters.extend(alphabet.map(|all| (letter, *all.start())));
    }
    letters
}

fn replaced(document: &Document, map: &LetterMap) -> Option<Document> {
    let mut copy = map.iter().any(|(old, new)| old != new).then(|| document.clone())?;
    for cell in &mut copy.cells {
        if let Value::Letter { letter, .. } = &mut cell.value {
            *letter = *map.get(letter).unwrap_or(letter);
        }
    }
    Some(copy)
}

impl TextShrinker<'_> {
    pub(super) fn lower_letters(&mut self) -> Result<(), Halt> {
        let (flat, mut unused) = (to_first_letters(&self.document), BTreeMap::new());
        let rename =
            |(&letter, &first)| Some((letter, unused.entry(first).or_insert(first..).next()?));
        let renamed = flat.iter().filter_map(rename).collect();
        self.try_edits(EditKind::Other, &[flat, renamed], replaced)?;

        let flat = to_first_letters(&self.document);
        for (&letter, &first) in flat.iter().rev().filter(|_| flat.len() <= FEW_LETTERS) {
            self.try_edits(EditKind::Other, &[[(letter, first)].into()], replaced)?;
        }
        Ok(())
    }
}
