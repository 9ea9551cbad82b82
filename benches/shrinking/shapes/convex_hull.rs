//! Format: `n`, then n lines `x y` of distinct points, with coordinates from -10^6 to 10^6.
//! Question: how many corners the convex hull has. A point has one, and a segment has two.
//! Fault: points in the middle of a side are kept as corners.

use std::collections::HashSet;

use super::common::{Random, Reader, line_of, put, require};

type Point = [i64; 2];

const REACH: i64 = 1_000_000;

/// The fault needs three points on a line.
pub const WITNESS: &str = "3\n0 0\n1 0\n2 0\n";

pub fn draw(random: &mut Random, tokens: usize) -> String {
    let (count, reach) = (tokens.div_ceil(2), 4 * tokens.isqrt());
    let mut text = line_of([count]);
    let mut taken = HashSet::new();
    while taken.len() < count {
        let point: Point = [(); 2].map(|()| random.within(0..=2 * reach) as i64 - reach as i64);
        if taken.insert(point) {
            put(&mut text, point);
        }
    }
    text
}

/// The number of sides on one half of the hull, by the monotone chain.
fn sides<'a>(points: impl Iterator<Item = &'a Point>, is_faulty: bool) -> usize {
    let least_turn = if is_faulty { 0 } else { 1 };
    let mut chain: Vec<Point> = Vec::new();
    for &[x, y] in points {
        while let [.., [ax, ay], [bx, by]] = chain[..]
            && (bx - ax) * (y - ay) - (by - ay) * (x - ax) < least_turn
        {
            chain.pop();
        }
        chain.push([x, y]);
    }
    chain.len() - 1
}

pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
    let mut reader = Reader::new(input);
    let points = (0..reader.count()?).map(|_| reader.integers([-REACH..=REACH, -REACH..=REACH]));
    let mut points: Vec<Point> = points.collect::<Option<_>>()?;
    points.sort_unstable();
    require(points.is_sorted_by(|left, right| left < right))?;
    let corners = sides(points.iter(), is_faulty) + sides(points.iter().rev(), is_faulty);
    reader.finish(line_of([corners.max(1)]))
}
