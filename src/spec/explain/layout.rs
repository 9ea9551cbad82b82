//! Prints the Input section.

use super::{Printer, quoted};
use crate::spec::model::{AxisId, Kind, Name, Node};

impl Printer<'_> {
    pub(super) fn lines(&self, nodes: &[Node]) -> Vec<String> {
        let (mut lines, mut cells) = (Vec::new(), Vec::new());
        for node in nodes {
            let (header, body) = match node {
                Node::LineEnd => (std::mem::take(&mut cells).join(" "), Vec::new()),
                Node::Loop(axis, body) if self.model.axes[*axis].is_block => (
                    format!("repeat {}:", self.integer(&self.model.axes[*axis].count)),
                    self.lines(body),
                ),
                Node::Loop(axis, body) if has_lines(body) => {
                    let (inner, [first, last]) = (self.inside([*axis]), self.ends(*axis));
                    (format!("for {} from {first} to {last}:", self.free[0]), inner.lines(body))
                }
                Node::Until { last_line, body, .. } => {
                    let line = if last_line.is_empty() {
                        "end".into()
                    } else {
                        quoted(&last_line.join(" "))
                    };
                    (format!("repeat until {line}:"), self.lines(body))
                }
                Node::Choice { lines, .. } => {
                    let line = |(word, rest): &(String, Vec<Node>)| {
                        self.lines(&[&[Node::Literal(word.clone())], &rest[..]].concat())
                    };
                    ("one of:".to_owned(), lines.iter().flat_map(line).collect())
                }
                Node::Value(_) | Node::Literal(_) | Node::Loop(..) => {
                    cells.push(self.cell(node));
                    continue;
                }
            };
            lines.push(header);
            lines.extend(body.iter().map(|line| format!("    {line}")));
        }
        lines
    }

    fn ends(&self, axis: AxisId) -> [String; 2] {
        let axis = &self.model.axes[axis];
        [self.integer(&axis.first), self.integer(&axis.last())]
    }

    /// A value, a literal or a row within a line.
    fn cell(&self, node: &Node) -> String {
        let at_both_ends = |axis: AxisId, turn: &dyn Fn(Self) -> String| {
            self.ends(axis).map(|end| {
                turn(Self {
                    subscripts: [&self.subscripts[..], &[(axis, end)]].concat(),
                    ..self.clone()
                })
            })
        };
        match *node {
            Node::Value(id) => match self.model.names[id] {
                Name {
                    kind: Kind::Letter { length: None, .. }, length_rule: None, axis, ..
                } => at_both_ends(axis, &|inner| inner.value(id)).join("..."),
                _ => self.token(id),
            },
            Node::Literal(ref word) => quoted(word),
            Node::Loop(axis, ref body) => {
                let turn =
                    |inner: Self| Vec::from_iter(body.iter().map(|it| inner.cell(it))).join(" ");
                at_both_ends(axis, &turn).join(" ... ")
            }
            Node::LineEnd | Node::Until { .. } | Node::Choice { .. } => String::new(),
        }
    }
}

fn has_lines(body: &[Node]) -> bool {
    match body.last() {
        Some(Node::Loop(_, inner)) => has_lines(inner),
        last => !matches!(last, Some(Node::Value(_) | Node::Literal(_))),
    }
}
