//! Splitting the dollars among the banks.

use std::cmp::Reverse;

use super::ByDollars;
use super::Mistake::{self, *};

/// Stands for a number of dollars that cannot be spent.
const IMPOSSIBLE: i64 = i64::MIN / 2;

/// The best total. `row` has a cell for each number of dollars, and should start as zeros.
pub fn best_total(shares: &[ByDollars], row: &mut [i64], mistake: Mistake) -> i64 {
    let budget = row.len() - 1;
    let mut banks = shares.to_vec();
    match mistake {
        AllDollarsMustBeUsed => row[1..].fill(IMPOSSIBLE),
        OnlyBestBanksKept => {
            banks.sort_by_key(|bank| Reverse(super::greedy::biggest(bank, budget)));
            banks.truncate(budget);
        }
        BanksInMaskOf32Bits => {
            for (index, alias) in banks.split_off(banks.len().min(32)).into_iter().enumerate() {
                banks[index] = std::array::from_fn(|d| banks[index][d].max(alias[d]));
            }
        }
        _ => {}
    }
    for bank in banks {
        let before = row.to_vec();
        if mistake == EveryBankRobbed {
            row.fill(IMPOSSIBLE);
        }
        for dollars in 1..=budget {
            for (spent, share) in bank.iter().enumerate().take(dollars + 1).skip(1) {
                let source = if mistake == BankRobbedAgain { &*row } else { &before };
                let total = source[dollars - spent] + share;
                row[dollars] = row[dollars].max(match mistake {
                    TotalInFloat => total as f32 as i64,
                    TotalPackedIn24Bits => total & 0xff_ffff,
                    _ => total,
                });
            }
        }
    }
    row[budget].max(0)
}
