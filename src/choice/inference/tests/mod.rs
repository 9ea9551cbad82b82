//! Inference, cuts and shrinking together, with closures in place of programs.

mod any_text;
mod cuts;
mod faults;

use std::collections::HashSet;
use std::sync::Arc;

use super::lines::Lines;
use super::reading::Parsed;
use super::{search, shrink};
use crate::choice::evaluator::{
    Candidates, Evaluation, Evaluator, Halt, LazyCandidate, Mismatch, Question, is_decided,
};
use crate::choice::structure::Document;
use crate::choice::weight::Weight;
use crate::text::first_difference;

/// The faulty output and the right one. `None` for an invalid input.
type Outputs<'a> = &'a dyn Fn(&str) -> Option<[String; 2]>;

struct Court<'a> {
    outputs: Outputs<'a>,
    best: Weight,
    mismatch: Option<Mismatch>,
    rejected: HashSet<String>,
    calls: usize,
    refusals: usize,
}

impl Court<'_> {
    fn rule(&mut self, question: Question, text: String) -> Evaluation {
        let weight = Weight::of_text(text);
        let is_too_heavy = question == Question::Improves && weight >= self.best;
        if is_too_heavy || (question != Question::IsValid && self.rejected.contains(&weight.text)) {
            return Evaluation::Skipped;
        }
        self.calls += 1;
        let evaluation = match (self.outputs)(&weight.text) {
            None => Evaluation::Invalid,
            Some(_) if question == Question::IsValid => return Evaluation::Yes,
            Some(outputs) if self.notes_a_difference(&outputs) => Evaluation::Yes,
            Some(_) => Evaluation::Passes,
        };
        self.refusals += usize::from(evaluation == Evaluation::Invalid);
        match (evaluation, question) {
            (Evaluation::Yes, Question::Improves) => self.best = weight,
            (Evaluation::Yes, _) => {}
            _ => drop(self.rejected.insert(weight.text)),
        }
        evaluation
    }

    fn notes_a_difference(&mut self, outputs: &[String; 2]) -> bool {
        let outputs = outputs.each_ref().map(String::as_bytes);
        let Some(difference) = first_difference(outputs, |_, _| false) else { return false };
        self.mismatch = Mismatch::new(outputs[1], difference.spans[1].start);
        true
    }
}

impl Evaluator<String> for Court<'_> {
    fn offer(&mut self, _: LazyCandidate<'_, String>) {
        unreachable!("a text is shrunk by questions alone");
    }

    fn ask(
        &mut self,
        question: Question,
        candidates: Candidates<'_, String>,
        patience: usize,
    ) -> Result<Vec<Evaluation>, Halt> {
        let mut evaluations = Vec::new();
        while let Some(candidate) =
            (!is_decided(&evaluations, patience)).then(|| candidates.next()).flatten()
        {
            evaluations.push(
                candidate.map_or_else(|evaluation| evaluation, |text| self.rule(question, text)),
            );
        }
        Ok(evaluations)
    }

    fn mismatch(&self) -> Option<Mismatch> {
        self.mismatch
    }
}

/// Shrinks a text on which the outputs differ.
fn shrunk<'a>(text: &str, outputs: Outputs<'a>) -> Court<'a> {
    let (mismatch, rejected, calls, refusals) = Default::default();
    let best = Weight::of_text(text.to_owned());
    let mut court = Court { outputs, best, mismatch, rejected, calls, refusals };
    assert!(court.notes_a_difference(&outputs(text).expect("the text is valid")));
    shrink(text, &mut court);
    court
}

/// The text in each layout and with each guess at its indices, the likeliest first.
fn readings(text: &str) -> Vec<Document> {
    let (source, lines) = (Arc::from(text), Lines::of(text).unwrap());
    let layouts = search::layouts(&lines, &mut || Ok(())).unwrap();
    let parsed = layouts.iter().filter_map(|(_, layout)| Parsed::new(&source, &lines, layout));
    parsed
        .flat_map(|parsed| {
            Vec::from_iter(parsed.guesses.iter().filter_map(|targets| parsed.interpret(targets)))
        })
        .collect()
}
