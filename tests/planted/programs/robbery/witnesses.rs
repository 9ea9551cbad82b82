//! For each mistake, a valid input with few tokens on which it shows.

use super::super::Build;
use super::Mistake::{self, *};

pub const SHORT: &[(Mistake, &str)] = &[
    (ShareRoundedUp, "1\n2 2 1 3\n2 1 2 3\n"),
    (ShareRoundedToNearest, "1\n2 2 1 3\n2 1 2 3\n"),
    (ShareByReciprocal, "1\n48 3 1 1000\n1 3 26 6\n"),
    (ProductsInDouble, "1\n1000 20 1 999989\n1 766631846 598723952 532755803\n"),
    (BinomialsInDouble, "1\n1000 20 1 999989\n1 766631846 598723952 532755803\n"),
    (CoefficientsInFloat, "1\n1 1 1 10\n1 1 1 16777219\n"),
    (ProductsIn32Bits, "1\n1 3 1 15493\n2 932110459 983141833 750461501\n"),
    (TermsAddedIn32Bits, "1\n1000 20 1 999967\n1 737686276 391370023 981268191\n"),
    (CubeIn64Bits, "1\n1 4 1 885431\n4 77006916 711671847 604702819\n"),
    // With `A = 1` and `B + C = M * (N + 1)`, every `f[1, d]` leaves the large residue `C`.
    (SumReducedOnce, "1\n999 20 1 999993\n1 1 299839 999693161\n"),
    (LootIn64Bits, "1\n3 5 1 9\n5 6 3 8\n"),
    (LootIn128Bits, "1\n2 20 1 28\n15 6 1 8\n"),
    (BinomialsIn32Bits, "1\n1000 20 1 999989\n1 766631846 598723952 532755803\n"),
    (BinomialsIn64Bits, "1\n1000 20 1 999973\n1 910158982 570226185 543203051\n"),
    (BinomialsIn128Bits, "1\n1000 20 1 999946\n1 57115725 50809302 262128262\n"),
    (ShareIn16Bits, "1\n1 1 1 65537\n1 1 1 131072\n"),
    (ReducedBeforeDividing, "1\n2 2 1 3\n2 1 2 3\n"),
    (OneModulusForAllTeams, "1\n2 2 1 3\n2 1 4 2\n"),
    (CoefficientsReduced, "1\n2 2 1 3\n2 1 2 3\n"),
    (BinomialsReduced, "1\n4 2 1 3\n1 2 4 3\n"),
    (BinomialsModPrime, "1\n1000 20 1 999989\n1 766631846 598723952 532755803\n"),
    (BinomialsByDivision, "1\n25 7 1 59\n1 5 5 4\n"),
    (TotalReduced, "1\n2 2 2 3\n2 3 1 4\n2 1 3 3\n"),
    (CoefficientsReversed, "1\n2 2 1 3\n2 1 2 3\n"),
    (SixDigitsPrinted, "1\n1 2 2 1000000\n1 1 1 1999998\n1 1 1 4\n"),
    (CaseLabelPrinted, "1\n2 1 1 3\n1 2 2 2\n"),
    (DividedByRobbersOnly, "1\n2 1 1 3\n1 2 2 2\n"),
    (OnePersonLess, "1\n1 2 1 4\n1 3 1 2\n"),
    (OnePersonMore, "1\n1 2 1 4\n1 3 1 2\n"),
    (LoneRobberSkipped, "1\n2 1 1 3\n1 2 2 2\n"),
    (OneDollarLess, "1\n2 1 1 3\n1 2 2 2\n"),
    (OneDollarMore, "1\n2 1 1 3\n1 2 2 2\n"),
    (AllDollarsMustBeUsed, "1\n2 2 1 3\n2 1 2 3\n"),
    (DollarsUsedAgain, "1\n1 1 2 4\n1 4 2 2\n1 1 2 2\n"),
    (BankRobbedAgain, "1\n2 2 1 3\n2 1 2 3\n"),
    (EveryBankRobbed, "1\n1 1 2 4\n1 4 2 2\n1 1 2 2\n"),
    (StepIgnored, "1\n2 2 1 3\n2 2 3 3\n"),
    (LootStartsAtC, "1\n1 1 1 5\n1 1 3 3\n"),
    (LastTermLost, "1\n2 2 1 2\n1 2 2 1\n"),
    (BinomialRowOneLate, "1\n2 2 1 3\n1 4 3 2\n"),
    (ThousandthPersonLost, "1\n1000 3 1 1000000\n1 1 1 2\n"),
    (TwentiethDollarLost, "1\n1000 20 1 999974\n1 176748130 674477628 326320666\n"),
    (LastBinomialLost, "1\n1000 20 1 999907\n1 774409985 106849935 441536052\n"),
    (ZeroResidueEndsTable, "1\n5 3 1 5\n2 2 7 5\n"),
    (NothingGainedIsMinusOne, "1\n2 1 1 3\n1 2 3 1\n"),
    (SharesNotCleared, "2\n1 1 1 5\n1 3 1 3\n1 1 1 1\n1 4 2 4\n"),
    (RowNotCleared, "2\n1 1 1 5\n1 3 1 3\n1 1 1 1\n1 4 2 4\n"),
    (BinomialsReused, "2\n5 3 1 1\n1 1 2 4\n5 3 1 14\n1 2 3 5\n"),
    (GreedyOneBank, "1\n2 2 2 3\n2 3 1 4\n2 1 3 3\n"),
    (GreedyBiggestShare, "1\n1 2 2 5\n2 4 3 4\n1 4 2 4\n"),
    (GreedyBestRate, "1\n2 2 1 3\n1 4 3 2\n"),
    (WholeTeamAlways, "1\n2 1 1 3\n1 2 2 2\n"),
    (AtMost100People, "1\n1000 20 1 999973\n1 910158982 570226185 543203051\n"),
    (PeriodAssumed, "1\n5 5 1 3\n4 5 8 1\n"),
    (StopsAtPerfectShare, "1\n5 4 2 13\n3 1 5 4\n4 7 2 5\n"),
    (OnlyBestBanksKept, "1\n1 2 3 4\n2 2 2 1\n1 1 1 2\n2 4 1 4\n"),
    (EqualBanksMerged, "1\n1 2 2 3\n1 4 3 2\n1 4 3 2\n"),
];

pub const LONG: &[(Mistake, Build)] = &[
    (TotalInFloat, || lone_robber(17, 1_000_000, &[999_999; 17])),
    (TotalPackedIn24Bits, || lone_robber(17, 1_000_000, &[999_999; 17])),
    (FiftiethBankLost, || lone_robber(1, 2, &[&[0; 49][..], &[1]].concat())),
    (BanksInMaskOf32Bits, || lone_robber(2, 2, &[&[1][..], &[0; 31], &[1]].concat())),
    (FifthDatasetLost, || format!("5\n{}", "1 1 1 1\n1 1 1 1\n".repeat(5))),
];

/// A file with one dataset and one person, in which a dollar gets these shares from the banks.
fn lone_robber(dollars: u32, modulus: u32, shares: &[u32]) -> String {
    let banks: String = shares.iter().map(|share| format!("1 1 1 {}\n", 2 * share + 1)).collect();
    format!("1\n1 {dollars} {} {modulus}\n{banks}", shares.len())
}
