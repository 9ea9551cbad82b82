//! Generates valid exams instances from any bytes.

use std::array::from_fn;
use std::cmp::Ordering;

use arbitrary::Unstructured;

use super::instance::{GRADES, MAX_COURSES, MAX_HOURS, MAX_THRESHOLD};
use super::{Course, Instance};
use crate::choice::draw::Draw;
use crate::choice::size::Size;

/// Swarm testing: each feature is off in some instances, since one can mask another.
#[derive(Clone, Copy)]
struct Swarm {
    least_threshold: u32,
    most_threshold: u32,
    twin_courses: bool,
}

/// An instance for `budget`, in the microseconds of `Problem::cost`. Even the largest is cheap.
pub(super) fn within_budget(choices: &mut Unstructured<'_>, budget: u64) -> Instance {
    let is_full = budget >= 2 * MAX_COURSES as u64 && choices.chance(1, 4);
    generate(choices, if is_full { Size::Max } else { Size::Medium })
}

pub(super) fn generate(choices: &mut Unstructured<'_>, size: Size) -> Instance {
    let count = match size {
        Size::Tiny => choices.pick(&[1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4]),
        Size::Medium => choices.edgy(1..=MAX_COURSES).max(choices.range(1..=MAX_COURSES / 2)),
        Size::Max => MAX_COURSES,
    };
    let least_threshold = u32::from(!choices.chance(1, 4));
    let hours =
        if size == Size::Max { MAX_HOURS } else { choices.edgy(least_threshold..=MAX_HOURS) };
    let most_threshold =
        choices.pick(&[hours.max(least_threshold), MAX_HOURS, MAX_THRESHOLD, MAX_THRESHOLD]);
    let swarm = Swarm { least_threshold, most_threshold, twin_courses: choices.chance(1, 6) };

    let mut courses = match choices.range(0..=11) {
        0..=5 => {
            let shared_style = choices.chance(1, 2).then(|| choices.range(0..=STYLES));
            (0..count).map(|_| course(choices, shared_style, hours, count as u32)).collect()
        }
        6..=8 => Plan::draw(choices).courses(choices, count, hours),
        9 | 10 => rival_plans(choices, count, hours),
        _ => staircases(choices, count, hours),
    };
    if swarm.most_threshold == MAX_THRESHOLD && choices.chance(1, 3) {
        put_a_sum_at_a_seam(choices, &mut courses, hours);
    }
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
        MAX_HOURS,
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

/// A planted plan: one chosen grade for each course, which together take exactly all the hours.
#[derive(Clone, Copy)]
struct Plan {
    even_shares: bool,
    shared_grade: Option<usize>,
    /// Better grades are out of reach.
    no_better: bool,
    /// Worse grades save no hours.
    no_cheaper: bool,
}

impl Plan {
    fn draw(choices: &mut Unstructured<'_>) -> Self {
        let shared_grade =
            choices.pick(&[None, None, Some(0), Some(0), Some(GRADES - 1), Some(GRADES / 2)]);
        let [even_shares, no_better, no_cheaper] = [(); 3].map(|()| choices.chance(1, 2));
        Self { even_shares, shared_grade, no_better, no_cheaper }
    }

    fn courses(&self, choices: &mut Unstructured<'_>, count: usize, hours: u32) -> Vec<Course> {
        let cut = |index| {
            if self.even_shares { hours * index / count as u32 } else { choices.range(0..=hours) }
        };
        let mut cuts: Vec<_> = (1..count as u32).map(cut).chain([0, hours]).collect();
        cuts.sort_unstable();
        let course = |pair: &[u32]| {
            let share = pair[1] - pair[0];
            let chosen = self.shared_grade.unwrap_or_else(|| choices.range(0..=GRADES - 1));
            let far = out_of_reach(choices, hours);
            from_fn(|grade| match grade.cmp(&chosen) {
                Ordering::Less if self.no_better => far,
                Ordering::Less => share + choices.magnitude(1..=hours + 1),
                Ordering::Greater if !self.no_cheaper => choices.range(0..=share),
                _ => share,
            })
        };
        cuts.windows(2).take(count).map(course).collect()
    }
}

/// Two plans that each take all the hours, so a solver may have to abandon the one that leads
/// early. A decoy that is just one grade worse leads by the most.
fn rival_plans(choices: &mut Unstructured<'_>, count: usize, hours: u32) -> Vec<Course> {
    let winner = Plan::draw(choices);
    let one_worse = winner.shared_grade.map(|grade| (grade + 1).min(GRADES - 1));
    let (decoy, decoys) = if choices.chance(1, 2) {
        (Plan { shared_grade: one_worse, ..winner }, count / 2)
    } else {
        (winner, choices.range(count / 3..=count / 2))
    };
    let mut courses = decoy.courses(choices, decoys, hours);
    courses.extend(winner.courses(choices, count - decoys, hours));
    // A solver may work from either end.
    if choices.chance(1, 3) {
        courses.reverse();
    }
    courses
}

/// Each grade costs the same few hours more, so every hour counts and many plans tie.
fn staircases(choices: &mut Unstructured<'_>, count: usize, hours: u32) -> Vec<Course> {
    let step = choices.magnitude(1..=hours / GRADES as u32);
    let start = choices.pick(&[step, step, 0, 1]);
    vec![from_fn(|grade| start + step * (GRADES - 1 - grade) as u32); count]
}

/// Makes one grade's hours over some courses add up to a seam, or to a small number after overflow.
fn put_a_sum_at_a_seam(choices: &mut Unstructured<'_>, courses: &mut [Course], hours: u32) {
    let count = if choices.chance(1, 2) { courses.len() } else { choices.range(1..=courses.len()) };
    let first = choices.range(0..=courses.len() - count);
    let (chosen, count) = (&mut courses[first..first + count], count as u64);
    let grade = choices.pick(&[0, 0, 0, 1, GRADES / 2, GRADES - 1]);
    let Some(seam) = choices.seam(count..=count * u64::from(MAX_THRESHOLD), u128::from) else {
        return;
    };
    // A solver may add the hours that it has spent on the other courses.
    let spent = u64::from(choices.range(0..=hours));
    let total = choices.pick(&[seam, seam + spent, seam + spent, seam.saturating_sub(spent)]);
    for (index, course) in (0..).zip(chosen) {
        let share = ((total + index) / count) as u32;
        course.sort_unstable_by(|first, second| second.cmp(first));
        course[..=grade].fill(share);
        course.iter_mut().for_each(|threshold| *threshold = share.min(*threshold));
    }
}

/// A threshold above `hours`, often one that becomes small when truncated to a narrow type.
fn out_of_reach(choices: &mut Unstructured<'_>, hours: u32) -> u32 {
    match choices.range(0..=5) {
        0 => hours + 1,
        1 => MAX_THRESHOLD,
        2 => {
            choices.pick(&[1 << 7, 1 << 8, 1 << 15, 1 << 16, 1 << 24, 1000, 1_000_000])
                + choices.range(0..=hours)
        }
        3 => choices.range(MAX_THRESHOLD / 2..=MAX_THRESHOLD),
        _ => choices.magnitude(hours + 1..=MAX_THRESHOLD),
    }
}
