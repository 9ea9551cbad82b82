//! Shrinks an input that has a spec.
//!
//! The input becomes a [`document`], which goes through the passes of `choice::shrink`. Those know
//! no constraints, so the generator repairs each invalid candidate with the nearest valid values.
//! Then each number is lowered, and whatever depends on it is repaired in the same way.

mod counts_and_indices;
mod document;

use super::generate::{Drafter, Template};
use super::input::Input;
use super::model::values::{ABSENT, Values};
use super::model::{Kind, Model, NameId};
use super::print::print;
use super::read::{read, values_of};
use crate::choice::edits::{Converted, towards};
use crate::choice::evaluator::{Evaluation, Evaluator, Halt, Question, first_yes};
use crate::choice::shrink::shrink_document;
use crate::text::Layout;

const MAX_ROUNDS: usize = 6;
/// Values are lowered one by one only up to this many. For a size, only its own values count.
const FEW_VALUES: usize = 48;
/// The passes have already searched each number's range, so only the smallest few are retried.
const FEW_STEPS: usize = 3;
/// For a list up to this long, dropping an item is tried at each position.
const SHORT_LIST: i128 = 8;

struct SpecShrinker<'a> {
    model: &'a Model,
    drafter: &'a Drafter,
}

pub(super) fn shrink(
    model: &Model,
    drafter: &Drafter,
    input: &Input,
    evaluator: &mut dyn Evaluator<Input>,
) -> Result<(), Halt> {
    let shrinker = SpecShrinker { model, drafter };
    let Some(mut values) = values_of(model, &input.text) else { return Ok(()) };
    for _ in 0..MAX_ROUNDS {
        evaluator.within_budget()?;
        let mut text = print(model, &values);
        if let Some(document) = document::build(model, &values, &text) {
            let convert = |text: String| shrinker.repaired(&text);
            let mut repairing = Converted { original: input, evaluator, convert };
            text = shrink_document(document, &mut repairing)?.document.print().unwrap_or(text);
            let repaired = shrinker.repaired(&text);
            values = repaired.and_then(|input| values_of(model, &input.text)).unwrap_or(values);
        }
        let cut = values_of(model, &text).map(|values| print(model, &values));
        shrinker.lower_each(&mut values, evaluator)?;
        // Another round is needed only if repairing or lowering changed the passes' result.
        if cut == Some(print(model, &values)) {
            break;
        }
    }
    Ok(())
}

impl SpecShrinker<'_> {
    /// The text as the spec prints it. If it is invalid, it gets the nearest valid values.
    fn repaired(&self, text: &str) -> Option<Input> {
        match read(self.model, text.as_bytes(), Layout::Lenient) {
            Ok(valid) => Some(Input::new(self.model, print(self.model, &valid.values), &valid)),
            Err(_) => self.nearest_valid(&values_of(self.model, text)?, i128::MAX),
        }
    }

    /// A list that must get shorter loses its items from subscript `gap` on, or else its last ones.
    fn nearest_valid(&self, values: &Values, gap: i128) -> Option<Input> {
        self.drafter.repair(Template { values, gap, is_edited: false }, None, 0)
    }

    fn lower_each(
        &self,
        values: &mut Values,
        evaluator: &mut dyn Evaluator<Input>,
    ) -> Result<(), Halt> {
        let sizes =
            Vec::from_iter((0..self.model.names.len()).map(|name| self.model.is_size(name)));
        let mut names = Vec::from_iter(
            (0..sizes.len()).filter(|&name| self.model.names[name].kind != Kind::AnyToken),
        );
        names.sort_by_key(|&name| !sizes[name]);
        for name in names {
            let all = if sizes[name] {
                values.columns[name].len()
            } else {
                values.columns.iter().map(Vec::len).sum()
            };
            for turn in (0..values.columns[name].len()).filter(|_| all <= FEW_VALUES).rev() {
                while self.lower(values, (name, turn), sizes[name], evaluator)? {}
            }
        }
        Ok(())
    }

    /// Tries smaller values for one number, and returns whether one still failed.
    fn lower(
        &self,
        values: &mut Values,
        (name, turn): (NameId, usize),
        is_size: bool,
        evaluator: &mut dyn Evaluator<Input>,
    ) -> Result<bool, Halt> {
        let Some(&value) = values.columns[name].get(turn).filter(|&&value| value != ABSENT) else {
            return Ok(false);
        };
        let mut steps = match &self.model.names[name].listed {
            Some((listed, _)) => {
                listed.iter().copied().take_while(|&other| other < value).take(2).collect()
            }
            None => towards(value, 0),
        };
        steps.truncate(if is_size { usize::MAX } else { FEW_STEPS });
        steps.extend((value < 0 && self.model.names[name].listed.is_none()).then_some(-value));
        let gaps = if is_size { &[i128::MAX, i128::MIN][..] } else { &[i128::MAX] };
        let mut edits =
            Vec::from_iter(steps.iter().flat_map(|&step| gaps.iter().map(move |&gap| (step, gap))));
        if is_size && (2..=SHORT_LIST).contains(&value) {
            edits.extend((1..2 * value).map(|gap| (value - 1, gap)));
        }
        let apply = |&(step, gap): &(i128, i128)| {
            let mut template = values.clone();
            template.columns[name][turn] = step;
            self.nearest_valid(&template, gap)
        };
        let mut candidates = edits.iter().map(|edit| apply(edit).ok_or(Evaluation::Skipped));
        let taken = first_yes(&evaluator.ask(Question::Improves, &mut candidates, usize::MAX)?);
        let lowered = taken.and_then(|index| values_of(self.model, &apply(&edits[index])?.text));
        Ok(lowered.map(|lowered| *values = lowered).is_some())
    }
}
