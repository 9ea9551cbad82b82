//! The baseline: the same problems, with the generator that people write first.

use std::collections::HashSet;
use std::marker::PhantomData;

use gainsay::problems::fund::{Amount, Cents};
use gainsay::problems::{exams, fund, robbery};
use gainsay::{Draw, Edits, Framing, Problem, ReadError, Rejection, Size, Tokens, Unstructured};

/// A problem whose values can be drawn evenly. The size caps the dimensions and nothing else.
pub trait Noise: Problem {
    fn noise(choices: &mut Unstructured<'_>, size: Size) -> Self::Instance;
}

fn dimension(choices: &mut Unstructured<'_>, size: Size, tiny: usize, most: usize) -> usize {
    match size {
        Size::Tiny => choices.range(1..=tiny),
        Size::Medium => choices.range(1..=most),
        Size::Max => most,
    }
}

impl Noise for fund::Fund {
    fn noise(choices: &mut Unstructured<'_>, size: Size) -> fund::Instance {
        let [days, count, max_lots] =
            [(6, 100), (3, 8), (3, 8)].map(|(tiny, most)| dimension(choices, size, tiny, most));
        let amount =
            |choices: &mut Unstructured<'_>, most| Amount::new(Cents(choices.range(1..=most)), 2);
        let stock = |_| fund::Stock {
            name: (0..choices.range(1..=5))
                .map(|_| char::from(choices.range(b'A'..=b'Z')))
                .collect(),
            lot_size: choices.range(1..=1_000_000),
            max_lots: choices.range(1..=max_lots),
            prices: (0..days).map(|_| amount(choices, 99_999)).collect(),
        };
        let stocks = (0..count).map(stock).collect();
        let mut instance =
            fund::Instance { cash: amount(choices, 10_000_000_000), max_lots, stocks };
        Self::distinguish(&mut instance, &mut HashSet::new());
        while Self::broken_promise(&instance, None).is_some() {
            instance
                .stocks
                .iter_mut()
                .for_each(|stock| stock.lot_size = stock.lot_size.div_ceil(4));
        }
        instance
    }
}

impl Noise for exams::Exams {
    fn noise(choices: &mut Unstructured<'_>, size: Size) -> exams::Instance {
        let (count, hours) = (dimension(choices, size, 3, 10), choices.range(0..=100));
        let course = |_| {
            let mut course = [(); 10].map(|()| choices.range(0..=100));
            course.sort_unstable_by(|first: &u32, second| second.cmp(first));
            course
        };
        exams::Instance { hours, courses: (0..count).map(course).collect() }
    }
}

impl Noise for robbery::Robbery {
    fn noise(choices: &mut Unstructured<'_>, size: Size) -> robbery::Instance {
        let [people, funds, count] =
            [(6, 1000), (5, 20), (3, 50)].map(|(tiny, most)| dimension(choices, size, tiny, most));
        let modulus = choices.range(1..=1_000_000);
        let bank = |_| {
            let [a, b, c] = [(); 3].map(|()| choices.range(1..=1_000_000_000));
            robbery::Bank { e: choices.range(1..=funds), a, b, c }
        };
        robbery::Instance { people, funds, modulus, banks: (0..count).map(bank).collect() }
    }
}

pub struct Uniform<P>(PhantomData<P>);

impl<P: Noise> Problem for Uniform<P> {
    const NAME: &'static str = P::NAME;
    const FRAMING: Framing = P::FRAMING;
    const SAMPLE: Option<&'static str> = P::SAMPLE;

    type Instance = P::Instance;
    type Answer = P::Answer;

    fn generate(choices: &mut Unstructured<'_>, size: Size) -> P::Instance {
        P::noise(choices, size)
    }

    fn simplify(_: &P::Instance, _: &mut Edits<'_, P::Instance>) {}

    fn read(tokens: &mut Tokens<'_>) -> Result<P::Instance, ReadError> {
        P::read(tokens)
    }

    fn write(instance: &P::Instance, out: &mut String) {
        P::write(instance, out);
    }

    fn write_answer(instance: &P::Instance, answer: &P::Answer, number: usize, out: &mut String) {
        P::write_answer(instance, answer, number, out);
    }

    fn oracle(instance: &P::Instance, _: u64) -> Option<P::Answer> {
        P::expected(instance)
    }

    fn judge(
        instance: &P::Instance,
        expected: &P::Answer,
        number: usize,
        output: &mut Tokens<'_>,
    ) -> Result<(), Rejection> {
        P::judge(instance, expected, number, output)
    }

    fn distinguish(instance: &mut P::Instance, taken: &mut HashSet<String>) {
        P::distinguish(instance, taken);
    }

    fn cost(instance: &P::Instance) -> u64 {
        P::cost(instance)
    }
}
