//! Whole input files: several datasets and their framing.

use std::collections::HashSet;
use std::marker::PhantomData;

use super::{Framing, Problem};
use crate::text::{Layout, ReadError, Tokens, push_line};

/// A dataset and where it stands in its file.
pub(crate) struct Located<I> {
    pub instance: I,
    pub number: usize,
    pub line: u64,
    /// The bytes before its first token.
    pub offset: u64,
}

impl<I> Located<I> {
    /// Refuses the dataset if it breaks a promise of the statement.
    pub(crate) fn keep_promises<P: Problem<Instance = I>>(
        &self,
        answer: Option<&P::Answer>,
    ) -> Result<(), ReadError> {
        match P::broken_promise(&self.instance, answer) {
            Some(why) => {
                Err(ReadError::at_line(self.line, format!("dataset {}: {why}", self.number)))
            }
            None => Ok(()),
        }
    }
}

/// Reads datasets one at a time. It ends after the first error.
pub(crate) struct Datasets<'a, P> {
    pub tokens: Tokens<'a>,
    read: usize,
    announced: Option<usize>,
    ended: bool,
    problem: PhantomData<fn() -> P>,
}

impl<'a, P: Problem> Datasets<'a, P> {
    pub(crate) fn new(tokens: Tokens<'a>) -> Self {
        Self { tokens, read: 0, announced: None, ended: false, problem: PhantomData }
    }

    fn read_next(&mut self) -> Result<Option<Located<P::Instance>>, ReadError> {
        if self.read == 0 {
            self.announced = match P::FRAMING {
                Framing::Single => Some(1),
                Framing::UntilEnd => None,
                Framing::Counted(most) => {
                    let count = self.tokens.integer("the number of datasets", 1..=most)?;
                    self.tokens.end_line();
                    Some(count)
                }
            };
        }
        let complete = match self.announced {
            Some(count) => self.read == count,
            None => self.read > 0 && self.tokens.at_end()?,
        };
        if complete {
            return self.tokens.finish().map(|()| None);
        }
        self.tokens.at_end()?;
        let (line, offset) = (self.tokens.line(), self.tokens.offset());
        let instance = P::read(&mut self.tokens)?;
        self.read += 1;
        Ok(Some(Located { instance, number: self.read, line, offset }))
    }
}

impl<P: Problem> Iterator for Datasets<'_, P> {
    type Item = Result<Located<P::Instance>, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ended {
            return None;
        }
        let next = self.read_next();
        self.ended = !matches!(next, Ok(Some(_)));
        next.transpose()
    }
}

/// The valid datasets of a file, one at a time, each with its place.
pub(crate) fn valid_located<P: Problem>(
    tokens: Tokens<'_>,
) -> impl Iterator<Item = Result<Located<P::Instance>, ReadError>> {
    Datasets::<P>::new(tokens).map(|dataset| {
        let dataset = dataset?;
        dataset.keep_promises::<P>(None)?;
        Ok(dataset)
    })
}

/// The valid datasets of a file, one at a time.
pub(crate) fn valid_datasets<P: Problem>(
    tokens: Tokens<'_>,
) -> impl Iterator<Item = Result<P::Instance, ReadError>> {
    valid_located::<P>(tokens).map(|dataset| Ok(dataset?.instance))
}

/// Reads and validates a whole input file.
pub fn parse<P: Problem>(input: impl AsRef<[u8]>) -> Result<Vec<P::Instance>, ReadError> {
    valid_datasets::<P>(Tokens::of(&input, Layout::Lenient)).collect()
}

/// Reads what [`print`] made, without the time that it takes to check promises.
pub(crate) fn read_back<P: Problem>(text: &str) -> Option<Vec<P::Instance>> {
    Datasets::<P>::new(Tokens::of(text, Layout::Lenient))
        .map(|it| Some(it.ok()?.instance))
        .collect()
}

/// The datasets as one input file.
pub fn print<P: Problem>(file: &[P::Instance]) -> String {
    let mut text = header::<P>(file.len());
    for instance in file {
        P::write(instance, &mut text);
    }
    text
}

pub(crate) fn header<P: Problem>(datasets: usize) -> String {
    let mut text = String::new();
    if let Framing::Counted(_) = P::FRAMING {
        push_line(&mut text, [datasets]);
    }
    text
}

pub(crate) fn print_one<P: Problem>(instance: &P::Instance) -> String {
    print::<P>(std::slice::from_ref(instance))
}

/// The expected answer of every dataset, if each has one.
pub(crate) fn expected_answers<P: Problem>(file: &[P::Instance]) -> Option<Vec<P::Answer>> {
    file.iter().map(P::expected).collect()
}

/// The judge's output for a whole file.
pub(crate) fn print_answers<P: Problem>(file: &[P::Instance], answers: &[P::Answer]) -> String {
    let mut text = String::new();
    for (number, (instance, answer)) in (1..).zip(file.iter().zip(answers)) {
        P::write_answer(instance, answer, number, &mut text);
    }
    text
}

/// Whether the instance keeps every limit and promise: its text must read back as itself.
pub fn is_valid<P: Problem>(instance: &P::Instance) -> bool {
    parse::<P>(print_one::<P>(instance)).is_ok_and(|file| file == std::slice::from_ref(instance))
}

/// Makes names differ across the datasets of a file.
pub(crate) fn distinguish_all<P: Problem>(file: &mut [P::Instance]) {
    let mut taken = HashSet::new();
    for instance in file {
        P::distinguish(instance, &mut taken);
    }
}
