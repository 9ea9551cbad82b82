//! Final Exams: reading, the loop over datasets, and printing. Grades are in tenths.

mod greedy;
mod mistakes;
mod solver;
mod witnesses;

pub use mistakes::Mistake;
pub use witnesses::{LONG, SHORT};

use super::text::{Tokens, six_digits};
use Mistake::*;

/// The hours needed for each of `GRADES`.
type Course = [usize; 10];

const GRADES: [i64; 10] = [40, 37, 33, 30, 27, 23, 20, 17, 13, 10];

pub fn run(input: &str, mistake: Mistake) -> String {
    let mut tokens = Tokens::new(input);
    let count: usize = tokens.number();
    let solved = match mistake {
        RoomFor100Datasets => count.min(100),
        RoomFor1000Datasets => count.min(1000),
        _ => count,
    };
    let mut output = String::new();
    let (mut courses, mut row, mut best) = (Vec::<Course>::new(), Vec::new(), 0);
    for number in 1..=solved {
        let (n, hours): (usize, usize) = (tokens.number(), tokens.number());
        if mistake != CoursesNotCleared {
            courses.clear();
        }
        courses.extend((0..n).map(|_| std::array::from_fn(|_| threshold(&mut tokens, mistake))));
        if mistake != RowNotCleared {
            row.clear();
        }
        let courses = &courses[..n];
        let grades = match mistake {
            NoHoursMeansZero if hours == 0 => Vec::new(),
            StampWrapsAt256 if number.is_multiple_of(256) => Vec::new(),
            GreedyEvenSplit => greedy::even_split(courses, hours),
            GreedyCheapestStep => greedy::cheapest_step(courses, hours),
            GreedyBestRate => greedy::best_rate(courses, hours),
            GreedyBiggestGain => greedy::biggest_gain(courses, hours),
            HoursSummedIn32Bits | PerfectTotalLost | InfinityIs100 => {
                vec![solver::by_total(courses, hours, mistake)]
            }
            _ => solver::by_hours(courses, hours, &mut row, mistake),
        };
        let total = grades.iter().sum();
        best = if mistake == BestNotReset { best.max(total) } else { total };
        let mean = mean(best, &grades, n as i64, mistake);
        output += &format!("Data Set {}:\n{mean}\n\n", label(number, count, mistake));
    }
    output
}

fn threshold(tokens: &mut Tokens, mistake: Mistake) -> usize {
    let mut hours: usize = tokens.number();
    while mistake == ThresholdCutToThreeDigits && hours > 999 {
        hours /= 10;
    }
    match mistake {
        ThresholdIn8Bits => hours & 0xff,
        ThresholdIn16Bits => hours & 0xffff,
        ShiftWrapsAt128 => hours % 128,
        ThresholdClampedTo100 => hours.min(100),
        _ => hours,
    }
}

fn label(number: usize, count: usize, mistake: Mistake) -> String {
    match mistake {
        NumberedFromZero => (number - 1).to_string(),
        NumberedBackwards => (count + 1 - number).to_string(),
        NumberIsOneCharacter => char::from(b'0'.wrapping_add(number as u8)).to_string(),
        NumberWrapsAt256 => (number % 256).to_string(),
        _ => number.to_string(),
    }
}

/// The mean of `n` courses as printed, where `total` is normally the sum of `grades`.
fn mean(total: i64, grades: &[i64], n: i64, mistake: Mistake) -> String {
    let rounded = |tenths: i64, n: i64| (tenths * 20 + n) / (2 * n);
    let points = grades.iter().map(|&grade| grade as f64 / 10.0);
    let real = total as f64 / 10.0 / n as f64;
    let hundredths = match mistake {
        OneDecimalPrinted => return format!("{real:.1}"),
        SixDigitsPrinted => return six_digits(real),
        GradesInThirds => {
            let thirds: f64 = points.map(|grade| (grade * 3.0).round()).sum();
            return format!("{:.2}", thirds / 3.0 / n as f64);
        }
        MeanRoundedDown => total * 10 / n,
        MeanRoundedUp => (total * 10 + n - 1) / n,
        DoubleTotalTruncated => rounded((points.sum::<f64>() * 10.0) as i64, n),
        EachCourseRounded => grades.iter().map(|&grade| rounded(grade, n)).sum(),
        FailedCoursesNotCounted => {
            rounded(total, grades.iter().filter(|&&grade| grade > 0).count().max(1) as i64)
        }
        _ => rounded(total, n),
    };
    let width = if mistake == HundredthsNotPadded { 1 } else { 2 };
    format!("{}.{:0width$}", hundredths / 100, hundredths % 100)
}
