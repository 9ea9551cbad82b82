//! What a contestant can get wrong in Robbery Plan.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mistake {
    /// Made no mistake.
    Flawless,

    // Floating point and rounding.
    /// Rounded the share up.
    ShareRoundedUp,
    /// Rounded the share to the nearest dollar.
    ShareRoundedToNearest,
    /// Divided by multiplying with `1.0 / (p + 1)` and truncating.
    ShareByReciprocal,
    /// Multiplied residues in a `double` and reduced them with `fmod`.
    ProductsInDouble,
    /// Built Pascal's triangle in `double`s.
    BinomialsInDouble,
    /// Read the coefficients into `float`s.
    CoefficientsInFloat,
    /// Kept the knapsack's totals in `float`s.
    TotalInFloat,

    // Overflow.
    /// Multiplied residues in an `int`.
    ProductsIn32Bits,
    /// Added the two reduced terms and `C` in an `int`.
    TermsAddedIn32Bits,
    /// Computed `A * f * f` in a `long long` before reducing it.
    CubeIn64Bits,
    /// Added up all of a binomial sum's products in a `long long`, and reduced once.
    SumReducedOnce,
    /// Computed `f[1, d]` unreduced in an `unsigned long long`.
    LootIn64Bits,
    /// Computed `f[1, d]` unreduced in an `unsigned __int128`.
    LootIn128Bits,
    /// Built Pascal's triangle unreduced in 32 bits.
    BinomialsIn32Bits,
    /// Built Pascal's triangle unreduced in 64 bits.
    BinomialsIn64Bits,
    /// Built Pascal's triangle unreduced in 128 bits.
    BinomialsIn128Bits,
    /// Kept the shares in `unsigned short`s.
    ShareIn16Bits,

    // The modulus.
    /// Reduced the loot mod `M` before dividing it.
    ReducedBeforeDividing,
    /// Reduced everything mod `M * (N + 1)`, whatever the number of people sent.
    OneModulusForAllTeams,
    /// Reduced the coefficients mod `M` on reading them.
    CoefficientsReduced,
    /// Reduced Pascal's triangle mod `M`.
    BinomialsReduced,
    /// Reduced Pascal's triangle mod 1000000007 out of habit.
    BinomialsModPrime,
    /// Got each binomial from the last by dividing a residue.
    BinomialsByDivision,
    /// Reduced the answer mod `M`.
    TotalReduced,

    // Reading and printing.
    /// Read `A B C` as `C B A`.
    CoefficientsReversed,
    /// Kept the total in a `double` and printed it with the default precision of `cout`.
    SixDigitsPrinted,
    /// Printed `Case #x:` before each answer out of habit.
    CaseLabelPrinted,

    // Rules.
    /// Left the consultant out of the split.
    DividedByRobbersOnly,
    /// Sent fewer than `N` people.
    OnePersonLess,
    /// Sent up to `N + 1` people.
    OnePersonMore,
    /// Started the loop over people at 2, where the recurrence starts.
    LoneRobberSkipped,
    /// Spent fewer than `Q` dollars.
    OneDollarLess,
    /// Spent up to `Q + 1` dollars.
    OneDollarMore,
    /// Demanded that exactly `Q` dollars be spent.
    AllDollarsMustBeUsed,
    /// Let the dollars, like the people, be used again at every bank.
    DollarsUsedAgain,
    /// Updated the knapsack with the dollars increasing, so a bank is robbed again.
    BankRobbedAgain,
    /// Left out the choice of skipping a bank.
    EveryBankRobbed,
    /// Wrote `d - 1` for `d - e`.
    StepIgnored,
    /// Started the recurrence with `f[1, 0] = C`.
    LootStartsAtC,
    /// Stopped the binomial sum before its term in `f[1, 1]`.
    LastTermLost,
    /// Used `C(p, j)` for `C(p - 1, j)`.
    BinomialRowOneLate,

    // Tables.
    /// Had rows for 0 to 999 people only.
    ThousandthPersonLost,
    /// Had columns for 0 to 19 dollars only.
    TwentiethDollarLost,
    /// Numbered the banks from 1 in arrays of 50.
    FiftiethBankLost,
    /// Had 19 columns in Pascal's triangle.
    LastBinomialLost,
    /// Numbered the datasets from 1 in arrays of 5.
    FifthDatasetLost,
    /// Marked the banks robbed in a 32-bit mask, so banks 32 apart exclude each other.
    BanksInMaskOf32Bits,
    /// Left 24 bits for the total in a packed cell.
    TotalPackedIn24Bits,

    // Sentinels.
    /// Took a residue of 0 in `f[1, d]` for the end of the table.
    ZeroResidueEndsTable,
    /// Started the best total at -1 and only took robberies that gain something.
    NothingGainedIsMinusOne,

    // Several datasets.
    /// Did not clear the best shares between datasets.
    SharesNotCleared,
    /// Did not clear the knapsack's row between datasets.
    RowNotCleared,
    /// Reduced Pascal's triangle once, with the first dataset's `M`.
    BinomialsReused,

    // Greedy rules and prunings.
    /// Robbed only the best bank.
    GreedyOneBank,
    /// Kept making the robbery with the biggest share.
    GreedyBiggestShare,
    /// Kept making the robbery with the biggest share per dollar.
    GreedyBestRate,
    /// Always sent everyone.
    WholeTeamAlways,
    /// Tried at most 100 people, trusting one of them to come close enough to `M`.
    AtMost100People,
    /// Tried at most `M` people, believing that shares repeat with that period.
    PeriodAssumed,
    /// Left a bank as soon as any of its shares reached `M - 1`.
    StopsAtPerfectShare,
    /// Kept only the `Q` banks with the biggest shares.
    OnlyBestBanksKept,
    /// Kept the banks in a set, which merges equal ones.
    EqualBanksMerged,
}
