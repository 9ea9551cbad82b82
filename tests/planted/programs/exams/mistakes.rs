//! What a contestant can get wrong in Final Exams.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mistake {
    /// Made no mistake.
    Flawless,

    // Floating point and rounding.
    /// Divided whole hundredths by `n`, which rounds down.
    MeanRoundedDown,
    /// Added `n - 1` before dividing, which rounds up.
    MeanRoundedUp,
    /// Turned the `double` total into tenths with `(int)(total * 10)`.
    DoubleTotalTruncated,
    /// Rounded each course's part of the mean to hundredths before adding.
    EachCourseRounded,
    /// Stored the grades in an `int` array, so 3.7 became 3.
    GradesInWholeNumbers,
    /// Took pluses and minuses for exact thirds.
    GradesInThirds,

    // Overflow.
    /// Kept thresholds in an `unsigned char`.
    ThresholdIn8Bits,
    /// Kept thresholds in an `unsigned short`.
    ThresholdIn16Bits,
    /// Kept totals, in tenths, in a `char`.
    TotalInSignedByte,
    /// Kept totals, in tenths, in an `unsigned char`.
    TotalInUnsignedByte,
    /// Found the fewest hours for each total, and added the hours in an `int`.
    HoursSummedIn32Bits,
    /// Kept the set of reachable hours in a 64-bit mask.
    HoursInMaskOf64Bits,
    /// Shifted a 128-bit mask of hours by the threshold, and the shift count wrapped.
    ShiftWrapsAt128,

    // Reading and printing.
    /// Printed the mean with `%.1f`.
    OneDecimalPrinted,
    /// Printed the mean with the default precision of `cout`.
    SixDigitsPrinted,
    /// Printed the hundredths with `%d` instead of `%02d`.
    HundredthsNotPadded,
    /// Numbered the datasets from 0.
    NumberedFromZero,
    /// Printed the counter of `while (t--)` as the dataset's number.
    NumberedBackwards,
    /// Printed the dataset's number as the character `'0' + x`.
    NumberIsOneCharacter,
    /// Read at most three digits of each threshold.
    ThresholdCutToThreeDigits,

    // Rules.
    /// Demanded more hours than the threshold.
    ThresholdMustBeExceeded,
    /// Spent fewer than `H` hours.
    OneHourLess,
    /// Spent up to `H + 1` hours.
    OneHourMore,
    /// Demanded that the thresholds chosen add up to exactly `H`.
    AllHoursMustBeUsed,
    /// Left out the choice of failing a course.
    FailingForbidden,
    /// Took the mean over the courses passed.
    FailedCoursesNotCounted,
    /// Looped over nine grades and lost D.
    LowestGradeLost,
    /// Typed 1.3 for C- in the table of grades.
    TypoInGradeTable,
    /// Mapped hours to grades, so the worst grade among equal thresholds won.
    EqualThresholdsGiveWorst,
    /// Stopped at a course's first threshold above `H`, as if they increased.
    StopsAtFirstUnreachable,
    /// Clamped thresholds to `H` to keep the indices in range.
    ThresholdClampedToBudget,
    /// Updated one row with the hours increasing, so a course counts again.
    CourseTakenAgain,
    /// Updated one row with the hours decreasing, so grades that cost nothing add up.
    FreeGradesAddUp,

    // Tables.
    /// Numbered the courses from 1 in arrays of 10.
    TenthCourseLost,
    /// Had columns for 0 to 99 hours only.
    HundredthHourLost,
    /// Tabulated each course's grade for 0 to 99 hours only.
    ThresholdOf100Lost,
    /// Found the fewest hours for totals of 0 to 399 tenths only.
    PerfectTotalLost,

    // Sentinels.
    /// Took a threshold of 0 for no threshold.
    ZeroThresholdSkipped,
    /// Answered 0.00 at once when there are no hours.
    NoHoursMeansZero,
    /// Clamped thresholds to 100 to mean out of reach.
    ThresholdClampedTo100,
    /// Found the fewest hours for each total, with 100 standing for impossible.
    InfinityIs100,

    // Several datasets.
    /// Did not clear the knapsack's row between datasets.
    RowNotCleared,
    /// Did not reset the best total between datasets.
    BestNotReset,
    /// Appended each dataset's courses to those of the earlier ones.
    CoursesNotCleared,
    /// Stamped the memo with the dataset's number in a byte; at zero, blank cells look solved.
    StampWrapsAt256,
    /// Kept the dataset's number in a byte.
    NumberWrapsAt256,
    /// Kept the answers in an array of 100.
    RoomFor100Datasets,
    /// Kept the answers in an array of 1000.
    RoomFor1000Datasets,

    // Greedy rules and prunings.
    /// Gave every course the same hours.
    GreedyEvenSplit,
    /// Kept buying the cheapest step to the next grade.
    GreedyCheapestStep,
    /// Kept buying the jump with the most points per hour.
    GreedyBestRate,
    /// Kept buying the jump with the most points.
    GreedyBiggestGain,
    /// Tried only the three best grades within reach in each course.
    OnlyThreeBestGrades,
    /// Skipped the grades that give fewer points per hour than a better grade within reach.
    PoorRatesSkipped,
    /// Kept the courses in a set, which merges equal ones.
    EqualCoursesMerged,
}
