//! Four problems with different input shapes. Run as `program SHAPE ROLE [SEED]`, it is their
//! generator, validator, oracle or faulty solution.
//!
//! - array: the longest strictly rising run. The fault lets equal values rise.
//! - grid: the regions of `1` cells that touch at a side. The fault lets corners touch.
//! - graph: the lightest path from the first vertex to the last, in a connected graph. The fault
//!   takes the path with the fewest edges.
//! - tree: the greatest sum of values on a path down from vertex 1. The fault always ends at a leaf.

use std::{env, io, process};

fn main() {
    let arguments: Vec<_> = env::args().collect();
    let (shape, role) = (arguments[1].as_str(), arguments[2].as_str());
    if role == "gen" {
        return generate(shape, arguments[3].parse().unwrap());
    }
    let input = io::read_to_string(io::stdin()).unwrap();
    let numbers = |line: &str| line.split(' ').map(|token| token.parse().ok()).collect::<Option<Vec<i64>>>();
    let solve = match shape {
        "array" => array,
        "grid" => grid,
        "graph" => graph,
        _ => tree,
    };
    match input.lines().map(numbers).collect::<Option<Vec<_>>>().and_then(|lines| solve(&lines, role == "faulty")) {
        Some(answer) => println!("{answer}"),
        None => process::exit(1),
    }
}

fn generate(shape: &str, mut state: u64) {
    let mut draw = |least: i64, most: i64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        least + (state >> 33) as i64 % (most - least + 1)
    };
    let size = draw(60, 90);
    let mut lines = match shape {
        "array" => vec![vec![4 * size], (0..4 * size).map(|_| draw(1, 9) * 1000).collect()],
        "grid" => [vec![vec![15, size / 4]], (0..15).map(|_| (0..size / 4).map(|_| draw(0, 1)).collect()).collect()].concat(),
        "graph" => vec![vec![size, 2 * size - 1]],
        _ => vec![vec![size + 10], (0..size + 10).map(|_| draw(-99, 99)).collect()],
    };
    if shape == "graph" {
        lines.extend((2..=size).map(|vertex| vec![draw(1, vertex - 1), vertex, draw(1, 999)]));
        lines.extend((0..size).map(|_| vec![draw(1, size / 2), draw(size / 2 + 1, size), draw(1, 999)]));
    } else if shape == "tree" {
        lines.extend((2..=size + 10).map(|vertex| vec![draw(1, vertex - 1), vertex]));
    }
    for line in lines {
        println!("{}", line.iter().map(i64::to_string).collect::<Vec<_>>().join(" "));
    }
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

fn array(lines: &[Vec<i64>], is_faulty: bool) -> Option<i64> {
    let [count, values] = lines else { return None };
    require(*count == [values.len() as i64] && values.iter().all(|&value| value > 0))?;
    let runs = values.chunk_by(|first, second| first < second || (is_faulty && first == second));
    runs.map(|run| run.len() as i64).max()
}

fn grid(lines: &[Vec<i64>], is_faulty: bool) -> Option<i64> {
    let (size, rows) = lines.split_first()?;
    require(!rows.is_empty() && rows.iter().all(|row| *size == [rows.len() as i64, row.len() as i64]))?;
    require(rows.iter().flatten().all(|cell| (0..=1).contains(cell)))?;
    let cells = (0..rows.len()).flat_map(|row| (0..rows[0].len()).map(move |column| (row, column)));
    let mut unseen: Vec<_> = cells.filter(|&(row, column)| rows[row][column] == 1).collect();
    let mut regions = 0;
    while let Some(start) = unseen.pop() {
        regions += 1;
        let mut edge = vec![start];
        while let Some((row, column)) = edge.pop() {
            edge.extend(unseen.extract_if(.., |other| {
                let (down, across) = (other.0.abs_diff(row), other.1.abs_diff(column));
                down + across == 1 || (is_faulty && down * across == 1)
            }));
        }
    }
    Some(regions)
}

/// For each vertex, the least `key` of (edges, weight) over the paths from vertex 1.
fn paths(count: i64, edges: &[Vec<i64>], key: fn(&(i64, i64)) -> (i64, i64)) -> Option<Vec<(i64, i64)>> {
    require((1..1000).contains(&count))?;
    require(edges.iter().all(|edge| edge[0] != edge[1] && edge[..2].iter().all(|end| (1..=count).contains(end))))?;
    let mut best = vec![None; count as usize];
    best[0] = Some((0, 0));
    for edge in (0..count).flat_map(|_| edges) {
        for (from, to) in [(edge[0], edge[1]), (edge[1], edge[0])] {
            let longer = best[from as usize - 1].map(|(steps, weight)| (steps + 1, weight + edge.get(2).unwrap_or(&1)));
            best[to as usize - 1] = longer.into_iter().chain(best[to as usize - 1]).min_by_key(key);
        }
    }
    best.into_iter().collect()
}

fn graph(lines: &[Vec<i64>], is_faulty: bool) -> Option<i64> {
    let (size, edges) = lines.split_first()?;
    require(size.len() == 2 && size[1] == edges.len() as i64 && edges.iter().all(|edge| edge.len() == 3 && edge[2] > 0))?;
    Some(paths(size[0], edges, if is_faulty { |path| *path } else { |path| (path.1, 0) })?.last()?.1)
}

fn tree(lines: &[Vec<i64>], is_faulty: bool) -> Option<i64> {
    let [count, values, edges @ ..] = lines else { return None };
    require(*count == [values.len() as i64] && edges.len() + 1 == values.len() && edges.iter().all(|edge| edge.len() == 2))?;
    let depths = paths(count[0], edges, |path| *path)?;
    let mut edges: Vec<_> = edges.iter().map(|edge| [edge[0] as usize - 1, edge[1] as usize - 1]).collect();
    edges.iter_mut().for_each(|edge| edge.sort_by_key(|&end| depths[end]));
    edges.sort_by_key(|edge| -depths[edge[1]].0);
    let mut below = vec![(!is_faulty).then_some(0); values.len()];
    for [parent, child] in edges {
        below[parent] = below[parent].max(Some(values[child] + below[child].unwrap_or(0)));
    }
    Some(values[0] + below[0].unwrap_or(0))
}
