//! The two textbook knapsacks: the best total for each number of hours, and the reverse.

use super::Mistake::{self, *};
use super::{Course, GRADES};

/// The best way found to spend some number of hours.
#[derive(Clone, Copy, Default)]
pub struct Cell {
    total: i64,
    /// What each course adds to the total.
    grades: [i64; 10],
}

/// The grade of each course in a best split. `row` is the knapsack's, and should start empty.
pub fn by_hours(
    courses: &[Course],
    hours: usize,
    row: &mut Vec<Option<Cell>>,
    mistake: Mistake,
) -> Vec<i64> {
    let budget = match mistake {
        OneHourLess => hours.saturating_sub(1),
        OneHourMore => hours + 1,
        HundredthHourLost => hours.min(99),
        HoursInMaskOf64Bits => hours.min(63),
        _ => hours,
    };
    if row.len() <= budget {
        row.resize(budget + 1, (mistake != AllHoursMustBeUsed).then(Cell::default));
    }
    row[0].get_or_insert_default();
    for (index, course) in courses.iter().enumerate() {
        let merged = mistake == EqualCoursesMerged && courses[..index].contains(course);
        if !(merged || mistake == TenthCourseLost && index == 9) {
            add_course(&mut row[..=budget], index, &choices(course, budget, mistake), mistake);
        }
    }
    row[budget].unwrap_or_default().grades.to_vec()
}

fn add_course(row: &mut [Option<Cell>], index: usize, choices: &[(usize, i64)], mistake: Mistake) {
    let before = row.to_vec();
    if mistake == FailingForbidden {
        row.fill(None);
    }
    for hours in 0..row.len() {
        for &(cost, grade) in choices.iter().filter(|&&(cost, _)| cost <= hours) {
            let in_place = if cost == 0 { FreeGradesAddUp } else { CourseTakenAgain };
            let source = if mistake == in_place { row[hours - cost] } else { before[hours - cost] };
            let Some(mut cell) = source else { continue };
            let total = cell.total + grade;
            if row[hours].is_none_or(|old| total > old.total) {
                let stored = match mistake {
                    TotalInSignedByte => i64::from(total as i8),
                    TotalInUnsignedByte => i64::from(total as u8),
                    _ => total,
                };
                cell.grades[index] += stored - cell.total;
                cell.total = stored;
                row[hours] = Some(cell);
            }
        }
    }
}

/// The passing grades to try for a course, best first, each as its hours and its points.
fn choices(course: &Course, budget: usize, mistake: Mistake) -> Vec<(usize, i64)> {
    let mut choices = Vec::with_capacity(10);
    for (rank, (&cost, grade)) in course.iter().zip(GRADES).enumerate() {
        let choice = match mistake {
            StopsAtFirstUnreachable if cost > budget => break,
            LowestGradeLost if rank == 9 => break,
            ZeroThresholdSkipped if cost == 0 => continue,
            ThresholdOf100Lost if cost == 100 => continue,
            EqualThresholdsGiveWorst if course.get(rank + 1) == Some(&cost) => continue,
            ThresholdMustBeExceeded => (cost + 1, grade),
            ThresholdClampedToBudget => (cost.min(budget), grade),
            GradesInWholeNumbers => (cost, grade / 10 * 10),
            TypoInGradeTable if grade == 17 => (cost, 13),
            _ => (cost, grade),
        };
        let poorer =
            |&(dearer, better): &(usize, i64)| grade * (dearer as i64) < better * cost as i64;
        if choice.0 <= budget && !(mistake == PoorRatesSkipped && choices.iter().any(poorer)) {
            choices.push(choice);
        }
    }
    if mistake == OnlyThreeBestGrades {
        choices.truncate(3);
    }
    choices
}

/// The best total, found from the fewest hours that reach each total.
pub fn by_total(courses: &[Course], hours: usize, mistake: Mistake) -> i64 {
    let size = (40 * courses.len() + 1).min(if mistake == PerfectTotalLost { 400 } else { 401 });
    let mut fewest = vec![(mistake == InfinityIs100).then_some(100_i64); size];
    fewest[0] = Some(0);
    for course in courses {
        for total in (0..size).rev() {
            let Some(spent) = fewest[total] else { continue };
            for (&cost, grade) in course.iter().zip(GRADES) {
                let sum = spent + cost as i64;
                let sum = if mistake == HoursSummedIn32Bits { i64::from(sum as i32) } else { sum };
                if let Some(cell) = fewest.get_mut(total + grade as usize) {
                    *cell = Some(cell.map_or(sum, |old| old.min(sum)));
                }
            }
        }
    }
    let within = |spent: &Option<i64>| spent.is_some_and(|spent| spent <= hours as i64);
    fewest.iter().rposition(within).unwrap_or(0) as i64
}
