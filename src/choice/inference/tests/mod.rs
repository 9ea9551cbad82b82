//! Inference, cuts and shrinking together, with closures in place of programs.

mod any_text;
mod cuts;
mod faults;

use std::collections::HashSet;
use std::sync::Arc;

use super::lines::Lines;
use super::reading::Parsed;
use super::{search, shrink};
use crate::choice::referee::{
    Build, Candidates, Clue, Halt, Question, Referee, Ruling, is_decided,
};
use crate::choice::structure::Document;
use crate::choice::weight::Weight;
use crate::text::first_difference;

/// The faulty output and the right one. `None` for an invalid input.
type Outputs<'a> = &'a dyn Fn(&str) -> Option<[String; 2]>;

struct Court<'a> {
    outputs: Outputs<'a>,
    best: Weight,
    clue: Option<Clue>,
    rejected: HashSet<String>,
    calls: usize,
    refusals: usize,
}

impl Court<'_> {
    fn rule(&mut self, question: Question, text: String) -> Ruling {
        let weight = Weight::of_text(text);
        let is_too_heavy = question == Question::Improves && weight >= self.best;
        if is_too_heavy || (question != Question::IsValid && self.rejected.contains(&weight.text)) {
            return Ruling::Skipped;
        }
        self.calls += 1;
        let ruling = match (self.outputs)(&weight.text) {
            None => Ruling::Invalid,
            Some(_) if question == Question::IsValid => return Ruling::Yes,
            Some(outputs) if self.notes_a_difference(&outputs) => Ruling::Yes,
            Some(_) => Ruling::Lost,
        };
        self.refusals += usize::from(ruling == Ruling::Invalid);
        match (ruling, question) {
            (Ruling::Yes, Question::Improves) => self.best = weight,
            (Ruling::Yes, _) => {}
            _ => drop(self.rejected.insert(weight.text)),
        }
        ruling
    }

    fn notes_a_difference(&mut self, outputs: &[String; 2]) -> bool {
        let outputs = outputs.each_ref().map(String::as_bytes);
        let Some(difference) = first_difference(outputs, |_, _| false) else { return false };
        self.clue = Clue::new(outputs[1], difference.spans[1].start);
        true
    }
}

impl Referee<String> for Court<'_> {
    fn offer(&mut self, _: Build<'_, String>) {
        unreachable!("a text is shrunk by questions alone");
    }

    fn ask(
        &mut self,
        question: Question,
        candidates: Candidates<'_, String>,
        patience: usize,
    ) -> Result<Vec<Ruling>, Halt> {
        let mut rulings = Vec::new();
        while let Some(candidate) =
            (!is_decided(&rulings, patience)).then(|| candidates.next()).flatten()
        {
            rulings.push(candidate.map_or_else(|ruling| ruling, |text| self.rule(question, text)));
        }
        Ok(rulings)
    }

    fn clue(&self) -> Option<Clue> {
        self.clue
    }
}

/// Shrinks a text on which the outputs differ.
fn shrunk<'a>(text: &str, outputs: Outputs<'a>) -> Court<'a> {
    let (clue, rejected, calls, refusals) = Default::default();
    let best = Weight::of_text(text.to_owned());
    let mut court = Court { outputs, best, clue, rejected, calls, refusals };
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
