//! Format: `h w q` with sides of at most 2000, h strings of w characters (`.` is open and `#` is a
//! wall), then q lines `r1 c1 r2 c2` that name two open cells, 1-based.
//! Question: for each query, whether steps between open side neighbours lead from one to the other.
//! Fault: cells are numbered row by row and only the number is bounds-checked, so the end of a row
//! touches the start of the next.

use super::common::{MAX_COUNT, Random, Reader, line_of, put, require};

const MAX_SIDE: usize = 2000;

/// The fault needs two rows and a query.
pub const WITNESS: &str = "2 2 1\n#.\n.#\n1 2 2 1\n";

pub fn draw(random: &mut Random, tokens: usize) -> String {
    let side = (tokens / 2).isqrt();
    let [height, width] = [(); 2].map(|()| random.within(side - side / 4..=side + side / 4));
    let queries = tokens.div_ceil(4);
    let mut text = line_of([height, width, queries]);
    let mut open_cells = Vec::new();
    for row in 1..=height {
        for column in 1..=width {
            let is_open = random.below(10) < 7;
            text.push(if is_open { '.' } else { '#' });
            open_cells.extend(is_open.then_some([row, column]));
        }
        text.push('\n');
    }
    for _ in 0..queries {
        let ends = [(); 2].map(|()| open_cells[random.below(open_cells.len())]);
        put(&mut text, ends.as_flattened());
    }
    text
}

/// For each open cell, the first cell of its region.
fn regions(is_open: &[bool], width: usize, is_faulty: bool) -> Vec<Option<u32>> {
    let mut regions = vec![None; is_open.len()];
    let mut pending = Vec::new();
    for first in 0..is_open.len() {
        pending.push(first);
        while let Some(cell) = pending.pop() {
            if is_open.get(cell) != Some(&true) || regions[cell].is_some() {
                continue;
            }
            regions[cell] = Some(first as u32);
            pending.extend([cell.wrapping_sub(width), cell + width]);
            let column = cell % width;
            pending.extend((is_faulty || column > 0).then_some(cell.wrapping_sub(1)));
            pending.extend((is_faulty || column + 1 < width).then_some(cell + 1));
        }
    }
    regions
}

pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
    let mut reader = Reader::new(input);
    let [height, width, queries] = reader.integers([1..=MAX_SIDE, 1..=MAX_SIDE, 1..=MAX_COUNT])?;
    let mut is_open = Vec::new();
    for _ in 0..height {
        let row = reader.line()?;
        require(row.len() == width && row.bytes().all(|cell| matches!(cell, b'.' | b'#')))?;
        is_open.extend(row.bytes().map(|cell| cell == b'.'));
    }
    let regions = regions(&is_open, width, is_faulty);
    let region = |row: usize, column: usize| regions[(row - 1) * width + column - 1];
    let mut output = String::new();
    for _ in 0..queries {
        let [r1, c1, r2, c2] = reader.integers([1..=height, 1..=width, 1..=height, 1..=width])?;
        output += if region(r1, c1)? == region(r2, c2)? { "Yes\n" } else { "No\n" };
    }
    reader.finish(output)
}
