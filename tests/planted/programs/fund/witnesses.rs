//! For each mistake, a valid input with few tokens on which it shows.

use super::super::Build;
use super::Mistake::{self, *};

pub const SHORT: &[(Mistake, &str)] = &[
    (MoneyInDouble, "0.84 2 1 1\nA 3 1\n0.28 0.29\n"),
    (EpsilonTooFine, "20657369.88 2 1 1\nA 58868 1\n350.91 884.59\n"),
    (EpsilonOfOneCent, "0.99 2 1 1\nA 1 1\n1 2\n"),
    (MoneyInFloat, "999999.99 1 1 1\nA 1 1\n1\n"),
    (CentsTruncated, "0.29 1 1 1\nA 1 1\n1\n"),
    (AmountsReadAsFloat, "999999.99 1 1 1\nA 1 1\n1\n"),
    (CentsIn32Bits, "21474836.48 1 1 1\nA 1 1\n1\n"),
    (LotCostIn32Bits, "100000000 2 1 1\nA 1000000 1\n21 22\n"),
    (LotCostUnsigned, "100000000 2 1 1\nA 1000000 1\n42 43\n"),
    (CashPackedIn36Bits, "1000000 2 1 1\nA 1000000 1\n1 700\n"),
    (PriceIn16Bits, "1 2 1 1\nA 1 1\n1 655.36\n"),
    (LotSizeIn16Bits, "65536 2 1 1\nA 65536 1\n1 2\n"),
    (OneDecimalReadAsCents, "1.5 1 1 1\nA 1 1\n1\n"),
    (NoDecimalsReadAsCents, "1 1 1 1\nA 1 1\n1\n"),
    (CentsNotPadded, "1.05 1 1 1\nA 1 1\n1\n"),
    (OneDecimalPrinted, "1.01 1 1 1\nA 1 1\n1\n"),
    (SixDigitsPrinted, "10000.01 1 1 1\nA 1 1\n1\n"),
    (NameCutToFourLetters, "1 2 1 1\nABCDE 1 1\n1 2\n"),
    (NameMatchedByPrefix, "1 2 2 1\nAB 1 1\n1 1\nA 1 1\n1 2\n"),
    (NameLosesLeadingA, "1 2 1 1\nAB 1 1\n1 2\n"),
    (NamesSorted, "1 2 2 1\nB 1 1\n1 2\nA 1 1\n1 1\n"),
    (StockNamedHold, "1 2 1 1\nHOLD 1 1\n1 2\n"),
    (StockNamedBuy, "1 2 1 1\nBUY 1 1\n1 2\n"),
    (StockNamedSell, "1 2 1 1\nSELL 1 1\n1 2\n"),
    (ExactCashRefused, "1 2 1 3\nA 1 3\n1 2\n"),
    (CashNotChecked, "1 2 1 3\nA 1 3\n2 3\n"),
    (TotalCapAlwaysEight, "4 4 2 1\nA 1 1\n1 1 4 3\nB 1 1\n2 3 3 4\n"),
    (TotalCapOneMore, "4 4 2 1\nA 1 1\n1 1 4 3\nB 1 1\n2 3 3 4\n"),
    (TotalCapOneLess, "25 2 1 1\nA 1 1\n3 4\n"),
    (StockCapIgnored, "32 4 1 3\nA 1 1\n2 1 4 3\n"),
    (StockCapOneMore, "32 4 1 3\nA 1 1\n2 1 4 3\n"),
    (SharesKeptAtEnd, "3 3 1 2\nA 1 2\n1 1 2\n"),
    (NoHoldWithShares, "12 3 1 1\nA 1 1\n1 2 3\n"),
    (SeveralTradesPerDay, "28 3 1 3\nA 1 3\n2 3 3\n"),
    (EighthLotLost, "8 16 1 8\nA 1 8\n1 1 1 1 1 1 1 1 2 2 2 2 2 2 2 2\n"),
    (ThreeBitsPerStock, "8 9 2 8\nA 1 8\n1 1 1 1 1 1 1 1 1\nB 1 1\n9 9 9 9 9 9 9 9 9\n"),
    (RadixOneShort, "3 2 2 1\nA 1 1\n3 3\nB 1 1\n4 4\n"),
    (MinusInfinityTooSmall, "1 1 1 1\nA 1000000 1\n11\n"),
    (MinusInfinityIsOneBillion, "1 2 1 2\nA 1000000 2\n501 501\n"),
    (FirstStockLooksLikeHold, "13 2 1 2\nA 1 2\n1 2\n"),
    (OnlyFirstDataset, "1 1 1 1\nA 1 1\n4\n1 1 1 2\nB 1 2\n2\n"),
    (BestNotReset, "4 1 1 3\nA 1 3\n4\n2 1 1 3\nB 1 1\n2\n"),
    (NamesNotCleared, "4 1 1 1\nA 1 1\n4\n1 2 1 1\nB 1 1\n1 3\n"),
    (PortfoliosReused, "4 1 1 2\nA 1 1\n3\n12 4 1 2\nB 1 2\n1 2 4 4\n"),
    (GreedySingleTrade, "2 4 1 1\nA 1 1\n2 3 1 2\n"),
    (GreedyOneLotAtOnce, "3 4 1 3\nA 1 3\n1 1 2 3\n"),
    (BuysOnlyBeforeRise, "3 4 1 3\nA 1 3\n1 1 2 3\n"),
    (SellsOnlyAtPeak, "3 4 1 3\nA 1 3\n1 1 2 3\n"),
    (OneStockAtOnce, "4 4 2 3\nA 1 3\n1 3 3 4\nB 1 3\n3 1 2 4\n"),
    (DearStocksDropped, "2 4 2 1\nA 1 1\n3 4 3 4\nB 1 1\n1 4 4 4\n"),
    (FallingStocksDropped, "2 3 1 3\nA 1 3\n2 3 1\n"),
    (OnlyBestStocksKept, "1 2 2 1\nA 1 1\n2 4\nB 1 1\n1 3\n"),
    (RichestPerLotCount, "25 2 2 3\nA 1 3\n1 2\nB 1 3\n1 1\n"),
    (PlanReversed, "13 2 1 2\nA 1 2\n1 2\n"),
    (TrailingHoldsOmitted, "1 1 1 1\nA 1 1\n1\n"),
    (MoveNotUpdated, "13 2 1 2\nA 1 2\n1 2\n"),
    (HoldNotRecorded, "12 3 1 1\nA 1 1\n1 2 3\n"),
];

pub const LONG: &[(Mistake, Build)] = &[
    (HundredthDayLost, || one_gainer(1, 1, &[vec![1; 99], vec![2]].concat())),
    (EighthStockLost, || dataset(1, 1, &[vec![vec![1, 1]; 7], vec![vec![1, 2]]].concat())),
    (RoomFor10000Portfolios, || one_gainer(8, 8, &[1, 1, 1, 2, 2, 2])),
    (LastPortfolioLost, || one_gainer(8, 8, &[[1; 8], [2; 8]].concat())),
    (BackPointerIn8Bits, || one_gainer(5, 8, &[1, 2])),
    (BeamOf100, || dataset(99, 7, &[99, 7, 7].map(|last| vec![1, 2, 3, 4, 5, 6, 7, last]))),
    (StampWrapsAt256, || idle_datasets(256)),
    (RoomFor100Datasets, || idle_datasets(101)),
    (RoomFor1000Datasets, || idle_datasets(1001)),
];

/// A dataset with lots of one share, in which `cap` limits each stock and all of them together.
fn dataset(cash: u32, cap: u32, stocks: &[Vec<u32>]) -> String {
    let mut text = format!("{cash} {} {} {cap}\n", stocks[0].len(), stocks.len());
    for (index, prices) in stocks.iter().enumerate() {
        let prices: Vec<String> = prices.iter().map(u32::to_string).collect();
        text += &format!("{} 1 {cap}\n{}\n", name(index), prices.join(" "));
    }
    text
}

/// A dataset in which the first stock has these prices and the others are too dear to buy.
fn one_gainer(stocks: usize, cap: u32, prices: &[u32]) -> String {
    let mut all = vec![vec![999; prices.len()]; stocks];
    all[0] = prices.to_vec();
    dataset(cap, cap, &all)
}

/// Datasets of one day and one stock, no two with the same name.
fn idle_datasets(count: usize) -> String {
    (0..count).map(|index| format!("1 1 1 1\n{} 1 1\n2\n", name(index))).collect()
}

/// A, B, ..., Z, AA, AB and so on.
fn name(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{}{letter}", name(index / 26 - 1)) }
}
