//! The generators put sums and products just under and over the widths of integers.

use gainsay::problems::exams::Exams;
use gainsay::problems::fund::{self, Action, Fund};
use gainsay::problems::robbery::Robbery;
use gainsay::{Problem, Size, instances};

/// A name, the powers of two to meet, and the amount if the best plan depends on it.
type Amount<P> = (
    &'static str,
    &'static [u32],
    fn(&<P as Problem>::Instance, &<P as Problem>::Answer) -> Option<u64>,
);

/// Each amount comes within a thousandth of each of its powers, from below and from above.
fn meets_every_seam<P: Problem>(size: Size, count: usize, amounts: &[Amount<P>]) {
    let mut open = Vec::new();
    for &(name, widths, amount) in amounts {
        for seam in widths.iter().map(|bits| 1u64 << bits) {
            open.push((name, seam - seam / 1000..seam, amount));
            open.push((name, seam..seam + seam / 1000, amount));
        }
    }
    for instance in instances::<P>(1, Some(size)).take(count) {
        let best = P::expected(&instance).unwrap();
        open.retain(|(_, window, amount)| {
            !amount(&instance, &best).is_some_and(|it| window.contains(&it))
        });
        if open.is_empty() {
            return;
        }
    }
    panic!("not met: {:?}", Vec::from_iter(open.iter().map(|(name, window, _)| (name, window))));
}

const WIDTHS: &[u32] = &[15, 16, 31, 32];

fn dearest_sale(fund: &fund::Instance, best: &fund::Answer) -> Option<u64> {
    let price = |(day, action): (usize, &Action)| match *action {
        Action::Sell(stock) => {
            Some(fund.stocks[stock].lot_size * fund.stocks[stock].prices[day].cents().0)
        }
        _ => None,
    };
    best.plan.iter().enumerate().filter_map(price).max()
}

#[test]
fn the_money_of_a_fund_meets_every_seam() {
    meets_every_seam::<Fund>(
        Size::Tiny,
        20_000,
        &[
            ("a sale", WIDTHS, dearest_sale),
            ("k sales", WIDTHS, |fund, best| {
                Some(dearest_sale(fund, best)? * fund.max_lots as u64).filter(|_| fund.max_lots > 2)
            }),
            ("the cash", WIDTHS, |fund, best| {
                dearest_sale(fund, best).map(|_| fund.cash.cents().0)
            }),
            ("the profit", WIDTHS, |fund, best| Some(best.cash.0 - fund.cash.cents().0)),
            ("the optimum", WIDTHS, |fund, best| dearest_sale(fund, best).map(|_| best.cash.0)),
        ],
    );
}

#[test]
fn the_hours_of_exams_meet_every_seam() {
    meets_every_seam::<Exams>(
        Size::Medium,
        20_000,
        &[("an A in every course", WIDTHS, |exams, best| {
            let hours = exams.courses.iter().map(|course| u64::from(course[0])).sum();
            (exams.courses.len() > 1 && best.total.0 > 0).then_some(hours)
        })],
    );
}

#[test]
fn the_numbers_of_a_robbery_meet_every_seam() {
    meets_every_seam::<Robbery>(
        Size::Tiny,
        20_000,
        &[
            ("a modulus", &[15, 16], |robbery, best| {
                Some(robbery.modulus * (best.raids.first()?.people as u64 + 1))
            }),
            ("its square", &[31, 32], |robbery, best| {
                Some((robbery.modulus * (best.raids.first()?.people as u64 + 1)).pow(2))
            }),
            ("the sum of shares", &[15, 16], |_, best| (best.raids.len() > 1).then_some(best.kept)),
            ("f[1, 2]", &[31, 32, 53, 63], |robbery, best| {
                let bank = robbery.banks[best.raids.iter().find(|raid| raid.dollars > 1)?.bank];
                (bank.a * bank.c + bank.b + 1).checked_mul(bank.c)
            }),
        ],
    );
}
