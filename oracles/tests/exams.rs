//! The exams' oracles against known answers and each other.

mod common;

use common::{Oracles, Random};
use gainsay_oracles::TooLarge;
use gainsay_oracles::exams::{Exams, exhaustive, reference};

const ORACLES: Oracles<Exams, u32> = Oracles { exhaustive, reference, replay };

const AN_HOUR_A_GRADE: [u32; 10] = [10, 9, 8, 7, 6, 5, 4, 3, 2, 1];

fn replay(exams: &Exams, plan: &[u32]) -> u64 {
    const BY_GRADES_REACHED: [u64; 11] = [0, 10, 13, 17, 20, 23, 27, 30, 33, 37, 40];
    assert_eq!(plan.len(), exams.courses.len());
    assert!(plan.iter().sum::<u32>() <= exams.hours);
    std::iter::zip(&exams.courses, plan)
        .map(|(course, hours)| course.iter().filter(|&needed| needed <= hours).count())
        .map(|reached| BY_GRADES_REACHED[reached])
        .sum()
}

fn exams(hours: u32, courses: &[[u32; 10]]) -> Exams {
    Exams { hours, courses: courses.to_vec() }
}

#[test]
fn published_sample() {
    let courses = [
        [40, 37, 35, 33, 30, 26, 20, 10, 5, 1],
        [10, 10, 10, 10, 10, 10, 10, 10, 10, 1],
        [24, 23, 22, 21, 20, 20, 20, 20, 20, 20],
    ];
    // A mean of 3.43.
    assert_eq!(ORACLES.agreed_value(&exams(60, &courses)), 103);
}

#[test]
fn equal_thresholds_give_the_best_of_their_grades() {
    let courses = [[9, 9, 9, 9, 9, 9, 9, 1, 1, 1], [9; 10], [9; 10], [9; 10]];
    assert_eq!(ORACLES.agreed_value(&exams(1, &courses)), 17);
}

#[test]
fn a_threshold_of_zero_needs_no_study() {
    let courses = [[0; 10], [1_000_000_000; 10]];
    assert_eq!(ORACLES.agreed_value(&exams(0, &courses)), 40);
}

#[test]
fn agree_on_small_instances() {
    let mut random = Random(1);
    for _ in 0..5_000 {
        let hardest = random.pick(&[2, 12, 120]);
        let mut courses = vec![[0; 10]; random.count(4)];
        for course in &mut courses {
            course.fill_with(|| random.between(0, hardest) as u32);
            course.sort_by(|a, b| b.cmp(a));
        }
        let hours = random.between(0, 100.min(3 * hardest)) as u32;
        ORACLES.agreed_value(&exams(hours, &courses));
    }
}

#[test]
fn full_size_is_for_the_reference_alone() {
    let full = exams(100, &[AN_HOUR_A_GRADE; 10]);
    assert_eq!(ORACLES.reference_value(&full), 400);
    assert_eq!(exhaustive(&full, 10_000_000_000), Err(TooLarge));
}

#[test]
fn the_budget_pays_for_each_node() {
    let two = exams(20, &[AN_HOUR_A_GRADE; 2]);
    let nodes = 1 + 11 + 11 * 11;
    assert!(exhaustive(&two, nodes).is_ok());
    assert_eq!(exhaustive(&two, nodes - 1), Err(TooLarge));
}

#[test]
fn a_refusal_says_why() {
    assert!(TooLarge.to_string().contains("too large"));
}
