//! A line for each fault, and a row of a Markdown table for each engine.

use crate::engines::{Engine, Hit};
use crate::programs::Planted;
use crate::{full_name, tokens};

pub const HEADER: &str = "\
| Engine | Found | Median time | Slowest | Median cases | Size as found | Shrunk | Worst | Over 1.25 |
|---|---|---|---|---|---|---|---|---|
";

/// How one engine fared with one fault.
pub struct Record<'a> {
    pub fault: &'a Planted,
    /// Whether every seed found it. `hits` ends before the first seed that did not.
    pub found: bool,
    pub hits: Vec<Hit>,
    pub shrunk: Vec<String>,
}

impl Record<'_> {
    pub fn line(&self, shows_input: bool) -> String {
        let name = full_name(self.fault);
        if !self.found {
            return format!("{name:44} MISSED by seed {}", self.hits.len() + 1);
        }
        let times = || self.hits.iter().map(|hit| hit.time);
        let largest = self.shrunk.iter().max_by_key(|input| tokens(input));
        let shown = largest.iter().filter(|_| shows_input).flat_map(|input| input.lines().take(30));
        format!(
            "{name:44} median {:>9.1?} slowest {:>9.1?} cases {:>6} tokens {:>5} witness {:>5}{}",
            median(times()),
            times().max().unwrap_or_default(),
            median(self.hits.iter().map(|hit| hit.cases)),
            largest.map_or("-".to_owned(), |input| tokens(input).to_string()),
            tokens(&self.fault.witness()),
            shown.flat_map(|line| ["\n", line]).collect::<String>(),
        )
    }

    /// The tokens of each input, as a percentage of the witness's, rounded up.
    fn sizes<'i>(&self, inputs: impl Iterator<Item = &'i String>) -> Vec<usize> {
        let witness = tokens(&self.fault.witness());
        inputs.map(|input| (tokens(input) * 100).div_ceil(witness)).collect()
    }
}

pub fn row(engine: Engine, records: &[Record<'_>]) -> String {
    let found = || records.iter().filter(|record| record.found);
    let hits = || found().flat_map(|record| &record.hits);
    let as_found =
        found().flat_map(|record| record.sizes(record.hits.iter().map(|hit| &hit.input)));
    let shrunk: Vec<_> = found().flat_map(|record| record.sizes(record.shrunk.iter())).collect();
    let ratio = |percent: usize| format!("{}.{:02}", percent / 100, percent % 100);
    format!(
        "| {} | {} of {} | {:.1?} | {:.2?} | {} | {} | {} | {} | {} of {} |\n",
        engine.name(),
        found().count(),
        records.len(),
        median(hits().map(|hit| hit.time)),
        hits().map(|hit| hit.time).max().unwrap_or_default(),
        median(hits().map(|hit| hit.cases)),
        ratio(median(as_found)),
        ratio(median(shrunk.iter().copied())),
        ratio(shrunk.iter().copied().max().unwrap_or(0)),
        shrunk.iter().filter(|&&percent| percent > 125).count(),
        shrunk.len(),
    )
}

fn median<T: Ord + Default>(values: impl Iterator<Item = T>) -> T {
    let mut values: Vec<_> = values.collect();
    values.sort();
    let middle = values.len() / 2;
    values.into_iter().nth(middle).unwrap_or_default()
}
