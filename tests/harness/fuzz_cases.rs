//! What a fuzzer's bytes become.

use arbitrary::Arbitrary;
use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};
use gainsay::{Large, Problem, Tiny, Unstructured, is_valid};

/// From inputs as short as those that a fuzzer starts with.
fn cases<C: for<'a> Arbitrary<'a>>(count: u32) -> impl Iterator<Item = C> {
    (0..count).map(|number| {
        let bytes = number.wrapping_mul(2_654_435_761).to_le_bytes();
        C::arbitrary_take_rest(Unstructured::new(&bytes)).unwrap()
    })
}

/// `limits` tells which dimensions are at their limits.
fn is_cheap_and_reaches_the_limits<P: Problem, const N: usize>(
    limits: fn(&P::Instance) -> [bool; N],
) {
    const CASES: u32 = 30_000;
    let (mut cost, mut alone, mut together) = (0, [0; N], 0);
    for (number, Large(instance)) in cases::<Large<P>>(CASES).enumerate() {
        assert!(number % 16 > 0 || is_valid::<P>(&instance));
        cost += P::cost(&instance);
        let reached = limits(&instance);
        alone
            .iter_mut()
            .zip(reached)
            .for_each(|(count, is_reached)| *count += u32::from(is_reached));
        together += u32::from(reached == [true; N]);
    }
    assert!(cost < 50 * u64::from(CASES), "{cost}");
    assert!(together > 0 && alone.iter().all(|&count| count > CASES / 200), "{alone:?} {together}");
}

#[test]
#[ignore = "slow"]
fn large_cases_are_cheap_on_average_and_still_reach_the_limits() {
    is_cheap_and_reaches_the_limits::<Fund, _>(|fund| {
        [fund.days() == 100, fund.stocks.len() == 8, fund.max_lots == 8]
    });
    is_cheap_and_reaches_the_limits::<Exams, _>(|exams| {
        [exams.hours == 100, exams.courses.len() == 10]
    });
    is_cheap_and_reaches_the_limits::<Robbery, _>(|robbery| {
        [robbery.people == 1000, robbery.funds == 20, robbery.banks.len() == 50]
    });
}

#[test]
fn a_few_bytes_give_a_tiny_case_in_which_trading_pays() {
    let pays = |Tiny(fund): &Tiny<Fund>| Fund::expected(fund).unwrap().cash > fund.cash.cents();
    assert!(cases(400).filter(pays).count() > 100);
}
