//! What the harness needs to know about a problem.

pub(crate) mod check;
pub(crate) mod evidence;
pub(crate) mod fault;
pub(crate) mod file;
pub(crate) mod generate;
pub(crate) mod judge;
pub(crate) mod oracles;
pub(crate) mod paths;
pub(crate) mod simplify;

use std::collections::HashSet;
use std::error::Error;

use arbitrary::Unstructured;

use self::judge::Rejection;
use crate::choice::edits::Edits;
use crate::choice::size::Size;
use crate::text::{ReadError, Tokens};

/// A problem that solvers can be checked against.
///
/// A name, two types and five functions are required. All else has a default.
/// `examples/max_subarray.rs` is a complete problem.
pub trait Problem: Sized + 'static {
    /// The name in reports.
    const NAME: &'static str;
    /// How datasets share one input file.
    const FRAMING: Framing = Framing::Single;
    /// A valid input file that an audit tries first.
    const SAMPLE: Option<&'static str> = None;
    /// The situations that an audit counts and an exported test set covers.
    const SITUATIONS: &'static [Situation<Self>] = &[];

    /// One dataset.
    type Instance: Clone + PartialEq + Send + Sync;
    /// What a solver returns: the value, and the plan if the problem has one.
    type Answer: PartialEq;

    /// Makes a valid instance from any bytes, none included. [`Draw`](crate::Draw) helps.
    fn generate(choices: &mut Unstructured<'_>, size: Size) -> Self::Instance;

    /// Like [`generate`](Self::generate), with a [`cost`](Self::cost) of about `budget` at most.
    /// [`Large`](crate::Large) asks for it with budgets that are mostly small, which keeps fuzzing
    /// quick. So leave one or two dimensions at their limits, and all of them if the budget allows.
    ///
    /// `None`, without a draw, leaves `Large` to medium and full-size instances.
    fn generate_within(_choices: &mut Unstructured<'_>, _budget: u64) -> Option<Self::Instance> {
        None
    }

    /// Proposes simpler instances, boldest first. The harness drops every proposal that is
    /// invalid or whose text is not smaller, so proposals may be careless.
    ///
    /// By default the text that [`write`](Self::write) gives is shrunk, and what
    /// [`read`](Self::read) accepts is kept. That works best if each list has its own lines.
    fn simplify(instance: &Self::Instance, edits: &mut Edits<'_, Self::Instance>) {
        simplify::shrink_text::<Self>(instance, edits);
    }

    /// Reads one dataset, and refuses what is outside the limits. This defines "valid".
    fn read(tokens: &mut Tokens<'_>) -> Result<Self::Instance, ReadError>;

    /// Appends one dataset as judge input.
    fn write(instance: &Self::Instance, out: &mut String);

    /// Appends the judge's output for the dataset with this number, counted from 1.
    fn write_answer(
        instance: &Self::Instance,
        answer: &Self::Answer,
        number: usize,
        out: &mut String,
    );

    /// The answer by exhaustive search, or `None` if that takes more than about `budget` steps.
    fn oracle(instance: &Self::Instance, budget: u64) -> Option<Self::Answer>;

    /// The answer by a plain second algorithm that reaches the full limits.
    fn reference(_instance: &Self::Instance) -> Option<Self::Answer> {
        None
    }

    /// The quickest trusted answer, which outside programs are compared with. The oracle or the
    /// reference confirms it before anyone is accused.
    fn expected(instance: &Self::Instance) -> Option<Self::Answer> {
        Self::reference(instance).or_else(|| Self::oracle(instance, oracles::QUICK_BUDGET))
    }

    /// Walks the answer's plan, which must keep every rule and reach the claimed value.
    /// `None` means that the problem has no plans.
    fn replay(
        _instance: &Self::Instance,
        _answer: &Self::Answer,
    ) -> Option<Result<(), Box<dyn Error>>> {
        None
    }

    /// Whether two answers have the same value. Override it if plans may differ.
    fn same_value(first: &Self::Answer, second: &Self::Answer) -> bool {
        first == second
    }

    /// Changes to the instance with a known effect on the answer. Invalid ones are skipped.
    fn relations(_instance: &Self::Instance) -> Vec<Relation<Self>> {
        Vec::new()
    }

    /// Reads a program's output for one dataset and judges it. By default it must have the
    /// tokens of [`write_answer`](Self::write_answer).
    fn judge(
        instance: &Self::Instance,
        expected: &Self::Answer,
        number: usize,
        output: &mut Tokens<'_>,
    ) -> Result<(), Rejection> {
        let mut right = String::new();
        Self::write_answer(instance, expected, number, &mut right);
        judge::same_tokens(&right, output)
    }

    /// A promise of the statement that the instance breaks and that [`read`](Self::read) cannot
    /// see. `answer` is given if it is already known.
    fn broken_promise(
        _instance: &Self::Instance,
        _answer: Option<&Self::Answer>,
    ) -> Option<String> {
        None
    }

    /// Renames whatever an earlier dataset of the file has `taken`, and adds its own names.
    fn distinguish(_instance: &mut Self::Instance, _taken: &mut HashSet<String>) {}

    /// Roughly the microseconds that an ordinary solution spends on it. This sizes batches.
    fn cost(_instance: &Self::Instance) -> u64 {
        100
    }

    /// The plan as a table for people.
    fn explain(instance: &Self::Instance, answer: &Self::Answer) -> String {
        let mut text = String::new();
        Self::write_answer(instance, answer, 1, &mut text);
        text
    }

    /// Shows a rejected output next to the right answer. The text must be safe for a terminal.
    fn contrast(
        _instance: &Self::Instance,
        _expected: &Self::Answer,
        _output: &mut Tokens<'_>,
    ) -> Option<String> {
        None
    }

    /// The readings of an unclear statement that a rejection of this output rests on.
    fn readings(_file: &[Self::Instance], _output: &[u8]) -> Vec<&'static str> {
        Vec::new()
    }
}

/// How datasets share one input file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Framing {
    /// A file is one dataset.
    Single,
    /// One dataset follows another until the file ends.
    UntilEnd,
    /// The first line is the number of datasets, from 1 up to this limit.
    Counted(usize),
}

impl Framing {
    pub(crate) fn most_datasets(self) -> usize {
        match self {
            Self::Single => 1,
            Self::UntilEnd => usize::MAX,
            Self::Counted(most) => most,
        }
    }
}

type AnswerTest<A> = Box<dyn Fn(&A, &A) -> bool>;

/// A changed instance, and how its answer must relate to the original's.
pub struct Relation<P: Problem> {
    claim: &'static str,
    pub(crate) changed: P::Instance,
    holds: AnswerTest<P::Answer>,
}

impl<P: Problem> Relation<P> {
    /// `change` is applied to a copy of `original`. `holds` gets the answers before and after.
    pub fn new(
        claim: &'static str,
        original: &P::Instance,
        change: impl FnOnce(&mut P::Instance),
        holds: impl Fn(&P::Answer, &P::Answer) -> bool + 'static,
    ) -> Self {
        let mut changed = original.clone();
        change(&mut changed);
        Self { claim, changed, holds: Box::new(holds) }
    }
}

/// Something that matters about an instance, such as "the optimum needs the last day".
pub struct Situation<P: Problem> {
    name: &'static str,
    test: fn(&P::Instance, &P::Answer) -> bool,
}

impl<P: Problem> Situation<P> {
    /// `name` also names a file, so write it in kebab-case.
    pub const fn new(name: &'static str, test: fn(&P::Instance, &P::Answer) -> bool) -> Self {
        Self { name, test }
    }

    /// The name in reports and exported test sets.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether an instance with this optimal answer is in the situation.
    pub fn holds(&self, instance: &P::Instance, answer: &P::Answer) -> bool {
        (self.test)(instance, answer)
    }
}
