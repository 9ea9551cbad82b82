//! The robbery's oracles against known answers and each other.

mod common;

use common::{Oracles, Random};
use gainsay_oracles::TooLarge;
use gainsay_oracles::robbery::{Bank, Raid, Robbery, exhaustive, reference};
use num_bigint::BigUint;

const ORACLES: Oracles<Robbery, Raid> = Oracles { exhaustive, reference, replay };

const BILLION: u64 = 1_000_000_000;
const RICHEST: Bank = Bank { e: 1, a: BILLION, b: BILLION, c: BILLION };

fn replay(robbery: &Robbery, plan: &[Raid]) -> u64 {
    assert!(plan.is_sorted_by(|a, b| a.bank < b.bank));
    assert!(plan.iter().map(|raid| raid.dollars).sum::<usize>() <= robbery.funds);
    plan.iter().map(|raid| kept(robbery, raid)).sum()
}

/// By the closed form, which neither oracle uses: `f[p, d]` sums `C(p-1, j) * f[1, d - j*e]`.
fn kept(robbery: &Robbery, raid: &Raid) -> u64 {
    assert!((1..=robbery.people).contains(&raid.people) && raid.dollars >= 1);
    let Bank { e, a, b, c } = robbery.banks[raid.bank];
    let shares = raid.people as u64 + 1;
    let modulus = robbery.modulus * shares;

    let mut alone = vec![BigUint::ZERO];
    for d in 0..raid.dollars {
        alone.push(((a * &alone[d] + b) * &alone[d] + c) % modulus);
    }
    let mut loot = BigUint::ZERO;
    let mut binomial = BigUint::from(1u8);
    for (j, term) in alone.iter().rev().step_by(e).take(raid.people).enumerate() {
        loot += &binomial * term;
        binomial = binomial * (raid.people - 1 - j) / (j + 1);
    }
    u64::try_from(loot % modulus / shares).unwrap()
}

fn robbery(people: usize, funds: usize, modulus: u64, banks: &[Bank]) -> Robbery {
    Robbery { people, funds, modulus, banks: banks.to_vec() }
}

fn random_robbery(random: &mut Random, people: usize, funds: usize, banks: usize) -> Robbery {
    let largest = random.pick(&[3, BILLION]);
    let banks = (0..banks)
        .map(|_| Bank {
            e: random.count(funds),
            a: random.between(1, largest),
            b: random.between(1, largest),
            c: random.between(1, largest),
        })
        .collect();
    let modulus = random.pick(&[1, 2, 12, 997, 720_720, 1_000_000]);
    Robbery { people, funds, modulus, banks }
}

#[test]
fn published_sample() {
    let bank = Bank { e: 1, a: 988_123, b: 894_129, c: 102_939 };
    assert_eq!(ORACLES.agreed_value(&robbery(80, 10, 1_000_000, &[bank])), 999_996);
}

#[test]
fn shares_round_down_and_their_sum_is_not_reduced() {
    let bank = Bank { c: 39, ..RICHEST };
    // Each bank gives floor(39 / 2) mod 10, to the same one person.
    assert_eq!(ORACLES.agreed_value(&robbery(1, 2, 10, &[bank; 2])), 18);
}

#[test]
fn agree_on_small_instances() {
    let mut random = Random(1);
    for _ in 0..3_000 {
        let [people, funds, banks] = [6, 6, 3].map(|most| random.count(most));
        ORACLES.agreed_value(&random_robbery(&mut random, people, funds, banks));
    }
}

#[test]
fn agree_on_large_teams() {
    let mut random = Random(2);
    for _ in 0..100 {
        let [people, funds] = [1000, 8].map(|most| random.count(most));
        ORACLES.agreed_value(&random_robbery(&mut random, people, funds, 1));
    }
}

#[test]
fn agree_on_full_funds_with_the_smallest_coefficients() {
    let bank = Bank { e: 1, a: 1, b: 1, c: 1 };
    ORACLES.agreed_value(&robbery(25, 20, 1_000_000, &[bank]));
}

#[test]
fn full_size_is_for_the_reference_alone() {
    let mut full = random_robbery(&mut Random(3), 1000, 20, 50);
    full.modulus = 1_000_000;
    full.banks[0] = RICHEST;
    ORACLES.reference_value(&full);
    assert_eq!(exhaustive(&full, u64::MAX), Err(TooLarge));
}

#[test]
fn refuses_few_plans_with_huge_loot() {
    let lone = robbery(1, 20, 1_000_000, &[RICHEST]);
    assert_eq!(exhaustive(&lone, 100_000_000), Err(TooLarge));
}

#[test]
fn refuses_many_plans_with_small_loot() {
    // There are 1000^3 ways to rob all three.
    let crowd = robbery(1000, 3, 1_000_000, &[RICHEST; 3]);
    assert_eq!(exhaustive(&crowd, BILLION), Err(TooLarge));
}
