//! Reads an input's tokens as the layout prescribes, into one column of values for each name.

use super::constraint_errors::breaks;
use super::scanner::{ScanError, Scanner, number};
use crate::spec::model::expr::Expr;
use crate::spec::model::values::{ABSENT, Cursor, Values};
use crate::spec::model::{AxisId, Kind, Model, NameId, Node, letter_value};
use crate::spec::print::{element, shown};
use crate::text::{counted, quoted};

/// The limit on values and characters together. Each takes 16 bytes.
const MAX_VALUES: usize = 50_000_000;
/// What an empty row counts as. It takes no text, so a huge count could otherwise exhaust memory.
const EMPTY_ROW_COST: usize = 10;

/// The position of one value: its name and its turn.
pub(super) type ValuePos = (NameId, usize);

pub(super) struct InputReader<'a> {
    scanner: Scanner<'a>,
    model: &'a Model,
    cursor: Cursor<'a>,
    pub values: Values,
    /// How many more values may be read.
    budget: usize,
    /// Used to find a value's offset in the text, by reading again. At the first of these, reading
    /// stops with an error whose message is that position's index in this list.
    stop_at: &'a [ValuePos],
}

impl<'a> InputReader<'a> {
    pub(super) fn new(model: &'a Model, scanner: Scanner<'a>, stop_at: &'a [ValuePos]) -> Self {
        let (cursor, values) = (Cursor::new(model), Values::new(model));
        Self { scanner, model, cursor, values, budget: MAX_VALUES, stop_at }
    }

    pub(super) fn read(&mut self) -> Result<(), ScanError> {
        self.nodes(&self.model.layout)?;
        match self.scanner.token()? {
            [] => Ok(()),
            token => Err(self.scanner.unexpected("the end of the file", token)),
        }
    }

    fn nodes(&mut self, nodes: &[Node]) -> Result<(), ScanError> {
        for node in nodes {
            match node {
                Node::Value(name) => self.value(*name)?,
                Node::Literal(word) => self.literal(word)?,
                Node::LineEnd => self.scanner.breaks_due += 1,
                Node::Loop(axis, body) => {
                    for turn in self.begin_loop(*axis, None)? {
                        self.enter(*axis, turn);
                        self.nodes(body)?;
                    }
                }
                Node::Until { axis, count, last_line, body } => {
                    self.until(*axis, *count, last_line, body)?
                }
                Node::Choice { tag, lines } => self.choice(*tag, lines)?,
            }
        }
        Ok(())
    }

    fn literal(&mut self, word: &str) -> Result<(), ScanError> {
        let token = self.scanner.token()?;
        if self.scanner.is_literal(token, word) {
            Ok(())
        } else {
            Err(self.scanner.unexpected(&quoted(word.as_bytes()), token))
        }
    }

    /// Starts a loop and returns its turns. Their number is `known`, or else the axis's count.
    fn begin_loop(
        &mut self,
        id: AxisId,
        known: Option<usize>,
    ) -> Result<std::ops::Range<usize>, ScanError> {
        let axis = &self.model.axes[id];
        let mut small = |expr| self.cursor.small(&self.values, expr);
        let first = small(&axis.first).and_then(|first| i64::try_from(first).ok());
        let count = known.map(|known| known as i128).or_else(|| small(&axis.count));
        let (Some(first), Some(count @ 0..)) = (first, count) else {
            let count = count.map_or("no".to_owned(), |count| count.to_string());
            let message = format!("{} would have {count} turns", axis.source.cited());
            return Err(self.scanner.error(message));
        };
        self.charge(if count == 0 { EMPTY_ROW_COST } else { 0 })?;
        let run =
            self.cursor.run(&self.values, id).unwrap_or_else(|| self.values.add_run(id, 0, first));
        Ok(run.start..run.start.saturating_add(count.try_into().unwrap_or(usize::MAX)))
    }

    /// Moves to a turn. Rows grow turn by turn, so a huge count in a short text allocates nothing.
    #[inline]
    fn enter(&mut self, axis: AxisId, turn: usize) {
        self.cursor.turns[axis] = turn;
        let run = &mut self.values.runs[axis][self.cursor.turns[self.model.axes[axis].parent]];
        run.len = run.len.max(turn + 1 - run.start);
    }

    #[inline(always)]
    fn charge(&mut self, values: usize) -> Result<(), ScanError> {
        let full = || self.scanner.error(format!("an input may have {MAX_VALUES} values"));
        self.budget = self.budget.checked_sub(values).ok_or_else(full)?;
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, name: NameId, value: i128) -> Result<(), ScanError> {
        let column = &mut self.values.columns[name];
        if let Some(index) = self.stop_at.iter().position(|pos| *pos == (name, column.len())) {
            return Err(self.scanner.error(index.to_string()));
        }
        column.push(value);
        self.charge(1)
    }

    fn until(
        &mut self,
        axis: AxisId,
        count: NameId,
        last_line: &[String],
        body: &[Node],
    ) -> Result<(), ScanError> {
        let turns = self.begin_loop(axis, Some(usize::MAX))?;
        for turn in turns.clone() {
            let is_over = if last_line.is_empty() {
                self.scanner.is_at_end()
            } else {
                self.scanner.sees_line(last_line)
            };
            if is_over && turn > turns.start {
                self.push(count, (turn - turns.start) as i128)?;
                break;
            }
            let before = self.scanner.token_start;
            if !last_line.is_empty() && (is_over || self.scanner.is_at_end()) {
                let token = self.scanner.token()?;
                let line = format!("the line {}", quoted(last_line.join(" ").as_bytes()));
                let expected = if is_over { format!("a turn before {line}") } else { line };
                return Err(self.scanner.unexpected(&expected, token));
            }
            self.enter(axis, turn);
            self.nodes(body)?;
            // A turn without tokens would repeat for ever.
            if turn > turns.start && before == self.scanner.token_start {
                let token = self.scanner.token()?;
                return Err(self.scanner.unexpected("the end of the block", token));
            }
        }
        last_line.iter().try_for_each(|word| self.literal(word))?;
        self.scanner.breaks_due += usize::from(!last_line.is_empty());
        Ok(())
    }

    fn choice(&mut self, tag: NameId, lines: &[(String, Vec<Node>)]) -> Result<(), ScanError> {
        let token = self.scanner.token()?;
        let exact = lines.iter().position(|(word, _)| word.as_bytes() == token);
        let Some(line) = exact
            .or_else(|| lines.iter().position(|(word, _)| self.scanner.is_literal(token, word)))
        else {
            let words = Vec::from_iter(lines.iter().map(|(word, _)| quoted(word.as_bytes())));
            let expected = format!("a line that starts with {}", words.join(" or "));
            return Err(self.scanner.unexpected(&expected, token));
        };
        self.push(tag, line as i128)?;
        self.nodes(&lines[line].1)?;
        lines.iter().try_for_each(|(_, nodes)| self.pad(nodes))
    }

    /// Keeps columns aligned after a `one of:`: names of the other lines get `ABSENT` or an empty
    /// row.
    fn pad(&mut self, nodes: &[Node]) -> Result<(), ScanError> {
        for node in nodes {
            let (axis, names) = match *node {
                Node::Value(name) => match self.model.names[name].kind {
                    Kind::Letter { length, .. } => (Some(self.model.names[name].axis), length),
                    _ => (None, Some(name)),
                },
                Node::Loop(axis, _) => (Some(axis), None),
                _ => continue,
            };
            if let Some(axis) = axis {
                while self.values.runs[axis].len() < self.values.turns(self.model.axes[axis].parent)
                {
                    self.values.add_run(axis, 0, 1);
                    self.charge(1)?;
                }
            }
            if let Some(name) = names {
                let turns = self.values.turns(self.model.names[name].axis);
                let column = &mut self.values.columns[name];
                let missing = turns.saturating_sub(column.len());
                column.resize(column.len() + missing, ABSENT);
                self.charge(missing)?;
            }
            if let Node::Loop(_, body) = node {
                self.pad(body)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn value(&mut self, id: NameId) -> Result<(), ScanError> {
        let name = &self.model.names[id];
        let is_plain = name.kind == Kind::INTEGER && name.listed.is_none();
        match is_plain.then(|| self.scanner.plain_integer()).flatten() {
            Some(value) => self.push(id, value.into()),
            None => self.any_value(id),
        }
    }

    #[inline(never)]
    fn any_value(&mut self, id: NameId) -> Result<(), ScanError> {
        let name = &self.model.names[id];
        if let Kind::Letter { length, may_be_empty } = name.kind {
            return self.letters(id, length, may_be_empty);
        }
        let token = self.scanner.token()?;
        let value = match name.kind {
            Kind::Number { decimals, is_padded } => {
                let read = number(token, decimals, self.scanner.is_strict);
                read.filter(|(_, places)| !is_padded || *places == decimals).map(|(units, _)| units)
            }
            Kind::Word => self.model.word_value(token),
            _ => str::from_utf8(token).ok().filter(|text| !text.is_empty()).map(|text| {
                self.values.tokens.push(text.into());
                self.values.tokens.len() as i128 - 1
            }),
        };
        match value.filter(|&value| name.allows(value)) {
            Some(value) => self.push(id, value),
            None => {
                let (offset, message) = self.scanner.unexpected(&self.expected(id), token);
                let is_word = |letter: char| self.model.words.contains(&letter.to_string());
                let is_unspaced_row = name.kind == Kind::Word
                    && token.len() > 1
                    && String::from_utf8_lossy(token).chars().all(is_word);
                let hint =
                    if is_unspaced_row { ". A row without spaces is `S_1S_2...S_N`" } else { "" };
                Err((offset, message + hint))
            }
        }
    }

    #[cold]
    fn expected(&self, id: NameId) -> String {
        let name = &self.model.names[id];
        let kind = match (name.kind, &name.listed) {
            (Kind::Letter { .. }, _) | (Kind::AnyToken, _) => String::new(),
            (_, Some((_, source))) => format!(", as in {}", source.cited()),
            (Kind::INTEGER, _) if self.scanner.is_strict => {
                " (an integer with no leading zero)".to_owned()
            }
            (Kind::Number { decimals: decimals @ 1.., is_padded }, _) => {
                let how_many = if is_padded { "exactly" } else { "up to" };
                format!(" (a number with {how_many} {})", counted(decimals, "decimal"))
            }
            _ => " (an integer)".to_owned(),
        };
        element(&self.cursor, &self.values, id, self.model.token_axis(id)) + &kind
    }

    fn letters(
        &mut self,
        id: NameId,
        length: Option<NameId>,
        may_be_empty: bool,
    ) -> Result<(), ScanError> {
        let (name, axis) = (&self.model.names[id], self.model.names[id].axis);
        let due = length.is_none().then(|| self.begin_loop(axis, None)).transpose()?;
        let is_empty = due
            .as_ref()
            .map_or(may_be_empty && self.scanner.is_at_end_of_line(), |turns| turns.is_empty());
        let token = if is_empty { &[] } else { self.scanner.token()? };
        let text = str::from_utf8(token).ok().filter(|text| is_empty || !text.is_empty());
        let text = text.ok_or_else(|| self.scanner.unexpected(&self.expected(id), token))?;
        let count = text.chars().count();
        length.into_iter().try_for_each(|length| self.push(length, count as i128))?;
        let turns = due.map_or_else(|| self.begin_loop(axis, Some(count)), Ok)?;
        if turns.len() != count {
            let given = match &self.model.axes[axis].count {
                Expr::Value(other) => format!(", as {} says", self.model.names[*other].text),
                _ => String::new(),
            };
            let (own, due) = (counted(count, "character"), turns.len());
            let message = format!("{} has {own}, and must have {due}{given}", self.expected(id));
            return Err(self.scanner.error(message));
        }
        let start = self.scanner.token_start;
        for ((offset, letter), turn) in text.char_indices().zip(turns) {
            self.scanner.token_start = start + offset;
            self.enter(axis, turn);
            let value = letter_value(letter);
            if let Some((_, source)) = name.listed.as_ref().filter(|_| !name.allows(value)) {
                let letter = shown(self.model, &self.values, id, value);
                let what = format!("{} has {letter}", self.expected(id));
                return Err(self.scanner.error(breaks(&what, source)));
            }
            self.push(id, value)?;
        }
        Ok(())
    }
}
