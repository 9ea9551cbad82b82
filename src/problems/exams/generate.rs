//! Valid sets of exams from any bytes.

use std::array::from_fn;

use arbitrary::Unstructured;

use super::instance::{GRADES, MOST_COURSES, MOST_HOURS, MOST_THRESHOLD};
use super::{Course, Instance};
use crate::{Draw, Size};

/// What an instance may contain. Each is off in some, since one feature can mask another.
#[derive(Clone, Copy)]
struct Swarm {
    least_threshold: u32,
    most_threshold: u32,
    twin_courses: bool,
}

pub(super) fn generate(choices: &mut Unstructured<'_>, size: Size) -> Instance {
    let count = match size {
        Size::Tiny => choices.pick(&[1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4]),
        Size::Medium => choices.edgy(1..=MOST_COURSES).max(choices.range(1..=MOST_COURSES / 2)),
        Size::Max => MOST_COURSES,
    };
    let least_threshold = u32::from(!choices.chance(1, 4));
    let hours =
        if size == Size::Max { MOST_HOURS } else { choices.edgy(least_threshold..=MOST_HOURS) };
    let swarm = Swarm {
        least_threshold,
        most_threshold: choices.pick(&[
            hours.max(least_threshold),
            MOST_HOURS,
            MOST_THRESHOLD,
            MOST_THRESHOLD,
        ]),
        twin_courses: choices.chance(1, 6),
    };

    let mut courses = if choices.chance(2, 5) {
        around_a_plan(choices, count, hours)
    } else {
        let shared_style = choices.chance(1, 2).then(|| choices.range(0..=STYLES));
        (0..count).map(|_| course(choices, shared_style, hours, count as u32)).collect()
    };
    for index in 0..count {
        if swarm.twin_courses && choices.chance(1, 2) {
            courses[index] = courses[choices.range(0..=index)];
        }
        courses[index] = courses[index]
            .map(|threshold| threshold.clamp(swarm.least_threshold, swarm.most_threshold));
        courses[index].sort_unstable_by(|first, second| second.cmp(first));
    }
    let one_short = hours > least_threshold && size != Size::Max && choices.chance(1, 8);
    Instance { hours: hours - u32::from(one_short), courses }
}

const STYLES: u32 = 7;

fn course(choices: &mut Unstructured<'_>, style: Option<u32>, hours: u32, count: u32) -> Course {
    let fair_share = hours.div_ceil(count);
    let top = choices.pick(&[
        fair_share,
        2 * fair_share,
        3 * fair_share + 2,
        hours,
        hours + 1,
        MOST_HOURS,
    ]);
    match style.unwrap_or_else(|| choices.range(0..=STYLES)) {
        0 => [choices.edgy(0..=top); GRADES],
        // A few long steps, which defeat greedy rules.
        1 | 2 => {
            let levels: [u32; 3] = from_fn(|_| choices.range(0..=top));
            from_fn(|_| choices.pick(&levels))
        }
        // A steep start, then grades that come cheaply.
        3 => {
            let start = choices.range(0..=top);
            from_fn(|_| start + choices.magnitude(0..=top / 4 + 1))
        }
        4 => {
            let reachable = choices.range(0..=GRADES);
            let far = out_of_reach(choices, hours);
            from_fn(|grade| if grade < reachable { choices.range(0..=top) } else { far })
        }
        _ => from_fn(|_| choices.range(0..=top)),
    }
}

/// One chosen grade for each course takes exactly all the hours, and no hour is cheap to spare.
fn around_a_plan(choices: &mut Unstructured<'_>, count: usize, hours: u32) -> Vec<Course> {
    let mut cuts: Vec<_> = (1..count).map(|_| choices.range(0..=hours)).chain([0, hours]).collect();
    cuts.sort_unstable();
    let shared_grade = choices.chance(1, 2).then(|| choices.edgy(0..=GRADES - 1));
    let (walls, cliffs) = (choices.chance(1, 2), choices.chance(1, 2));
    let course = |pair: &[u32]| {
        let (share, chosen) =
            (pair[1] - pair[0], shared_grade.unwrap_or_else(|| choices.range(0..=GRADES - 1)));
        let far = out_of_reach(choices, hours);
        from_fn(|grade| match grade.cmp(&chosen) {
            std::cmp::Ordering::Less if walls => far,
            std::cmp::Ordering::Less => share + choices.magnitude(1..=hours + 1),
            std::cmp::Ordering::Greater if !cliffs => choices.range(0..=share),
            _ => share,
        })
    };
    cuts.windows(2).map(course).collect()
}

/// More than the hours, and often small again once it is cut to a narrow type.
fn out_of_reach(choices: &mut Unstructured<'_>, hours: u32) -> u32 {
    match choices.range(0..=5) {
        0 => hours + 1,
        1 => MOST_THRESHOLD,
        2 => {
            choices.pick(&[1 << 7, 1 << 8, 1 << 15, 1 << 16, 1 << 24, 1000, 1_000_000])
                + choices.range(0..=hours)
        }
        3 => choices.range(MOST_THRESHOLD / 2..=MOST_THRESHOLD),
        _ => choices.magnitude(hours + 1..=MOST_THRESHOLD),
    }
}
