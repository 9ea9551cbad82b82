//! Inference, cuts and shrinking together, with closures in place of programs.

mod any_text;
mod cuts;
mod faults;

use std::collections::HashSet;
use std::sync::Arc;

use super::best_guess::Parsed;
use super::lines::TokenLines;
use super::{search, shrink};
use crate::choice::evaluator::{
    Candidates, Evaluation, Evaluator, Halt, LazyCandidate, Mismatch, Question, is_decided,
};
use crate::choice::structure::Document;
use crate::choice::weight::Weight;
use crate::text::first_difference;

/// The faulty output and the right one. `None` for an invalid input.
type OutputPair<'a> = &'a dyn Fn(&str) -> Option<[String; 2]>;

struct FakeEvaluator<'a> {
    outputs: OutputPair<'a>,
    best: Weight,
    mismatch: Option<Mismatch>,
    rejected: HashSet<String>,
    calls: usize,
    refusals: usize,
}

impl FakeEvaluator<'_> {
    fn evaluate(&mut self, question: Question, text: String) -> Evaluation {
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
            Some(_) => Evaluation::NoFailure,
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

impl Evaluator<String> for FakeEvaluator<'_> {
    fn offer(&mut self, _: LazyCandidate<'_, String>) {
        unreachable!("a text is shrunk by questions alone");
    }

    fn ask(
        &mut self,
        question: Question,
        candidates: Candidates<'_, String>,
        most_invalid: usize,
    ) -> Result<Vec<Evaluation>, Halt> {
        let mut evaluations = Vec::new();
        while !is_decided(&evaluations, most_invalid) {
            let Some(candidate) = candidates.next() else { break };
            evaluations
                .push(candidate.map_or_else(|known| known, |text| self.evaluate(question, text)));
        }
        Ok(evaluations)
    }

    fn mismatch(&self) -> Option<Mismatch> {
        self.mismatch
    }
}

/// Shrinks a text on which the outputs differ.
fn shrunk<'a>(text: &str, outputs: OutputPair<'a>) -> FakeEvaluator<'a> {
    let (mismatch, rejected, calls, refusals) = Default::default();
    let best = Weight::of_text(text.to_owned());
    let mut result = FakeEvaluator { outputs, best, mismatch, rejected, calls, refusals };
    assert!(result.notes_a_difference(&outputs(text).expect("the text is valid")));
    shrink(text, &mut result);
    result
}

/// The text parsed in each format and with each guess at its indices, the likeliest first.
fn guesses(text: &str) -> Vec<Document> {
    let (shared, lines) = (Arc::from(text), TokenLines::of(text).unwrap());
    let formats = search::formats(&lines, &mut || Ok(())).unwrap();
    let mut documents = Vec::new();
    for parsed in formats.iter().filter_map(|(_, format)| Parsed::new(&shared, &lines, format)) {
        documents.extend(parsed.guesses.iter().filter_map(|targets| parsed.interpret(targets)));
    }
    documents
}
