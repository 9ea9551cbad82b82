//! A solver with several code paths: the cost of a basket, with a narrow path whose guard forgets
//! the delivery fee. `solve` takes that path only for long baskets.
//!
//!     cargo run --example tuned_sum

use gainsay::{Audit, Draw, Paths, Problem, ReadError, Size, Tokens, Unstructured};

const MOST_ITEMS: usize = 1_000;
const MOST_PRICE: u64 = 1_000_000;
const FEE: u16 = 5;

struct Basket;

impl Problem for Basket {
    const NAME: &'static str = "basket";

    type Instance = Vec<u64>;
    type Answer = u64;

    fn generate(choices: &mut Unstructured<'_>, size: Size) -> Vec<u64> {
        let count = choices.edgy(1..=if size == Size::Tiny { 4 } else { MOST_ITEMS });
        let top = choices.magnitude(1..=MOST_PRICE);
        let mut prices = Vec::from_iter((1..count).map(|_| choices.range(1..=top)));
        let others: u64 = prices.iter().sum();
        prices.push(choices.seam(1..=MOST_PRICE, |last| (others + last).into()).unwrap_or(top));
        prices
    }

    fn read(tokens: &mut Tokens<'_>) -> Result<Vec<u64>, ReadError> {
        let count = tokens.integer("the number of items", 1..=MOST_ITEMS)?;
        (0..count).map(|_| tokens.integer("a price", 1..=MOST_PRICE)).collect()
    }

    fn write(prices: &Vec<u64>, out: &mut String) {
        let words = Vec::from_iter(prices.iter().map(u64::to_string));
        *out += &format!("{}\n{}\n", prices.len(), words.join(" "));
    }

    fn write_answer(_: &Vec<u64>, cost: &u64, _: usize, out: &mut String) {
        *out += &format!("{cost}\n");
    }

    fn oracle(prices: &Vec<u64>, _: u64) -> Option<u64> {
        Some(prices.iter().fold(FEE.into(), |cost, price| cost + price))
    }
}

fn fits_16_bits(prices: &[u64]) -> bool {
    prices.iter().sum::<u64>() <= u16::MAX.into()
}

fn in_16_bits(prices: &[u64]) -> u64 {
    prices.iter().fold(FEE, |cost, &price| cost.wrapping_add(price as u16)).into()
}

fn in_64_bits(prices: &[u64]) -> u64 {
    prices.iter().sum::<u64>() + u64::from(FEE)
}

fn solve(prices: &[u64]) -> u64 {
    if prices.len() > 500 && fits_16_bits(prices) { in_16_bits(prices) } else { in_64_bits(prices) }
}

fn paths() -> Paths<Basket> {
    Paths::<Basket>::new()
        .path("u64", |prices| in_64_bits(prices))
        .path_if("u16", |prices| fits_16_bits(prices), |prices| in_16_bits(prices))
        .path("solve", |prices| solve(prices))
}

fn main() -> Result<(), gainsay::AuditError> {
    print!("{}", Audit::new().seed(1).paths(&paths())?);
    Ok(())
}

#[test]
fn the_narrow_path_fails_on_a_basket_that_solve_would_not_give_it() {
    let report = Audit::new().seed(1).cases(500).paths(&paths()).unwrap();
    let example = report.counterexample.unwrap();
    assert_eq!((example.failed_paths, example.tokens), (vec!["u16".to_owned()], 2));
}
