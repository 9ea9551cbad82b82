//! Format: `h w`, each at most 2000, then h lines of w numbers, each 0 or 1.
//! Question: how many square submatrices hold only ones.
//! Fault: the recurrence looks up and left, but not at the diagonal neighbour.

use super::common::{Random, Reader, line_of, put};

const MAX_SIDE: usize = 2000;

/// A single row or column has no diagonal neighbours.
pub const WITNESS: &str = "2 2\n0 1\n1 1\n";

pub fn draw(random: &mut Random, tokens: usize) -> String {
    let side = tokens.isqrt();
    let height = random.within(side - side / 4..=side + side / 4);
    let width = tokens.div_ceil(height);
    let mut text = line_of([height, width]);
    for _ in 0..height {
        put(&mut text, random.row(width, 0..=1));
    }
    text
}

pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
    let mut reader = Reader::new(input);
    let [height, width] = reader.integers([1..=MAX_SIDE, 1..=MAX_SIDE])?;
    // The side of the largest square that ends at each cell, after a border column of zeros.
    let mut above = vec![0; width + 1];
    let mut squares = 0;
    for _ in 0..height {
        let mut sides = vec![0];
        for (column, cell) in reader.row(width, 0..=1)?.into_iter().enumerate() {
            let straight = sides[column].min(above[column + 1]);
            let smaller = if is_faulty { straight } else { straight.min(above[column]) };
            sides.push(cell * (smaller + 1));
        }
        squares += sides.iter().sum::<usize>();
        above = sides;
    }
    reader.finish(line_of([squares]))
}
