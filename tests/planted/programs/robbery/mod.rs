//! Robbery Plan: reading, the loop over datasets, and printing.

mod binomials;
mod greedy;
mod knapsack;
mod mistakes;
mod solver;
mod witnesses;

pub use mistakes::Mistake;
pub use witnesses::{LONG, SHORT};

use super::text::{Tokens, six_digits};
use Mistake::*;

/// A value for each number of dollars, from 0 to one more than the limit.
type ByDollars = [i64; 22];

struct Dataset {
    people: usize,
    dollars: usize,
    modulus: i64,
    banks: Vec<Bank>,
}

#[derive(PartialEq)]
struct Bank {
    /// The statement's `e`.
    step: usize,
    /// The statement's `A`, `B` and `C`.
    coefficients: [i64; 3],
}

pub fn run(input: &str, mistake: Mistake) -> String {
    let mut tokens = Tokens::new(input);
    let count: usize = tokens.number();
    let mut output = String::new();
    let (mut shares, mut row, mut first_modulus) = (Vec::new(), ByDollars::default(), None);
    for number in 1..=if mistake == FifthDatasetLost { count.min(4) } else { count } {
        let data = read(&mut tokens, mistake);
        if mistake != SharesNotCleared {
            shares.clear();
        }
        if mistake != RowNotCleared {
            row.fill(0);
        }
        shares.resize(shares.len().max(data.banks.len()), ByDollars::default());
        let shares = &mut shares[..data.banks.len()];
        solver::raise_shares(&data, shares, *first_modulus.get_or_insert(data.modulus), mistake);
        let total = match mistake {
            DollarsUsedAgain => shares.iter().map(|bank| greedy::biggest(bank, data.dollars)).sum(),
            GreedyOneBank => greedy::one_bank(shares, data.dollars),
            GreedyBiggestShare => greedy::biggest_share(shares, data.dollars),
            GreedyBestRate => greedy::best_rate(shares, data.dollars),
            _ => knapsack::best_total(shares, &mut row[..=data.dollars], mistake),
        };
        output += &match mistake {
            TotalReduced => (total % data.modulus).to_string(),
            NothingGainedIsMinusOne if total == 0 => "-1".into(),
            SixDigitsPrinted => six_digits(total as f64),
            CaseLabelPrinted => format!("Case #{number}: {total}"),
            _ => total.to_string(),
        };
        output.push('\n');
    }
    output
}

fn read(tokens: &mut Tokens, mistake: Mistake) -> Dataset {
    let [people, dollars, count, modulus] = std::array::from_fn(|_| tokens.number::<usize>());
    let mut data = Dataset { people, dollars, modulus: modulus as i64, banks: Vec::new() };
    for _ in 0..count {
        let step = tokens.number();
        let mut bank = Bank { step, coefficients: std::array::from_fn(|_| tokens.number()) };
        match mistake {
            EqualBanksMerged if data.banks.contains(&bank) => continue,
            StepIgnored => bank.step = 1,
            CoefficientsReversed => bank.coefficients.reverse(),
            CoefficientsReduced => bank.coefficients = bank.coefficients.map(|c| c % data.modulus),
            CoefficientsInFloat => bank.coefficients = bank.coefficients.map(|c| c as f32 as i64),
            _ => {}
        }
        data.banks.push(bank);
    }
    match mistake {
        OnePersonLess => data.people -= 1,
        OnePersonMore => data.people += 1,
        ThousandthPersonLost => data.people = people.min(999),
        AtMost100People => data.people = people.min(100),
        PeriodAssumed => data.people = people.min(modulus),
        OneDollarLess => data.dollars -= 1,
        OneDollarMore => data.dollars += 1,
        TwentiethDollarLost => data.dollars = dollars.min(19),
        FiftiethBankLost => data.banks.truncate(49),
        _ => {}
    }
    data
}
