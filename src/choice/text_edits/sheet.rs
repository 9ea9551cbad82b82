//! A text of unknown format as lines of tokens, and guesses at what its counts govern.

use std::fmt;
use std::ops::Range;

/// Counts stand on short lines, or at the start of a line.
const LONGEST_HEADER: usize = 5;
const MOST_DIMENSIONS: usize = 48;
const PLACES_FOR_A_BLOCK: usize = 4;

#[derive(Clone)]
pub(super) struct Sheet {
    pub lines: Vec<Vec<String>>,
}

/// A token's line and its place in the line.
pub(super) type Cell = (usize, usize);

/// A number in the text, and items that there are that many of. The validator judges the guess.
#[derive(Clone, Default)]
pub(super) struct Dimension {
    /// `None` for a list that no number announces.
    pub count: Option<Cell>,
    pub items: usize,
    /// The lines of each item.
    pub rows: Vec<Range<usize>>,
    /// Lines that end with one token for each item.
    pub columns: Vec<usize>,
    /// Tokens with one character for each item.
    pub words: Vec<Cell>,
}

impl fmt::Display for Sheet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines.iter().try_for_each(|line| writeln!(f, "{}", line.join(" ")))
    }
}

impl Sheet {
    pub(super) fn of(text: &str) -> Self {
        Self {
            lines: text
                .lines()
                .map(|line| line.split_ascii_whitespace().map(str::to_owned).collect())
                .collect(),
        }
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> {
        self.lines
            .iter()
            .enumerate()
            .flat_map(|(line, tokens)| (0..tokens.len()).map(move |place| (line, place)))
    }

    pub(super) fn number(&self, (line, place): Cell) -> Option<i64> {
        self.lines.get(line)?.get(place)?.parse().ok()
    }

    pub(super) fn set(&mut self, (line, place): Cell, value: impl ToString) {
        self.lines[line][place] = value.to_string();
    }

    pub(super) fn lower_by(&mut self, count: Option<Cell>, amount: usize) {
        if let Some((cell, value)) = count.and_then(|cell| Some((cell, self.number(cell)?))) {
            self.set(cell, value - amount as i64);
        }
    }

    pub(super) fn drop_lines(&mut self, is_dropped: impl Fn(usize) -> bool) {
        let mut number = 0..;
        self.lines.retain(|_| !number.next().is_some_and(&is_dropped));
    }

    /// Removes a run of a dimension's items, and lowers its count.
    pub(super) fn remove(&mut self, dimension: &Dimension, run: Range<usize>) {
        self.lower_by(dimension.count, run.len());
        self.remove_columns(dimension, run.clone());
        if !dimension.rows.is_empty() {
            self.lines.drain(dimension.rows[run.start].start..dimension.rows[run.end - 1].end);
        }
    }

    pub(super) fn remove_columns(&mut self, dimension: &Dimension, run: Range<usize>) {
        for &(line, place) in &dimension.words {
            self.lines[line][place].replace_range(run.clone(), "");
        }
        for &line in &dimension.columns {
            let first = self.lines[line].len() - dimension.items;
            self.lines[line].drain(first + run.start..first + run.end);
        }
    }

    fn width(&self, line: usize) -> Option<usize> {
        self.lines.get(line).map(Vec::len)
    }

    /// The numbers that may be counts. Past the first lines, the rows of a table are left out.
    pub(super) fn counts(&self) -> impl Iterator<Item = (Cell, usize)> {
        let may_count = |&(line, place): &Cell| {
            let width = self.lines[line].len();
            let opens_a_part = line < 2 || self.width(line - 1) != Some(width);
            (opens_a_part && width <= LONGEST_HEADER)
                || (place == 0 && self.number((line, 0)) == Some(width as i64 - 1))
        };
        self.cells()
            .filter(may_count)
            .filter_map(|cell| Some((cell, usize::try_from(self.number(cell)?).ok()?)))
    }

    /// Every reading of the counts that fits the shape of the text.
    pub(super) fn dimensions(&self) -> Vec<Dimension> {
        let mut found = Vec::new();
        for (count, value) in self.counts() {
            if found.len() >= MOST_DIMENSIONS {
                break;
            }
            let across = self.across(count, value);
            let has_across = !across.columns.is_empty() || !across.words.is_empty();
            for rows in self.blocks(count.0, value) {
                found
                    .extend(has_across.then(|| Dimension { rows: rows.clone(), ..across.clone() }));
                found.push(Dimension {
                    count: Some(count),
                    items: value,
                    rows,
                    ..Dimension::default()
                });
            }
            if has_across {
                let nearest = Dimension {
                    columns: across.columns.iter().copied().take(1).collect(),
                    ..across.clone()
                };
                found.extend(
                    (across.columns.len() > 1 && across.columns.len() != value).then_some(nearest),
                );
                found.push(across);
            }
        }
        found.retain(|dimension| dimension.items > 0);
        found
    }

    /// The lines and words after a count that are as long as it says.
    pub(super) fn across(&self, count: Cell, items: usize) -> Dimension {
        let own_line =
            (self.lines[count.0].len() - count.1 - 1 == items && items > 2).then_some(count.0);
        let later = (count.0 + 1..self.lines.len()).filter(|&line| self.width(line) == Some(items));
        let is_word = |&(line, place): &Cell| {
            let token = &self.lines[line][place];
            (line, place) > count
                && token.len() == items
                && token.is_ascii()
                && (self.lines[line].len() == 1 || self.number((line, place)).is_none())
        };
        let columns: Vec<_> = own_line.into_iter().chain(later).collect();
        let words =
            self.cells().filter(is_word).filter(|(line, _)| !columns.contains(line)).collect();
        Dimension { count: Some(count), items, rows: Vec::new(), columns, words }
    }

    /// The ways to find `items` rows after a line: one line each, or sections with a heading each.
    pub(super) fn blocks(&self, heading: usize, items: usize) -> Vec<Vec<Range<usize>>> {
        let (first, end) = (heading + 1, self.lines.len());
        if items == 0 || items > end - first {
            return Vec::new();
        }
        let is_edge =
            |line: usize| line == first || line == end || self.width(line - 1) != self.width(line);
        let mut starts: Vec<_> =
            (first..=end - items).filter(|&line| is_edge(line)).take(PLACES_FOR_A_BLOCK).collect();
        starts.extend(Some(end - items).filter(|last| !starts.contains(last)));
        starts.retain(|&start| {
            let is_even = (start..start + items).all(|line| self.width(line) == self.width(start));
            (is_even && (heading == 0 || is_edge(start + items)))
                || (start == first && start + items == end)
        });
        let mut blocks: Vec<Vec<_>> = starts
            .iter()
            .map(|&start| (start..start + items).map(|line| line..line + 1).collect())
            .collect();

        if heading == 0 && end - first > items {
            let mut cuts: Vec<_> =
                (first..end).filter(|&line| self.width(line) == self.width(first)).collect();
            if cuts.len() != items && (end - first).is_multiple_of(items) {
                cuts = (first..end).step_by((end - first) / items).collect();
            }
            cuts.push(end);
            blocks.extend(
                (cuts.len() == items + 1)
                    .then(|| cuts.windows(2).map(|cut| cut[0]..cut[1]).collect()),
            );
        }
        blocks
    }
}
