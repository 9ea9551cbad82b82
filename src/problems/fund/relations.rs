//! Changes to a fund with a known effect on the optimum.

use super::instance::MAX_PRICE;
use super::{Amount, Answer, Fund, Instance, Stock};

type Relation = crate::harness::problem::Relation<Fund>;

pub(super) fn relations(original: &Instance) -> Vec<Relation> {
    let same = |before: &Answer, after: &Answer| before.cash == after.cash;
    let double = |fund: &mut Instance| {
        fund.cash.set(2 * fund.cash.cents().0);
        fund.scale_lots(2);
    };
    let add_flat_stock = |fund: &mut Instance| {
        let prices = vec![Amount::new(MAX_PRICE, 2); fund.days()];
        fund.stocks.push(Stock { name: "FLAT".to_owned(), lot_size: 1, max_lots: 1, prices });
    };
    vec![
        Relation::new(
            "the order of the stocks does not matter",
            original,
            |fund| fund.stocks.reverse(),
            same,
        ),
        Relation::new(
            "a stock whose price never moves adds nothing",
            original,
            add_flat_stock,
            same,
        ),
        Relation::new(
            "twice the cash and twice the lot sizes give twice the optimum",
            original,
            double,
            |before, after| after.cash.0 == 2 * before.cash.0,
        ),
        Relation::new(
            "one more cent gives at least one more cent",
            original,
            |fund| fund.cash.set(fund.cash.cents().0 + 1),
            |before, after| after.cash > before.cash,
        ),
        Relation::new(
            "a lower limit on lots never gives more",
            original,
            |fund| fund.limit_lots(fund.max_lots - 1),
            |before, after| after.cash <= before.cash,
        ),
    ]
}
