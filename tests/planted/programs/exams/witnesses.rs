//! For each mistake, a valid input with few tokens on which it shows.

use super::super::Build;
use super::Mistake::{self, *};

pub const SHORT: &[(Mistake, &str)] = &[
    (MeanRoundedDown, "1\n3 0\n3 3 3 3 3 3 3 0 0 0\n3 3 3 3 3 3 3 3 3 3\n2 2 2 2 2 2 2 1 1 1\n"),
    (MeanRoundedUp, "1\n3 2\n3 3 3 2 2 2 2 2 2 2\n1 1 1 1 1 1 1 1 1 0\n3 3 0 0 0 0 0 0 0 0\n"),
    (
        DoubleTotalTruncated,
        "1\n3 1\n3 2 2 2 2 0 0 0 0 0\n3 3 3 3 2 2 2 2 0 0\n2 2 2 2 2 1 1 1 1 1\n",
    ),
    (EachCourseRounded, "1\n3 1\n1 1 1 1 1 1 1 1 1 1\n3 3 3 3 2 1 1 1 0 0\n3 3 3 3 3 3 3 3 3 3\n"),
    (GradesInWholeNumbers, "1\n1 2\n3 0 0 0 0 0 0 0 0 0\n"),
    (GradesInThirds, "1\n1 2\n3 0 0 0 0 0 0 0 0 0\n"),
    (ThresholdIn8Bits, "1\n1 0\n256 1 1 1 1 1 1 1 1 1\n"),
    (ThresholdIn16Bits, "1\n1 0\n65536 1 1 1 1 1 1 1 1 1\n"),
    (HoursInMaskOf64Bits, "1\n1 64\n64 0 0 0 0 0 0 0 0 0\n"),
    (ShiftWrapsAt128, "1\n1 0\n128 1 1 1 1 1 1 1 1 1\n"),
    (OneDecimalPrinted, "1\n1 2\n3 0 0 0 0 0 0 0 0 0\n"),
    (SixDigitsPrinted, "1\n1 2\n3 0 0 0 0 0 0 0 0 0\n"),
    (HundredthsNotPadded, "1\n1 1\n3 3 3 1 1 1 0 0 0 0\n"),
    (NumberedFromZero, "1\n1 2\n3 0 0 0 0 0 0 0 0 0\n"),
    (NumberedBackwards, "2\n1 0\n2 2 2 2 2 2 2 2 2 2\n1 2\n0 0 0 0 0 0 0 0 0 0\n"),
    (ThresholdCutToThreeDigits, "1\n1 100\n1000 0 0 0 0 0 0 0 0 0\n"),
    (ThresholdMustBeExceeded, "1\n1 0\n2 2 0 0 0 0 0 0 0 0\n"),
    (OneHourLess, "1\n1 1\n3 3 3 1 1 1 0 0 0 0\n"),
    (OneHourMore, "1\n1 2\n3 0 0 0 0 0 0 0 0 0\n"),
    (AllHoursMustBeUsed, "1\n1 2\n3 0 0 0 0 0 0 0 0 0\n"),
    (FailingForbidden, "1\n2 2\n3 3 3 3 3 3 3 3 3 3\n3 3 3 1 1 1 1 0 0 0\n"),
    (FailedCoursesNotCounted, "1\n2 2\n3 3 3 3 3 3 3 3 3 3\n3 3 3 1 1 1 1 0 0 0\n"),
    (LowestGradeLost, "1\n1 0\n3 3 3 3 3 2 2 2 2 0\n"),
    (TypoInGradeTable, "1\n1 1\n3 3 3 3 3 3 3 1 1 1\n"),
    (EqualThresholdsGiveWorst, "1\n1 2\n3 0 0 0 0 0 0 0 0 0\n"),
    (StopsAtFirstUnreachable, "1\n1 2\n3 0 0 0 0 0 0 0 0 0\n"),
    (ThresholdClampedToBudget, "1\n1 2\n3 0 0 0 0 0 0 0 0 0\n"),
    (CourseTakenAgain, "1\n1 1\n3 3 3 1 1 1 0 0 0 0\n"),
    (FreeGradesAddUp, "1\n1 2\n3 0 0 0 0 0 0 0 0 0\n"),
    (HundredthHourLost, "1\n1 100\n100 0 0 0 0 0 0 0 0 0\n"),
    (ThresholdOf100Lost, "1\n1 100\n100 0 0 0 0 0 0 0 0 0\n"),
    (ZeroThresholdSkipped, "1\n1 2\n3 0 0 0 0 0 0 0 0 0\n"),
    (NoHoursMeansZero, "1\n1 0\n2 2 0 0 0 0 0 0 0 0\n"),
    (ThresholdClampedTo100, "1\n1 100\n101 0 0 0 0 0 0 0 0 0\n"),
    (InfinityIs100, "1\n1 100\n101 0 0 0 0 0 0 0 0 0\n"),
    (RowNotCleared, "2\n1 0\n2 2 2 2 2 2 0 0 0 0\n1 2\n2 2 2 2 2 2 2 2 2 2\n"),
    (BestNotReset, "2\n1 0\n2 0 0 0 0 0 0 0 0 0\n1 1\n2 2 2 2 0 0 0 0 0 0\n"),
    (CoursesNotCleared, "2\n1 0\n2 0 0 0 0 0 0 0 0 0\n1 1\n2 2 2 2 0 0 0 0 0 0\n"),
    (GreedyEvenSplit, "1\n2 1\n3 3 3 3 2 2 2 2 0 0\n1 1 1 1 1 0 0 0 0 0\n"),
    (GreedyCheapestStep, "1\n2 1\n3 2 2 2 2 2 2 2 2 1\n3 3 3 2 2 2 1 1 1 1\n"),
    (GreedyBestRate, "1\n2 2\n2 2 2 2 2 2 2 0 0 0\n1 1 1 1 1 1 0 0 0 0\n"),
    (GreedyBiggestGain, "1\n2 2\n1 1 1 1 1 1 1 1 0 0\n3 3 2 2 2 2 2 1 1 1\n"),
    (OnlyThreeBestGrades, "1\n2 2\n1 1 1 1 1 1 1 1 0 0\n3 2 2 2 1 1 0 0 0 0\n"),
    (PoorRatesSkipped, "1\n2 2\n3 3 3 3 2 2 2 2 1 1\n1 1 1 1 1 1 1 1 1 1\n"),
    (EqualCoursesMerged, "1\n2 1\n0 0 0 0 0 0 0 0 0 0\n0 0 0 0 0 0 0 0 0 0\n"),
];

pub const LONG: &[(Mistake, Build)] = &[
    (HoursSummedIn32Bits, || uniform(1, 3, 1_000_000_000)),
    (TotalInSignedByte, || uniform(1, 4, 0)),
    (TotalInUnsignedByte, || uniform(1, 7, 0)),
    (TenthCourseLost, || uniform(1, 10, 0)),
    (PerfectTotalLost, || uniform(1, 10, 0)),
    (NumberIsOneCharacter, || uniform(10, 1, 0)),
    (StampWrapsAt256, || uniform(256, 1, 0)),
    (NumberWrapsAt256, || uniform(256, 1, 0)),
    (RoomFor100Datasets, || uniform(101, 1, 0)),
    (RoomFor1000Datasets, || uniform(1001, 1, 0)),
];

/// A file of equal datasets with no hours to spend, in which every threshold is the same.
fn uniform(datasets: usize, courses: usize, threshold: u32) -> String {
    let course = vec![threshold.to_string(); 10].join(" ") + "\n";
    let dataset = format!("{courses} 0\n{}", course.repeat(courses));
    format!("{datasets}\n{}", dataset.repeat(datasets))
}
