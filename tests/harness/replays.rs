//! Every violation, with its place, and the legal plan just short of it.

use crate::dataset;

#[test]
fn fund_plans() {
    use gainsay::problems::fund::Action::{Buy, Hold, Sell};
    use gainsay::problems::fund::{Action, Answer, Cents, Fund, Rule, Violation, replay};

    let fund = dataset::<Fund>("6 4 3 2  A 1 2 1 1 2 3  B 1 1 2 2 2 2  C 3 1 2 2.01 5 5");
    let walk =
        |cash, plan: &[Action]| replay(&fund, &Answer { cash: Cents(cash), plan: plan.to_vec() });
    let on = |day, rule| Err(Violation::Action { day, rule });

    assert_eq!(walk(900, &[Buy(0), Buy(0), Sell(0), Sell(0)]), Ok(Cents(900)));
    assert_eq!(walk(1500, &[Buy(2), Hold, Hold, Sell(2)]), Ok(Cents(1500)));
    assert_eq!(walk(600, &[Hold; 3]), Err(Violation::Length { actions: 3, days: 4 }));
    assert_eq!(walk(600, &[Hold; 5]), Err(Violation::Length { actions: 5, days: 4 }));
    assert_eq!(walk(600, &[Hold, Buy(3), Hold, Hold]), on(2, Rule::UnknownStock));
    let short = Rule::NotEnoughCash { price: Cents(603), cash: Cents(600) };
    assert_eq!(walk(600, &[Hold, Buy(2), Hold, Sell(2)]), on(2, short));
    assert_eq!(walk(600, &[Buy(0), Hold, Sell(1), Hold]), on(3, Rule::NotHeld));
    assert_eq!(walk(600, &[Buy(1), Buy(1), Sell(1), Sell(1)]), on(2, Rule::StockLimit(1)));
    assert_eq!(walk(600, &[Buy(0), Buy(1), Buy(0), Hold]), on(3, Rule::OverallLimit(2)));
    assert_eq!(walk(400, &[Hold, Hold, Hold, Buy(1)]), Err(Violation::StillHeld("B".to_owned())));
    assert_eq!(
        walk(601, &[Hold; 4]),
        Err(Violation::WrongCash { claimed: Cents(601), actual: Cents(600) })
    );
}

#[test]
fn exams_plans() {
    use gainsay::problems::exams::{Answer, Exams, Tenths, Violation, replay};

    let exams = dataset::<Exams>("1 2 12  10 9 8 7 6 5 4 3 2 1  5 5 5 5 5 5 5 5 5 5");
    let walk = |total, hours: &[u32]| {
        replay(&exams, &Answer { total: Tenths(total), hours: hours.to_vec() })
    };

    for (hours, total) in (0..).zip([0, 10, 13, 17, 20, 23, 27, 30, 33, 37, 40, 40]) {
        assert_eq!(walk(total, &[hours, 0]), Ok(Tenths(total)));
    }
    assert_eq!(walk(70, &[7, 5]), Ok(Tenths(70)));
    assert_eq!(walk(30, &[7]), Err(Violation::Length { entries: 1, courses: 2 }));
    assert_eq!(
        walk(73, &[8, 5]),
        Err(Violation::TooManyHours { course: 2, used: 13, allowed: 12 })
    );
    let wrong = walk(73, &[8, 4]).unwrap_err();
    assert_eq!(wrong, Violation::WrongTotal { claimed: Tenths(73), actual: Tenths(33) });
    assert_eq!(wrong.to_string(), "the grades are said to add up to 7.3, but the hours earn 3.3");
}

#[test]
fn robbery_plans() {
    use gainsay::problems::robbery::{Answer, Raid, Robbery, Rule, Violation, replay};

    let robbery = dataset::<Robbery>("1 80 4 2 1000000  1 988123 894129 102939  1 1 1 7");
    let walk = |kept, raids: &[(usize, usize, usize)]| {
        let raids =
            raids.iter().map(|&(bank, people, dollars)| Raid { bank, people, dollars }).collect();
        replay(&robbery, &Answer { kept, raids })
    };
    let at = |raid, rule| Err(Violation::Raid { raid, rule });

    assert_eq!(walk(999_999, &[(0, 37, 3), (1, 1, 1)]), Ok(999_999));
    assert_eq!(walk(0, &[(1, 80, 1), (0, 0, 3)]), Ok(0));
    assert_eq!(walk(0, &[(2, 1, 1)]), at(1, Rule::UnknownBank));
    assert_eq!(walk(6, &[(1, 1, 1), (1, 1, 1)]), at(2, Rule::RobbedTwice));
    assert_eq!(walk(0, &[(1, 81, 1)]), at(1, Rule::TooManyPeople(80)));
    assert_eq!(walk(0, &[(0, 37, 3), (1, 1, 2)]), at(2, Rule::TooManyDollars(4)));
    assert_eq!(
        walk(999_997, &[(0, 37, 3)]),
        Err(Violation::WrongSum { claimed: 999_997, actual: 999_996 })
    );
}
