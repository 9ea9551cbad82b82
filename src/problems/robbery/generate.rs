//! Generates valid robbery instances from any bytes.

use arbitrary::Unstructured;

use super::coefficients::{PlantedShare, Remainders, plant_share, unreduced_sum};
use super::instance::{MAX_BANKS, MAX_COEFFICIENT, MAX_FUNDS, MAX_MODULUS, MAX_PEOPLE};
use super::{Bank, Instance, Raid, seams};
use crate::choice::draw::Draw;
use crate::choice::size::Size;

/// The `work` of about one bank with every person and every dollar.
const MEDIUM_WORK: u64 = 300_000;
const PLAIN_BANK: Bank = Bank { e: 1, a: 1, b: 1, c: 1 };

pub(super) fn generate(choices: &mut Unstructured<'_>, size: Size) -> Instance {
    let robbery = match size {
        Size::Tiny => {
            let (people, funds) = (choices.magnitude(1..=6), choices.range(1..=5));
            blank(people, funds, choices.pick(&[1, 1, 2, 2, 3]))
        }
        Size::Medium if choices.chance(1, 8) => return largest_numbers(choices),
        Size::Medium => medium(choices, |robbery| robbery.work() > MEDIUM_WORK),
        Size::Max => blank(MAX_PEOPLE, MAX_FUNDS, MAX_BANKS),
    };
    fill(choices, robbery)
}

/// An instance that costs about `budget` at most, in the microseconds of `Problem::cost`.
pub(super) fn within_budget(choices: &mut Unstructured<'_>, budget: u64) -> Instance {
    // With few dollars, what is done once for each person or bank outweighs the products.
    let is_costly = |robbery: &Instance| {
        let setup = 60 * robbery.people + robbery.banks.len() * robbery.funds.pow(2);
        (robbery.work() + setup as u64) / 300 > budget
    };
    let affords = |funds, banks| !is_costly(&blank(MAX_PEOPLE, funds, banks));
    let robbery = if affords(MAX_FUNDS, MAX_BANKS) {
        blank(MAX_PEOPLE, MAX_FUNDS, MAX_BANKS)
    } else if affords(MAX_FUNDS, 1) && choices.chance(1, 2) {
        return largest_numbers(choices);
    } else if affords(1, 1) && choices.chance(1, 2) {
        let robbery = Instance { people: MAX_PEOPLE, ..any_dimensions(choices) };
        fit_budget(choices, robbery, &[Quantity::Banks, Quantity::Funds], is_costly)
    } else {
        medium(choices, is_costly)
    };
    fill(choices, robbery)
}

fn blank(people: usize, funds: usize, banks: usize) -> Instance {
    Instance { people, funds, modulus: 1, banks: vec![PLAIN_BANK; banks] }
}

/// Draws the modulus and the banks of an instance whose dimensions are set.
fn fill(choices: &mut Unstructured<'_>, mut robbery: Instance) -> Instance {
    // Large instances are rare, so most get a planted best plan that really uses their size.
    let is_costly = robbery.work() > MEDIUM_WORK;
    let at_seam = choices.chance(1, if is_costly { 10 } else { 3 });
    let seam = if at_seam { seams::modulus(choices, &robbery) } else { None };
    robbery.modulus =
        seam.unwrap_or_else(|| match choices.range(0..=if is_costly { 14 } else { 9 }) {
            0 => choices.range(1..=12),
            1 => choices.magnitude(1..=MAX_MODULUS),
            2 | 3 => choices.edgy(1..=MAX_MODULUS),
            4 => choices.pick(&[999_983, 1 << 19, 720_720, 510_510]),
            5 | 6 => choices.range(MAX_MODULUS * 9 / 10..=MAX_MODULUS),
            _ => MAX_MODULUS,
        });

    let step_style = choices.range(0..=4);
    let shared_style = choices.chance(2, 3).then(|| choices.range(0..=STYLES));
    let twins = choices.chance(1, 8);
    for index in 0..robbery.banks.len() {
        let e = match step_style {
            0..=2 => 1,
            3 => choices.magnitude(1..=robbery.funds),
            _ => choices.edgy(1..=robbery.funds),
        };
        let style = shared_style.unwrap_or_else(|| choices.range(0..=STYLES));
        let [a, b, c] = [(); 3].map(|()| coefficient(choices, style, &robbery));
        let is_twin = twins && index > 0 && choices.chance(1, 2);
        robbery.banks[index] = if is_twin {
            let twin = robbery.banks[index - 1];
            let near =
                [Bank { e, ..twin }, Bank { a, ..twin }, Bank { b, ..twin }, Bank { c, ..twin }];
            if choices.chance(1, 2) { choices.pick(&near) } else { twin }
        } else {
            Bank { e, a, b, c }
        };
    }
    if choices.chance(if is_costly || seam.is_some() { 4 } else { 3 }, 5) {
        let whole_team = seam.is_some() || choices.chance(if is_costly { 3 } else { 2 }, 4);
        plant_the_best_plan(choices, &mut robbery, whole_team, seam.is_some());
    } else if choices.chance(1, 2) {
        for index in 0..robbery.banks.len() {
            robbery.banks[index] = seams::move_coefficient(choices, robbery.banks[index], &robbery);
        }
    }
    robbery
}

/// One bank whose binomials, modulus and sums are all near their largest.
fn largest_numbers(choices: &mut Unstructured<'_>) -> Instance {
    let (shape, tries) = choices.pick(&[(Remainders::Random, 0), (Remainders::Largest, 5)]);
    let mut draw = || {
        let people = MAX_PEOPLE - choices.magnitude(0..=60);
        let modulus = MAX_MODULUS - choices.magnitude(0..=10_000);
        let [a, b, c] =
            [(); 3].map(|()| MAX_COEFFICIENT - choices.magnitude(0..=MAX_COEFFICIENT - 1));
        let mut bank = Bank { e: 1, a, b, c };
        let target = PlantedShare { people, dollars: MAX_FUNDS, share: modulus - 1, shape };
        plant_share(choices, &mut bank, &target, modulus);
        let robbery = Instance { people, funds: MAX_FUNDS, modulus, banks: vec![bank] };
        (unreduced_sum(&robbery, &Raid { bank: 0, people, dollars: MAX_FUNDS }), robbery)
    };
    // The binomials' remainders cannot be chosen, so take the largest sum of a few tries.
    let first = draw();
    (0..tries).map(|_| draw()).fold(first, |best, next| if next.0 > best.0 { next } else { best }).1
}

fn any_dimensions(choices: &mut Unstructured<'_>) -> Instance {
    let banks = if choices.chance(2, 5) { 1 } else { choices.edgy(1..=MAX_BANKS) };
    let people = choices.edgy(1..=MAX_PEOPLE);
    let funds = choices.edgy(1..=MAX_FUNDS).max(choices.edgy(1..=MAX_FUNDS));
    blank(people, funds, banks)
}

fn medium(choices: &mut Unstructured<'_>, is_costly: impl Fn(&Instance) -> bool) -> Instance {
    let mut robbery = any_dimensions(choices);
    if choices.chance(1, 10) {
        robbery.people = seams::people(choices, &robbery).unwrap_or(robbery.people);
    }
    fit_budget(choices, robbery, &[Quantity::Funds, Quantity::Banks, Quantity::People], is_costly)
}

#[derive(Clone, Copy)]
enum Quantity {
    Funds,
    Banks,
    People,
}

/// Lowers one quantity after another until the cost is acceptable, so some stay at their limits.
fn fit_budget(
    choices: &mut Unstructured<'_>,
    mut robbery: Instance,
    order: &[Quantity],
    is_costly: impl Fn(&Instance) -> bool,
) -> Instance {
    for quantity in order.iter().cycle().skip(choices.range(0..=order.len() - 1)).take(order.len())
    {
        while is_costly(&robbery) {
            let Instance { people, funds, banks, .. } = &mut robbery;
            match quantity {
                Quantity::Funds if *funds > 1 => *funds /= 2,
                Quantity::Banks if banks.len() > 1 => banks.truncate(banks.len() / 2),
                Quantity::People if *people > 1 => *people = choices.magnitude(1..=*people / 2),
                _ => break,
            }
        }
    }
    robbery
}

const STYLES: u32 = 7;

fn coefficient(choices: &mut Unstructured<'_>, style: u32, robbery: &Instance) -> u64 {
    match style {
        // The loot stays under the modulus for a while, so more of anything gives more.
        0 => choices.range(1..=3),
        1 => choices.magnitude(1..=MAX_COEFFICIENT),
        2 => choices.edgy(1..=MAX_COEFFICIENT),
        4 => choices.range(1..=MAX_COEFFICIENT.min(2 * robbery.modulus)),
        // Remainders of 0, 1 and -1.
        3 => {
            let modulus = robbery.modulus * choices.range(1..=robbery.people as u64 + 1);
            (modulus + choices.pick(&[1, 1, 2, 0]) - 1).clamp(1, MAX_COEFFICIENT)
        }
        _ => choices.range(1..=MAX_COEFFICIENT),
    }
}

/// Splits the funds among some banks, the last one first, and gives each a nearly maximal share. If
/// the modulus is `at_seam`, large remainders are preferred, since those overflow.
fn plant_the_best_plan(
    choices: &mut Unstructured<'_>,
    robbery: &mut Instance,
    whole_team: bool,
    at_seam: bool,
) {
    let most_raids = robbery.banks.len().min(robbery.funds);
    let raids = if choices.chance(1, 4) { choices.range(1..=most_raids) } else { most_raids };
    let stride = choices.range(1..=robbery.banks.len() / raids);
    let mut spare = robbery.funds - raids;
    for (place, bank) in robbery.banks.iter_mut().rev().step_by(stride).take(raids).enumerate() {
        let extra = if place + 1 == raids { spare } else { choices.edgy(0..=spare) };
        spare -= extra;
        let fewer = if whole_team { 0 } else { choices.magnitude(0..=robbery.people - 1) };
        let people =
            if whole_team || choices.chance(5, 6) { robbery.people - fewer } else { fewer + 1 };
        let share = (robbery.modulus - 1).saturating_sub(choices.pick(&[0, 0, 0, 1, 2]));
        let shape = match choices.range(0..=7) {
            1 | 5 | 6 if at_seam => Remainders::Largest,
            0..=2 => Remainders::Random,
            3 => Remainders::Alternating,
            4 => Remainders::Largest,
            _ => Remainders::Leaving(choices.pick(&[0, 0, people, people.div_ceil(2)]) as u64),
        };
        let splits_evenly = shape == Remainders::Leaving(0) && !whole_team;
        let people = if splits_evenly { seams::inexact_split(people) } else { people };
        plant_share(
            choices,
            bank,
            &PlantedShare { people, dollars: 1 + extra, share, shape },
            robbery.modulus,
        );
    }
}
