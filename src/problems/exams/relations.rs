//! Changes to a set of exams with a known effect on the optimum.

use super::instance::{GRADES, MAX_THRESHOLD};
use super::{Answer, Exams, Instance};

type Relation = crate::harness::problem::Relation<Exams>;

pub(super) fn relations(original: &Instance) -> Vec<Relation> {
    let same = |before: &Answer, after: &Answer| before.total == after.total;
    let double = |exams: &mut Instance| {
        exams.hours *= 2;
        exams.change_thresholds(|threshold| MAX_THRESHOLD.min(2 * threshold));
    };
    vec![
        Relation::new(
            "the order of the courses does not matter",
            original,
            |exams| exams.courses.reverse(),
            same,
        ),
        Relation::new("counting in half hours changes nothing", original, double, same),
        Relation::new(
            "a course that cannot be passed adds nothing",
            original,
            |exams| exams.courses.push([exams.hours + 1; GRADES]),
            same,
        ),
        Relation::new(
            "a course that needs no study is an A, and leaves no less for the others",
            original,
            |exams| exams.courses[0] = [0; GRADES],
            |before, after| after.total >= before.total && after.total.0 >= 40,
        ),
        Relation::new(
            "an hour less never gives more",
            original,
            |exams| exams.hours = exams.hours.saturating_sub(1),
            |before, after| after.total <= before.total,
        ),
    ]
}
