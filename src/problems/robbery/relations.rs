//! Changes to a robbery with a known effect on the optimum.

use super::{Answer, Instance, Robbery};

type Relation = crate::harness::problem::Relation<Robbery>;

pub(super) fn relations(original: &Instance) -> Vec<Relation> {
    let no_more = |before: &Answer, after: &Answer| after.kept <= before.kept;
    let most_share = original.modulus - 1;
    vec![
        Relation::new(
            "the order of the banks does not matter",
            original,
            |robbery| robbery.banks.reverse(),
            |before, after| before.kept == after.kept,
        ),
        Relation::new(
            "a person less never gives more",
            original,
            |robbery| robbery.people -= 1,
            no_more,
        ),
        // An `e` of Q or more has no effect within Q dollars, so lowering it changes no share.
        Relation::new(
            "a dollar less never gives more",
            original,
            |robbery| robbery.limit_funds(robbery.funds - 1),
            no_more,
        ),
        Relation::new(
            "a bank less loses from nothing up to one share",
            original,
            |robbery| robbery.banks.truncate(robbery.banks.len() - 1),
            move |before, after| (after.kept..=after.kept + most_share).contains(&before.kept),
        ),
    ]
}
