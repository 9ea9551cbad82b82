//! Reads lines that start with two small numbers as the edges of a graph, and removes vertices.

use std::ops::Range;

use super::sheet::{Cell, Dimension, Sheet};

pub(super) struct Graph {
    /// The count of vertices, and the lines that have a value for each.
    pub vertices: Dimension,
    /// `None` for a tree, whose vertices tell the number of edges.
    edge_count: Option<Cell>,
    pub edges: Range<usize>,
    /// The number of the first vertex.
    base: usize,
}

impl Graph {
    /// Every reading of the first line's counts as a graph.
    pub(super) fn all(sheet: &Sheet, dimensions: &[Dimension]) -> Vec<Self> {
        let mut graphs = Vec::new();
        for (count, items) in sheet.counts().filter(|&((line, _), items)| line == 0 && items > 1) {
            let trees = sheet.blocks(0, items - 1).into_iter().map(|rows| (None, rows));
            let counted = dimensions
                .iter()
                .filter(|edges| edges.count != Some(count) && edges.columns.is_empty());
            for (edge_count, rows) in
                trees.chain(counted.map(|edges| (edges.count, edges.rows.clone())))
            {
                let Some((first, last)) = rows.first().zip(rows.last()) else { continue };
                let edges = first.start..last.end;
                let ends = edges
                    .clone()
                    .flat_map(|line| [sheet.number((line, 0)), sheet.number((line, 1))]);
                let Some(ends) =
                    ends.map(|end| usize::try_from(end?).ok()).collect::<Option<Vec<_>>>()
                else {
                    continue;
                };
                let base = usize::from(!ends.contains(&0));
                if ends.iter().all(|end| end - base < items) {
                    let mut vertices =
                        Dimension { words: Vec::new(), ..sheet.across(count, items) };
                    vertices.columns.retain(|line| *line > 0 && !edges.contains(line));
                    graphs.push(Self { vertices, edge_count, edges, base });
                }
            }
        }
        graphs
    }

    /// The two vertices of the edge on a line, counted from 0.
    pub(super) fn ends(&self, sheet: &Sheet, line: usize) -> [usize; 2] {
        [0, 1].map(|place| sheet.number((line, place)).unwrap_or(0) as usize - self.base)
    }

    /// Removes the vertices for which `heir` is not the vertex itself. Their edges go to the
    /// heir, or go too if there is none. The vertices that stay are numbered afresh.
    pub(super) fn remove(&self, sheet: &mut Sheet, heir: impl Fn(usize) -> Option<usize>) {
        let (kept, removed): (Vec<_>, Vec<_>) =
            (0..self.vertices.items).partition(|&vertex| heir(vertex) == Some(vertex));
        let mut dropped = Vec::new();
        for line in self.edges.clone() {
            let before = self.ends(sheet, line);
            match before.map(|end| kept.binary_search(&heir(end)?).ok()) {
                [Some(from), Some(to)] if from != to || before[0] == before[1] => {
                    sheet.set((line, 0), from + self.base);
                    sheet.set((line, 1), to + self.base);
                }
                _ => dropped.push(line),
            }
        }
        for &line in &self.vertices.columns {
            sheet.lines[line] =
                kept.iter().map(|&vertex| sheet.lines[line][vertex].clone()).collect();
        }
        sheet.lower_by(self.vertices.count, removed.len());
        sheet.lower_by(self.edge_count, dropped.len());
        sheet.drop_lines(|line| dropped.binary_search(&line).is_ok());
    }

    /// Merges the two ends of each edge on these lines, which keeps paths and trees whole.
    pub(super) fn contract(&self, sheet: &mut Sheet, lines: Range<usize>) {
        let mut parent: Vec<_> = (0..self.vertices.items).collect();
        let root = |parent: &[usize], vertex| {
            std::iter::successors(Some(vertex), |&at: &usize| {
                Some(parent[at]).filter(|&up| up != at)
            })
            .last()
        };
        for line in lines {
            if let [Some(first), Some(second)] =
                self.ends(sheet, line).map(|end| root(&parent, end))
            {
                parent[first.max(second)] = first.min(second);
            }
        }
        self.remove(sheet, |vertex| root(&parent, vertex));
    }
}
