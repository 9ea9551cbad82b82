//! Shrinks an input by its values.
//!
//! The lists and indices that the spec declares make a [`document`], which is cut as any other
//! is. A cut knows no constraints, so where it breaks one, the generator mends it with the nearest
//! valid values. Then each number is lowered in the same way, with all that depends on it.

mod document;
mod uses;

use super::generate::{Drafter, Guide};
use super::input::Input;
use super::model::values::{ABSENT, Values};
use super::model::{Kind, Model, NameId};
use super::print::print;
use super::read::{read, values_of};
use crate::choice::edits::{Converted, towards};
use crate::choice::evaluator::{Evaluation, Evaluator, Halt, Question, first_yes};
use crate::choice::reduce::reduce;
use crate::text::Layout;

const MOST_ROUNDS: usize = 6;
/// Values are lowered one by one while there are no more than this. Sizes always are.
const FEW_VALUES: usize = 48;
/// A cut has searched each number's range already, so only the least few values are tried again.
const FEW_STEPS: usize = 3;
/// A list of up to this size is made one shorter at each of its places.
const SHORT_LIST: i128 = 8;

struct Shrinker<'a> {
    model: &'a Model,
    drafter: &'a Drafter,
}

pub(super) fn shrink(
    model: &Model,
    drafter: &Drafter,
    input: &Input,
    evaluator: &mut dyn Evaluator<Input>,
) -> Result<(), Halt> {
    let shrinker = Shrinker { model, drafter };
    let Some(mut values) = values_of(model, &input.text) else { return Ok(()) };
    for _ in 0..MOST_ROUNDS {
        evaluator.within_budget()?;
        let mut text = print(model, &values);
        if let Some(document) = document::build(model, &values, &text) {
            let mut mending = Converted {
                original: input,
                evaluator,
                convert: |text: String| shrinker.mended(&text),
            };
            text = reduce(document, &mut mending)?.document.print().unwrap_or(text);
            values = shrinker
                .mended(&text)
                .and_then(|input| values_of(model, &input.text))
                .unwrap_or(values);
        }
        let cut = values_of(model, &text).map(|values| print(model, &values));
        shrinker.lower_each(&mut values, evaluator)?;
        // Otherwise there are values that no cut has seen.
        if cut == Some(print(model, &values)) {
            break;
        }
    }
    Ok(())
}

impl Shrinker<'_> {
    /// The text in the spec's own layout, with the nearest valid values.
    fn mended(&self, text: &str) -> Option<Input> {
        match read(self.model, text.as_bytes(), Layout::Lenient) {
            Ok(valid) => Some(Input::new(self.model, print(self.model, &valid.values), &valid)),
            Err(_) => self.followed(&values_of(self.model, text)?, i128::MAX),
        }
    }

    fn followed(&self, values: &Values, gap: i128) -> Option<Input> {
        self.drafter.follow(Guide { values, gap, is_edited: false }, None, 0)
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

    /// Whether a smaller value kept the failure.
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
            let mut guide = values.clone();
            guide.columns[name][turn] = step;
            self.followed(&guide, gap)
        };
        let mut candidates = edits.iter().map(|edit| apply(edit).ok_or(Evaluation::Skipped));
        let taken = first_yes(&evaluator.ask(Question::Improves, &mut candidates, usize::MAX)?);
        let lowered = taken.and_then(|index| values_of(self.model, &apply(&edits[index])?.text));
        Ok(lowered.map(|lowered| *values = lowered).is_some())
    }
}
