//! What a contestant can get wrong in Fund Management.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mistake {
    /// Made no mistake.
    Flawless,

    // Floating point.
    /// Kept dollars in a `double` and compared them exactly.
    MoneyInDouble,
    /// Kept dollars in a `double` with a tolerance of 1e-9, too fine for large amounts.
    EpsilonTooFine,
    /// Kept dollars in a `double` with a tolerance of a whole cent.
    EpsilonOfOneCent,
    /// Kept dollars in a `float`.
    MoneyInFloat,
    /// Turned amounts into cents with `(long long)(x * 100)`.
    CentsTruncated,
    /// Read amounts with `%f` before rounding them to cents.
    AmountsReadAsFloat,

    // Overflow.
    /// Kept all cents in an `int`.
    CentsIn32Bits,
    /// Multiplied the price by the lot size in an `int`, then widened the product.
    LotCostIn32Bits,
    /// Kept the cost of a lot in an `unsigned`.
    LotCostUnsigned,
    /// Packed cash and back pointer into one 64-bit word, with 36 bits for the cash.
    CashPackedIn36Bits,
    /// Kept prices, in cents, in an `unsigned short`.
    PriceIn16Bits,
    /// Kept the lot size in an `unsigned short`.
    LotSizeIn16Bits,

    // Reading and printing.
    /// Read `98.9` as 98 dollars and 9 cents.
    OneDecimalReadAsCents,
    /// Took an amount with no dot for a number of cents.
    NoDecimalsReadAsCents,
    /// Printed the cents with `%d` instead of `%02d`.
    CentsNotPadded,
    /// Printed the cash with `%.1f`.
    OneDecimalPrinted,
    /// Printed the cash with the default precision of `cout`.
    SixDigitsPrinted,
    /// Left room for four letters of a name.
    NameCutToFourLetters,
    /// Looked names up with `strncmp`, so a name matches an earlier one that starts with it.
    NameMatchedByPrefix,
    /// Packed names in base 26 with A as zero, which loses leading As.
    NameLosesLeadingA,
    /// Took the names from a sorted map but numbered the stocks in input order.
    NamesSorted,
    /// Recorded the name traded on each day, with `HOLD` standing for none.
    StockNamedHold,
    /// Told purchases from sales by searching the recorded line for `BUY`.
    StockNamedBuy,
    /// Told sales from purchases by searching the recorded line for `SELL`.
    StockNamedSell,

    // Rules.
    /// Demanded more cash than the lot costs.
    ExactCashRefused,
    /// Never checked that a purchase can be paid for.
    CashNotChecked,
    /// Limited all lots together to 8, the greatest `k`, instead of `k`.
    TotalCapAlwaysEight,
    /// Allowed a purchase while holding `k` lots.
    TotalCapOneMore,
    /// Kept the number of lots below `k`.
    TotalCapOneLess,
    /// Forgot the limit on each stock.
    StockCapIgnored,
    /// Allowed a purchase while holding `k_i` lots of the stock.
    StockCapOneMore,
    /// Valued the shares left after the last day instead of demanding their sale.
    SharesKeptAtEnd,
    /// Let the fund hold only while it has no shares.
    NoHoldWithShares,
    /// Updated one row in place, which allows several trades in a day.
    SeveralTradesPerDay,

    // Tables.
    /// Had rows for days 0 to 99 only.
    HundredthDayLost,
    /// Numbered the stocks from 1 in arrays of 8.
    EighthStockLost,
    /// Had room for 0 to 7 lots in all.
    EighthLotLost,
    /// Packed portfolios with three bits a stock, so eight lots alias one of the next stock.
    ThreeBitsPerStock,
    /// Packed portfolios in base `k` instead of `k + 1`.
    RadixOneShort,
    /// Guessed that there are at most 10000 portfolios.
    RoomFor10000Portfolios,
    /// Counted the 12870 portfolios without the empty one.
    LastPortfolioLost,

    // Sentinels.
    /// Marked unreachable cells with `-0x3f3f3f3f` cents and let them sell.
    MinusInfinityTooSmall,
    /// Marked unreachable cells with minus the greatest optimum and let them sell.
    MinusInfinityIsOneBillion,
    /// Recorded trades as `+i` and `-i` from zero, so the first stock's look like holding.
    FirstStockLooksLikeHold,

    // Several datasets.
    /// Solved one dataset and stopped.
    OnlyFirstDataset,
    /// Did not reset the best cash between datasets.
    BestNotReset,
    /// Appended each dataset's names to those of the earlier ones.
    NamesNotCleared,
    /// Rebuilt the portfolios only when `n` or `k` changed, forgetting the `k_i`.
    PortfoliosReused,
    /// Stamped cells with the dataset's number in a byte; at zero, blank cells look reached.
    StampWrapsAt256,
    /// Read the whole file into an array of 100 datasets.
    RoomFor100Datasets,
    /// Read the whole file into an array of 1000 datasets.
    RoomFor1000Datasets,

    // Greedy rules and prunings.
    /// Made only the most profitable round trip.
    GreedySingleTrade,
    /// Chained round trips optimally, but held one lot at a time.
    GreedyOneLotAtOnce,
    /// Bought only when the price rises the next day.
    BuysOnlyBeforeRise,
    /// Never sold when the price rises the next day.
    SellsOnlyAtPeak,
    /// Never held two different stocks.
    OneStockAtOnce,
    /// Dropped the stocks that the starting cash can never buy.
    DearStocksDropped,
    /// Dropped the stocks that end no higher than they start.
    FallingStocksDropped,
    /// Kept only the `k` stocks with the best round trip.
    OnlyBestStocksKept,
    /// Kept, for each number of lots, only the portfolio with the most cash.
    RichestPerLotCount,
    /// Kept each day only the empty portfolio and the 100 worth most at that day's prices.
    BeamOf100,

    // The right cash with a wrong plan.
    /// Printed the plan as it was traced, last day first.
    PlanReversed,
    /// Stopped printing after the last sale.
    TrailingHoldsOmitted,
    /// Recorded the move that first reached a cell, and not the ones that improved it.
    MoveNotUpdated,
    /// Recorded no move when holding improved a cell.
    HoldNotRecorded,
    /// Kept the previous portfolio's number in a byte.
    BackPointerIn8Bits,
}
