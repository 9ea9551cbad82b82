//! The fund's oracles against known answers and each other.

mod common;

use common::{Oracles, Random};
use gainsay_oracles::TooLarge;
use gainsay_oracles::fund::{Action, Fund, Stock, exhaustive, reference};

const ORACLES: Oracles<Fund, Action> = Oracles { exhaustive, reference, replay };

fn replay(fund: &Fund, plan: &[Action]) -> u64 {
    assert_eq!(plan.len(), fund.days);
    let mut cash = fund.cash;
    let mut held = Vec::new();
    for (day, &action) in plan.iter().enumerate() {
        let price = |i: usize| fund.stocks[i].lot_size * fund.stocks[i].prices[day];
        match action {
            Action::Hold => {}
            Action::Buy(i) => {
                cash = cash.checked_sub(price(i)).expect("enough cash");
                held.push(i);
                assert!(held.len() <= fund.max_lots);
                assert!(held.iter().filter(|&&lot| lot == i).count() <= fund.stocks[i].max_lots);
            }
            Action::Sell(i) => {
                held.remove(held.iter().position(|&lot| lot == i).expect("a lot to sell"));
                cash += price(i);
            }
        }
    }
    assert!(held.is_empty());
    cash
}

fn stock(lot_size: u64, max_lots: usize, prices: &[u64]) -> Stock {
    Stock { lot_size, max_lots, prices: prices.to_vec() }
}

fn fund(cash: u64, max_lots: usize, stocks: Vec<Stock>) -> Fund {
    Fund { cash, days: stocks[0].prices.len(), max_lots, stocks }
}

fn random_prices(random: &mut Random, days: usize, dearest: u64) -> Vec<u64> {
    (0..days).map(|_| random.between(1, dearest)).collect()
}

#[test]
fn published_sample() {
    let stocks = [
        (500, 3, [9727, 9831, 9742, 9890, 10007, 9889, 9865, 9934, 10082]),
        (100, 1, [46759, 48326, 48719, 48358, 48550, 48946, 49972, 50500, 50428]),
        (1000, 2, [554, 569, 560, 565, 573, 600, 614, 606, 606]),
        (250, 1, [2986, 2981, 2964, 2993, 2996, 2966, 3070, 3121, 3116]),
        (300, 3, [1751, 1768, 1764, 1786, 1782, 1777, 1739, 1750, 1730]),
    ];
    let stocks = stocks.map(|(size, lots, prices)| stock(size, lots, &prices));
    assert_eq!(ORACLES.agreed_value(&fund(14_462_400, 3, stocks.into())), 15_120_500);
}

#[test]
fn exactly_enough_cash_is_enough() {
    let value = |cash| ORACLES.agreed_value(&fund(cash, 1, vec![stock(3, 1, &[28, 29])]));
    assert_eq!(value(84), 87);
    assert_eq!(value(83), 83);
}

#[test]
fn agree_on_small_instances() {
    let mut random = Random(1);
    for _ in 0..5_000 {
        let (days, max_lots) = (random.count(8), random.count(4));
        let dearest = random.pick(&[3, 20, 99_999]);
        let stocks = (0..random.count(3))
            .map(|_| Stock {
                lot_size: random.between(1, 3),
                max_lots: random.count(max_lots),
                prices: random_prices(&mut random, days, dearest),
            })
            .collect();
        ORACLES.agreed_value(&fund(random.between(1, 4 * dearest), max_lots, stocks));
    }
}

#[test]
fn reference_is_exact_past_the_promised_optimum() {
    let seesaw = stock(1_000_000, 8, &[1, 99_999].repeat(50));
    let value = ORACLES.reference_value(&fund(10_000_000_000, 8, vec![seesaw; 8]));
    assert_eq!(value, 10_000_000_000 + 50 * 99_998 * 1_000_000);
}

#[test]
fn refuses_when_the_budget_runs_out_mid_search() {
    let flat = fund(100, 3, vec![stock(1, 3, &[5; 8])]);
    assert_eq!(exhaustive(&flat, 100), Err(TooLarge));
    assert!(exhaustive(&flat, 10_000).is_ok());
}

#[test]
fn refuses_full_size_without_searching() {
    let mut random = Random(2);
    for cash in [50_000, 1_000_000, 10_000_000_000] {
        let stocks = (0..8).map(|_| stock(1, 8, &random_prices(&mut random, 100, 99_999)));
        // A search would take hours to use this up.
        assert_eq!(exhaustive(&fund(cash, 8, stocks.collect()), 1 << 40), Err(TooLarge));
    }
}

#[test]
fn solves_full_size_when_nothing_is_affordable() {
    let poor = fund(1, 8, vec![stock(1, 8, &[2; 100]); 8]);
    assert_eq!(exhaustive(&poor, 1_000).map(|best| best.value), Ok(1));
}
