//! The textbook solutions, written as a careful contestant would write them.

use std::collections::HashMap;
use std::fmt::Write;
use std::str::SplitAsciiWhitespace;

struct Input<'a>(SplitAsciiWhitespace<'a>);

impl Input<'_> {
    fn number(&mut self) -> usize {
        self.0.next().unwrap().parse().unwrap()
    }
}

pub fn solve(problem: &str, input: &str) -> String {
    let (mut input, mut out) = (Input(input.split_ascii_whitespace()), String::new());
    match problem {
        "fund" => fund(&mut input, &mut out),
        "exams" => (1..=input.number()).for_each(|number| exams(&mut input, number, &mut out)),
        _ => (0..input.number()).for_each(|_| robbery(&mut input, &mut out)),
    }
    out
}

fn cents(text: &str) -> i64 {
    let (whole, decimals) = text.split_once('.').unwrap();
    whole.parse::<i64>().unwrap() * 100 + decimals.parse::<i64>().unwrap()
}

/// For each portfolio and stock, the portfolio after a purchase and after a sale.
type Trades = Vec<[[Option<u16>; 2]; 8]>;

fn trade_tables(limits: &[usize], most: usize) -> Trades {
    let mut portfolios = vec![[0u8; 8]];
    let mut numbers = HashMap::from([(portfolios[0], 0u16)]);
    let mut trades = vec![[[None; 2]; 8]];
    let mut from = 0;
    while let Some(&held) = portfolios.get(from) {
        let has_room = usize::from(held.iter().sum::<u8>()) < most;
        for stock in
            (0..limits.len()).filter(|&stock| has_room && usize::from(held[stock]) < limits[stock])
        {
            let mut more = held;
            more[stock] += 1;
            let to = *numbers.entry(more).or_insert_with(|| {
                portfolios.push(more);
                trades.push([[None; 2]; 8]);
                portfolios.len() as u16 - 1
            });
            trades[from][stock][0] = Some(to);
            trades[usize::from(to)][stock][1] = Some(from as u16);
        }
        from += 1;
    }
    trades
}

/// Integer DP over the portfolios, with precomputed buy and sell tables.
fn fund(input: &mut Input<'_>, out: &mut String) {
    const HOLD: u8 = 16;
    while let Some(cash) = input.0.next().map(cents) {
        let (days, count, most) = (input.number(), input.number(), input.number());
        let (mut names, mut limits, mut lots) = (Vec::new(), Vec::new(), vec![[0; 8]; days]);
        for stock in 0..count {
            names.push(input.0.next().unwrap());
            let size = input.number() as i64;
            limits.push(input.number());
            lots.iter_mut().for_each(|day| day[stock] = size * cents(input.0.next().unwrap()));
        }
        let trades = trade_tables(&limits, most);
        let mut best = vec![-1; trades.len()];
        best[0] = cash;
        let mut moves = vec![vec![HOLD; trades.len()]; days];
        for (lots, moves) in lots.iter().zip(&mut moves) {
            let mut next = best.clone();
            for (&cash, trades) in best.iter().zip(&trades).filter(|(cash, _)| **cash >= 0) {
                for stock in 0..count {
                    for (side, after) in
                        [cash - lots[stock], cash + lots[stock]].into_iter().enumerate()
                    {
                        if let Some(to) =
                            trades[stock][side].map(usize::from).filter(|&to| after > next[to])
                        {
                            (next[to], moves[to]) = (after, (2 * stock + side) as u8);
                        }
                    }
                }
            }
            best = next;
        }

        let (mut held, mut plan) = (0, Vec::new());
        for moves in moves.iter().rev() {
            let (stock, side) = (usize::from(moves[held] / 2), usize::from(moves[held] % 2));
            if moves[held] == HOLD {
                plan.push("HOLD".to_owned());
            } else {
                plan.push(format!("{} {}", ["BUY", "SELL"][side], names[stock]));
                held = trades[held][stock][1 - side].unwrap().into();
            }
        }
        plan.reverse();
        let gap = if out.is_empty() { "" } else { "\n" };
        writeln!(out, "{gap}{}.{:02}\n{}", best[0] / 100, best[0] % 100, plan.join("\n")).unwrap();
    }
}

/// The grouped knapsack, in place.
fn exams(input: &mut Input<'_>, number: usize, out: &mut String) {
    const POINTS: [usize; 10] = [40, 37, 33, 30, 27, 23, 20, 17, 13, 10];
    let (count, hours) = (input.number(), input.number());
    let mut best = [0; 101];
    for _ in 0..count {
        let course = [(); 10].map(|()| input.number());
        for within in (0..=hours).rev() {
            let options = course.iter().zip(POINTS).filter(|(needed, _)| **needed <= within);
            best[within] = options
                .map(|(needed, points)| best[within - needed] + points)
                .fold(best[within], usize::max);
        }
    }
    let mean = (20 * best[hours] + count) / (2 * count);
    writeln!(out, "Data Set {number}:\n{}.{:02}\n", mean / 100, mean % 100).unwrap();
}

/// The binomial form, with a `%` after each product.
fn robbery(input: &mut Input<'_>, out: &mut String) {
    let (people, funds, count, share_modulus) =
        (input.number(), input.number(), input.number(), input.number());
    let banks: Vec<_> = (0..count).map(|_| [(); 4].map(|()| input.number())).collect();
    let mut offers = vec![[0; 21]; count];
    for team in 1..=people {
        let modulus = share_modulus * (team + 1);
        let binomials = binomials(team - 1, funds, modulus);
        for (&[e, a, b, c], offers) in banks.iter().zip(&mut offers) {
            let mut alone = [0; 21];
            for dollars in 1..=funds {
                let last = alone[dollars - 1];
                alone[dollars] =
                    (a * last % modulus * last % modulus + b * last % modulus + c) % modulus;
                let terms = (1..=dollars).rev().step_by(e).zip(binomials);
                let loot =
                    terms.map(|(spent, binomial)| binomial * alone[spent] % modulus).sum::<usize>()
                        % modulus;
                offers[dollars] = offers[dollars].max(loot / (team + 1));
            }
        }
    }
    let mut best = [0; 21];
    for offers in offers {
        for within in (1..=funds).rev() {
            best[within] = (0..=within)
                .map(|dollars| best[within - dollars] + offers[dollars])
                .fold(0, usize::max);
        }
    }
    writeln!(out, "{}", best[funds]).unwrap();
}

/// `C(row, j)` as a product of factors, from which each new divisor is cancelled.
fn binomials(row: usize, count: usize, modulus: usize) -> [usize; 20] {
    let (mut binomials, mut factors) = ([0; 20], Vec::new());
    binomials[0] = 1;
    for (j, binomial) in binomials.iter_mut().enumerate().take(count.min(row + 1)).skip(1) {
        factors.push(row + 1 - j);
        let mut divisor = j;
        for factor in &mut factors {
            let (mut common, mut rest) = (*factor, divisor);
            while rest > 0 {
                (common, rest) = (rest, common % rest);
            }
            (*factor, divisor) = (*factor / common, divisor / common);
        }
        *binomial = factors.iter().fold(1, |product, factor| product * factor % modulus);
    }
    binomials
}
