//! The numbers and words in the source files of a command. Programs often branch on them.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::Path;

use crate::cli::console;
use crate::process::startup::is_source;
use crate::spec::generate::Literals;

const LONGEST_SOURCE: u64 = 1 << 20;
const LONGEST_WORD: usize = 24;
const MAX_LITERALS: usize = 256;

pub(super) fn literals<'w>(words: impl Iterator<Item = &'w OsString>) -> Literals {
    let sources = words.map(Path::new).filter(|path| is_source(path) && path.is_file());
    let texts =
        Vec::from_iter(sources.filter_map(|path| console::read(path, LONGEST_SOURCE, "").ok()));
    let numbers = BTreeSet::from_iter(
        texts.iter().flat_map(|text| numbers_in(&String::from_utf8_lossy(text))),
    );
    let words =
        BTreeSet::from_iter(texts.iter().flat_map(|text| words_in(&String::from_utf8_lossy(text))));
    Literals {
        // The smallest numbers are tried anyway.
        numbers: numbers.into_iter().filter(|&number| number > 2).take(MAX_LITERALS).collect(),
        words: words.into_iter().take(MAX_LITERALS).collect(),
    }
}

/// The words between quotes. Single letters are tried anyway.
fn words_in(text: &str) -> Vec<String> {
    let quoted =
        text.lines().flat_map(|line| ['"', '\''].map(|quote| line.split(quote).skip(1).step_by(2)));
    let words = quoted.flatten().flat_map(str::split_whitespace);
    words.filter(|word| (2..=LONGEST_WORD).contains(&word.len())).map(str::to_owned).collect()
}

fn numbers_in(text: &str) -> Vec<i128> {
    let text = text
        .replace(" ** ", "**")
        .replace(" << ", "<<")
        .replace("10**", "1e")
        .replace("1<<", "1p")
        .replace("2**", "1p");
    let number = |word: &str| {
        let word = word.replace(['_', '\''], "");
        let word = word.trim_end_matches(['l', 'L', 'u', 'U']);
        let (digits, power) = word.split_at(word.find(['e', 'p']).unwrap_or(word.len()));
        let base: u64 = if power.starts_with('p') { 2 } else { 10 };
        let factor =
            power.get(1..).map_or(Some(1), |exponent| base.checked_pow(exponent.parse().ok()?))?;
        Some(digits.parse::<u64>().ok()?.checked_mul(factor)?.into())
    };
    text.split(|it: char| !(it.is_alphanumeric() || "_'".contains(it))).filter_map(number).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn words_are_found_between_either_quotes() {
        let found = super::words_in("if s in ('and', 'a') or t == \"so be\": ends\nx = 'er'");
        assert_eq!(found, ["so", "be", "and", "er"]);
    }

    #[test]
    fn numbers_are_found_as_programs_write_them_and_not_in_names() {
        let found = super::numbers_in(
            "int a2[200'005]; x = 1e9 + 7LL; if n > 10**6 or y == 1<<20: z(1_000, e5)",
        );
        assert_eq!(found, [200_005, 1_000_000_000, 7, 1_000_000, 1 << 20, 1_000]);
    }
}
