//! Solutions without a knapsack. Each returns the grade of every course.

use super::{Course, GRADES};

fn grade_for(course: &Course, hours: usize) -> i64 {
    course.iter().position(|&needed| needed <= hours).map_or(0, |rank| GRADES[rank])
}

pub fn even_split(courses: &[Course], hours: usize) -> Vec<i64> {
    courses.iter().map(|course| grade_for(course, hours / courses.len())).collect()
}

pub fn cheapest_step(courses: &[Course], hours: usize) -> Vec<i64> {
    upgrade(courses, hours, |_, cost| -cost)
}

pub fn best_rate(courses: &[Course], hours: usize) -> Vec<i64> {
    upgrade(courses, hours, |gain, cost| gain / cost)
}

pub fn biggest_gain(courses: &[Course], hours: usize) -> Vec<i64> {
    upgrade(courses, hours, |gain, cost| gain - cost / 1000.0)
}

/// Keeps making the affordable upgrade whose points and hours have the highest `appeal`.
fn upgrade(courses: &[Course], mut left: usize, appeal: fn(f64, f64) -> f64) -> Vec<i64> {
    let mut given = vec![0; courses.len()];
    loop {
        let mut best: Option<(f64, usize, usize)> = None;
        for (index, course) in courses.iter().enumerate() {
            let now = given[index];
            for &needed in course.iter().filter(|&&needed| now < needed && needed <= now + left) {
                let gain = grade_for(course, needed) - grade_for(course, now);
                let score = appeal(gain as f64, (needed - now) as f64);
                if best.is_none_or(|(rival, ..)| score > rival) {
                    best = Some((score, index, needed - now));
                }
            }
        }
        let Some((_, index, extra)) = best else { break };
        given[index] += extra;
        left -= extra;
    }
    courses.iter().zip(given).map(|(course, hours)| grade_for(course, hours)).collect()
}
