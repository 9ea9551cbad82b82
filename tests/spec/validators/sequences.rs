//! Statements about rows and tables of numbers.

use std::collections::BTreeSet;

use super::scanner::{Scanner, require};

/// `N Q`, a line p_2 ... p_N, a line a_1 ... a_N, then Q lines `1 v x`, `2 v` or `3 l r`.
/// 1 <= N, Q <= 100000, 1 <= p_i < i, |a_i| <= 10^9, 1 <= v <= N, 0 <= x <= 10^9,
/// 1 <= l <= r <= N. At least one query starts with 2.
pub fn subtree_queries(input: &mut Scanner) -> Option<()> {
    let n = input.size(1..=100_000)?;
    let queries = input.size(1..=100_000)?;
    input.end_line()?;
    for i in 2..=n {
        input.size(1..=i - 1)?;
    }
    input.end_line()?;
    for _ in 0..n {
        input.int(-1_000_000_000..=1_000_000_000)?;
    }
    input.end_line()?;
    let mut has_second_kind = false;
    for _ in 0..queries {
        let kind = input.int(1..=3)?;
        let first = input.size(1..=n)?;
        if kind == 1 {
            input.int(0..=1_000_000_000)?;
        } else if kind == 3 {
            input.size(first..=n)?;
        }
        input.end_line()?;
        has_second_kind |= kind == 2;
    }
    require(has_second_kind)
}

/// `T`, then T cases: `N K` and a line with a permutation of 1..N. 1 <= T <= 10000,
/// 1 <= K <= N <= 200000, and the sum of N is at most 200000.
pub fn permutation_cases(input: &mut Scanner) -> Option<()> {
    let cases = input.size(1..=10_000)?;
    input.end_line()?;
    let mut remaining = 200_000;
    for _ in 0..cases {
        let n = input.size(1..=remaining)?;
        remaining -= n;
        input.size(1..=n)?;
        input.end_line()?;
        let mut seen = BTreeSet::new();
        for _ in 0..n {
            require(seen.insert(input.size(1..=n)?))?;
        }
        input.end_line()?;
    }
    Some(())
}

/// `N M`, then N lines `K B_1 ... B_K`. 1 <= N, M <= 1000, 0 <= K <= M, each line's B are strictly
/// increasing and from 1 to M, and the sum of K is at most 5000.
pub fn shopping_lists(input: &mut Scanner) -> Option<()> {
    let n = input.size(1..=1000)?;
    let m = input.size(1..=1000)?;
    input.end_line()?;
    let mut total = 0;
    for _ in 0..n {
        let k = input.size(0..=m)?;
        total += k;
        let mut previous = 0;
        for _ in 0..k {
            previous = input.size(previous + 1..=m)?;
        }
        input.end_line()?;
    }
    require(total <= 5000)
}

/// One or more datasets, then `0 0`. A dataset is `n r` and n lines `x y`. 1 <= n <= 50, r is an
/// integer from 1 to 1000, x and y are decimals from -100 to 100 with at most 2 digits after the
/// point. No point occurs twice in a dataset, by value.
pub fn circles(input: &mut Scanner) -> Option<()> {
    let mut n = input.size(1..=50)?;
    while n != 0 {
        input.int(1..=1000)?;
        input.end_line()?;
        let mut points = BTreeSet::new();
        for _ in 0..n {
            let x = input.hundredths(-10_000..=10_000)?;
            let y = input.hundredths(-10_000..=10_000)?;
            input.end_line()?;
            require(points.insert((x, y)))?;
        }
        n = input.size(0..=50)?;
    }
    input.int(0..=0)?;
    input.end_line()
}

/// `N`, a line x_1 ... x_2N, then `D`. 1 <= N <= 50000, |x_i| <= 10^18, all x are different and
/// the largest is at least 1. D is even and 0 <= D <= 10^6.
pub fn pairing(input: &mut Scanner) -> Option<()> {
    const LIMIT: i64 = 10_i64.pow(18);
    let n = input.size(1..=50_000)?;
    input.end_line()?;
    let mut values = BTreeSet::new();
    for _ in 0..2 * n {
        require(values.insert(input.int(-LIMIT..=LIMIT)?))?;
    }
    input.end_line()?;
    require(*values.last()? >= 1)?;
    require(input.int(0..=1_000_000)? % 2 == 0)?;
    input.end_line()
}

/// One or more datasets until the end of the file: `R C coin` and R lines of C integers t.
/// 1 <= R, C <= 30, coin is 1, 5 or 10, 0 <= t <= 1000, each line is non-increasing, and the first
/// t of a dataset is at least coin.
pub fn price_tables(input: &mut Scanner) -> Option<()> {
    loop {
        let rows = input.size(1..=30)?;
        let columns = input.size(1..=30)?;
        let coin = input.int(1..=10).filter(|coin| [1, 5, 10].contains(coin))?;
        input.end_line()?;
        for row in 0..rows {
            let least = if row == 0 { coin } else { 0 };
            let mut previous = input.int(least..=1000)?;
            for _ in 1..columns {
                previous = input.int(0..=previous)?;
            }
            input.end_line()?;
        }
        if input.at_end() {
            return Some(());
        }
    }
}
