//! Reads the lines of the layout into shapes.

use std::iter::Peekable;

use super::expression::Parser;
use super::lex::{DOTS, Lexeme, Token};
use super::term::Term;
use super::{Line, fold, subscripts};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Operator;

const DEEPEST_BLOCK: usize = 8;
const MOST_CHOICES: usize = 64;
const LINE_HELP: &str = "a line is names such as `N M`, a row such as `A_1 A_2 ... A_N`, a literal such as \"END\", `...`, `repeat T:` or `one of:`";

#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub form: ShapeForm,
    pub source: Source,
    /// No space comes before it.
    pub is_glued: bool,
}

impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        self.form == other.form
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum ShapeForm {
    /// A name with its subscripts.
    Cell(Term),
    Literal(String),
    Dots,
    Line(Vec<Shape>),
    Loop(Box<Loop>),
    Repeat(Times, Vec<Shape>),
    /// Lines that start with a literal.
    Choice(Vec<Shape>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Loop {
    pub index: Term,
    pub ends: [Term; 2],
    pub body: Vec<Shape>,
    /// Its cells are the letters of one token.
    pub is_spelled: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Times {
    Count(Term),
    /// The tokens of the line that ends it. There are none for the end of the file.
    Until(Vec<String>),
}

impl Shape {
    pub(super) fn with(&self, form: ShapeForm) -> Self {
        Self { form, source: self.source.clone(), is_glued: self.is_glued }
    }

    pub(super) fn children(&self) -> &[Self] {
        match &self.form {
            ShapeForm::Line(shapes) | ShapeForm::Repeat(_, shapes) | ShapeForm::Choice(shapes) => {
                shapes
            }
            ShapeForm::Loop(row) => &row.body,
            ShapeForm::Cell(_) | ShapeForm::Literal(_) | ShapeForm::Dots => &[],
        }
    }

    pub(super) fn children_mut(&mut self) -> Option<&mut Vec<Self>> {
        match &mut self.form {
            ShapeForm::Line(shapes) | ShapeForm::Repeat(_, shapes) | ShapeForm::Choice(shapes) => {
                Some(shapes)
            }
            ShapeForm::Loop(row) => Some(&mut row.body),
            ShapeForm::Cell(_) | ShapeForm::Literal(_) | ShapeForm::Dots => None,
        }
    }

    pub(super) fn cell(&self) -> Option<(&str, &[Term])> {
        if let ShapeForm::Cell(term) = &self.form { term.name() } else { None }
    }
}

/// These shapes and all in them, in the order of the text.
pub(super) fn all_in(shapes: &[Shape]) -> impl Iterator<Item = &Shape> {
    let mut stack = Vec::from_iter(shapes.iter().rev());
    std::iter::from_fn(move || {
        stack.pop().inspect(|shape| stack.extend(shape.children().iter().rev()))
    })
}

/// Calls `change` on these shapes and all in them, in the order of the text.
pub(super) fn change_all(shapes: &mut [Shape], change: &mut impl FnMut(&mut Shape)) {
    for shape in shapes {
        change(shape);
        shape.children_mut().into_iter().for_each(|children| change_all(children, change));
    }
}

pub(super) fn shapes(lines: &[Line]) -> Result<Vec<Shape>, SpecError> {
    let mut shapes = block(&mut lines.iter().peekable(), None, 0)?;
    subscripts::regularise(&mut shapes);
    fold::fold(&mut shapes)?;
    Ok(shapes)
}

type Lines<'l> = Peekable<std::slice::Iter<'l, Line>>;

/// The lines that are indented past `header`.
fn indented<'l>(lines: &mut Lines<'l>, header: Option<&Line>) -> Option<&'l Line> {
    lines.next_if(|line| header.is_none_or(|header| line.indent > header.indent))
}

fn block(
    lines: &mut Lines<'_>,
    header: Option<&Line>,
    depth: usize,
) -> Result<Vec<Shape>, SpecError> {
    let mut shapes = Vec::new();
    while let Some(line) = indented(lines, header) {
        let mut parser = Parser::new(&line.source, &line.tokens);
        let form = if line.tokens.iter().all(|token| token.is_any(": . • ...")) {
            ShapeForm::Dots
        } else if parser.phrase("one of") {
            parser.take(":");
            parser.finish()?;
            ShapeForm::Choice(choices(lines, line)?)
        } else if line.tokens.len() > 1 && parser.take("repeat") {
            if depth == DEEPEST_BLOCK {
                return Err(line.source.error(format!("blocks may nest {DEEPEST_BLOCK} deep")));
            }
            let times = times(parser).map_err(|error| {
                error.help("write `repeat T:`, `repeat until end:` or `repeat until 0 0:`")
            })?;
            ShapeForm::Repeat(times, block(lines, Some(line), depth + 1)?)
        } else {
            let long_words = line.tokens.iter().filter_map(Token::word).filter(|it| it.len() > 1);
            let is_prose = long_words.count() > 4;
            let help = if is_prose {
                "if this is a sentence of the statement, take it out, or put `//` before it"
            } else {
                LINE_HELP
            };
            ShapeForm::Line(cells(parser).map_err(|error| error.help(help))?)
        };
        let shape = Shape { form, source: line.source.clone(), is_glued: false };
        if shape.children().is_empty() && shape.form != ShapeForm::Dots {
            return Err(line.source.error("no lines belong to this").help("indent them under it"));
        }
        shapes.push(shape);
    }
    Ok(shapes)
}

fn times(mut parser: Parser<'_>) -> Result<Times, SpecError> {
    let (colon, tokens) = parser.tokens.split_last().ok_or_else(|| parser.unexpected("a count"))?;
    if !colon.is(":") {
        return Err(Parser::new(parser.source, &[]).unexpected("`:`"));
    }
    parser.tokens = tokens;
    let times = if !parser.take("until") {
        let count = parser.term()?;
        parser.take("times");
        Times::Count(count)
    } else if parser.take("eof")
        || parser.tokens.first().and_then(Token::word) == Some("end") && parser.take("end")
    {
        Times::Until(Vec::new())
    } else {
        let mut words = vec![literal(&mut parser)?];
        while !parser.tokens.is_empty() {
            words.push(literal(&mut parser)?);
        }
        Times::Until(words.join(" ").split_whitespace().map(str::to_owned).collect())
    };
    parser.finish().map(|()| times)
}

/// The text up to the next space, or what is in quotes.
fn literal(parser: &mut Parser<'_>) -> Result<String, SpecError> {
    let length = 1 + parser.tokens.iter().skip(1).take_while(|token| !token.is_spaced).count();
    let tokens = parser.tokens.split_off(..length).ok_or_else(|| parser.unexpected("a token"))?;
    let span = tokens[0].span.start..tokens[length - 1].span.end;
    match tokens {
        [Token { lexeme: Lexeme::Quoted(text), .. }] if text.trim().is_empty() => {
            Err(parser.source.error_at(&span, "a literal cannot be empty"))
        }
        [Token { lexeme: Lexeme::Quoted(text), .. }] => Ok(text.trim().to_owned()),
        _ => Ok(parser.source.text[span].to_owned()),
    }
}

fn choices(lines: &mut Lines<'_>, header: &Line) -> Result<Vec<Shape>, SpecError> {
    let mut choices = Vec::<Shape>::new();
    while let Some(line) = indented(lines, Some(header)) {
        let mut parser = Parser::new(&line.source, &line.tokens);
        let word = literal(&mut parser)?;
        let is_one_token = !word.contains(char::is_whitespace);
        let tag =
            Shape { form: ShapeForm::Literal(word), source: line.source.clone(), is_glued: false };
        if !is_one_token || choices.iter().any(|choice| choice.children()[0] == tag) {
            return Err(line
                .source
                .error("each line of a `one of:` must start with a token of its own"));
        }
        if choices.len() == MOST_CHOICES {
            return Err(line.source.error(format!("a `one of:` may have {MOST_CHOICES} lines")));
        }
        let rest = cells(parser).map_err(|error| error.help(LINE_HELP))?;
        choices.push(tag.with(ShapeForm::Line([vec![tag.clone()], rest].concat())));
    }
    Ok(choices)
}

fn cells(mut parser: Parser<'_>) -> Result<Vec<Shape>, SpecError> {
    let (mut shapes, has_dots) = (Vec::new(), parser.tokens.iter().any(|token| token.is(DOTS)));
    while let Some(token) = parser.tokens.first() {
        let before = parser.tokens;
        let forms = match &token.lexeme {
            // Statements write `a_1, a_2, ..., a_n` for a row with spaces.
            Lexeme::Sign(",") if has_dots && parser.take(",") => Vec::new(),
            Lexeme::Sign(DOTS) if parser.take(DOTS) => vec![ShapeForm::Dots],
            Lexeme::Quoted(_) => literal(&mut parser)?
                .split_whitespace()
                .map(|word| ShapeForm::Literal(word.to_owned()))
                .collect(),
            Lexeme::Word(_) => vec![ShapeForm::Cell(cell(&mut parser, has_dots)?)],
            _ => return Err(parser.unexpected("a name")),
        };
        let last = &before[before.len() - parser.tokens.len() - 1];
        let source = parser.source.at(token.span.start..last.span.end);
        let follows_comma = parser.source.text[..token.span.start].ends_with(',');
        let is_glued = !(token.is_spaced || follows_comma);
        for form in forms {
            shapes.push(Shape { form, source: source.clone(), is_glued });
        }
    }
    Ok(shapes)
}

fn cell(parser: &mut Parser<'_>, has_dots: bool) -> Result<Term, SpecError> {
    let mut cell = parser.name()?;
    let is_glued = |parser: &Parser<'_>, sign| {
        parser.tokens.first().is_some_and(|it| it.is(sign) && !it.is_spaced)
    };
    // As in `c(1,2)`.
    if cell.word().is_some() && has_dots && is_glued(parser, "(") && parser.take("(") {
        cell = cell.rebuilt(parser.list(")")?);
    }
    // As in `A_N-1`, whose braces were lost.
    if let [_, number, ..] = parser.tokens
        && let Lexeme::Number(digits) = &number.lexeme
        && let Ok(offset) = digits.parse::<u8>()
        && is_glued(parser, "-")
    {
        parser.tokens = &parser.tokens[2..];
        let mut subscripts = cell.children().to_vec();
        match subscripts.last_mut() {
            Some(last) => *last = last.plus(-i128::from(offset)),
            None => return Ok(cell.clone().join(Operator::Subtract, cell.number(offset.into()))),
        }
        cell = cell.rebuilt(subscripts);
    }
    Ok(cell)
}
