//! Format: `t`, then t cases, each after a blank line. A case is one or more lines `name amount`: 1
//! to 10 lower-case letters, and a non-zero amount from -999.99 to 999.99 with two decimals.
//! Question: for each case, every name's total in cents, in alphabetical order.
//! Fault: the sign is taken from the parsed whole part, so that -0.25 is read as 0.25.

use std::collections::BTreeMap;

use super::common::{Random, Reader, integer, line_of, put, require, word};

/// No valid input has fewer tokens than one case of one line.
pub const WITNESS: &str = "1\n\na -0.01\n";

pub fn draw(random: &mut Random, tokens: usize) -> String {
    let sizes = random.case_sizes(tokens.div_ceil(2), 2 * tokens.isqrt());
    let mut text = line_of([sizes.len()]);
    for size in sizes {
        let names: Vec<_> = (0..=size / 10).map(|_| random.word(3..=10, 26)).collect();
        text.push('\n');
        for cents in random.row(size, 1..=99_999) {
            let (name, sign) = (&names[random.below(names.len())], ["", "-"][random.below(2)]);
            text += &format!("{name} {sign}{}.{:02}\n", cents / 100, cents % 100);
        }
    }
    text
}

fn cents(amount: &str, is_faulty: bool) -> Option<i64> {
    let (whole, decimals) = amount.strip_prefix('-').unwrap_or(amount).split_once('.')?;
    require(decimals.len() == 2 && decimals.bytes().all(|digit| digit.is_ascii_digit()))?;
    let whole = integer(whole, &(0..=999))?;
    let size = 100 * whole + decimals.parse::<i64>().ok()?;
    let is_negative = amount.starts_with('-') && !(is_faulty && whole == 0);
    (size > 0).then_some(if is_negative { -size } else { size })
}

pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
    let mut reader = Reader::new(input);
    let cases = reader.count()?;
    require(reader.line()?.is_empty())?;
    let mut output = String::new();
    for case in 1..=cases {
        let mut totals: BTreeMap<&str, i64> = BTreeMap::new();
        while case < cases || !reader.is_at_end() {
            let line = reader.line()?;
            if line.is_empty() && case < cases {
                break;
            }
            let (name, amount) = line.split_once(' ')?;
            *totals.entry(word(name, 1..=10)?).or_default() += cents(amount, is_faulty)?;
        }
        require(!totals.is_empty())?;
        put(&mut output, totals.iter().map(|(name, total)| format!("{name}={total}")));
    }
    Some(output)
}
