//! Parses the text of a spec into its model. `docs/spec-grammar.md` has the grammar. The stages:
//!
//! 1. [`lexer`] splits each line into tokens, and normalises LaTeX and Unicode.
//! 2. [`layout`] parses the Input section, and turns each `...` into a loop.
//! 3. [`resolve::declare`] gives each value of the layout a name, and each loop an axis.
//! 4. [`constraints`] parses each line of the Constraints section into statements.
//! 5. [`resolve::types`] decides which names are strings, words or decimals.
//! 6. [`lower`] turns the statements into the model's rules, and looks names up in [`resolve`].
//!
//! Both sections use [`expression`] to parse arithmetic and subscripts into an [`ast`], and
//! [`progression`] for dots. A rule of the grammar consumes a token or fails on it, and a line
//! must be consumed to its end. Where a reading is a guess, the rule adds a warning.

mod aggregate;
mod ast;
mod browser_copy;
mod constraints;
mod doubts;
mod expression;
mod layout;
mod lexer;
mod lower;
mod parser;
mod progression;
mod resolve;
mod suggestions;

pub(super) use self::browser_copy::may_be_power;
use self::lexer::{Token, lex};
use self::resolve::Scope;
use super::error::{Source, SpecError, Warning};
use super::model::Model;

/// In bytes.
pub(crate) const LONGEST_SPEC: usize = 64 << 10;
const MAX_LINE_TOKENS: usize = 500;

/// A line that is not blank, without its comment.
#[derive(Clone)]
struct Line {
    source: Source,
    tokens: Vec<Token>,
    indent: usize,
}

impl Line {
    fn new(number: usize, text: &str) -> Result<Option<Self>, SpecError> {
        let (mut tokens, end) = lex(text);
        // A leading `>` is a Markdown quote. If indented, it may be a token in a `one of:`.
        let is_quoted = text.starts_with("> ") || text.trim_end() == ">";
        tokens.drain(..usize::from(is_quoted));
        let start = text.len() - text[usize::from(is_quoted)..].trim_start().len();
        let span = start..text[..end].trim_end().len().max(start);
        let source = Source { line: number, text: text.into(), span };
        if tokens.len() > MAX_LINE_TOKENS {
            return Err(source.error(format!("a line may have {MAX_LINE_TOKENS} tokens")));
        }
        let indent = text[2 * usize::from(is_quoted && start > 1)..start]
            .chars()
            .map(|space| if space == '\t' { 4 } else { 1 })
            .sum();
        Ok((!tokens.is_empty()).then_some(Self { source, tokens, indent }))
    }

    /// Whether it is a code fence, or "Input is given ... in the following format".
    fn is_filler(&self) -> bool {
        let text = self.source.part().trim_end_matches([':', '.']).to_lowercase();
        let announces = text.ends_with("in the following format")
            && text.trim_start_matches("the ").starts_with("input is given");
        announces || text == "```"
    }

    /// 0 if it is the heading of the Input section, and 1 if it is that of the Constraints.
    fn heading(&self) -> Option<usize> {
        let title =
            self.source.part().trim_matches(|it: char| it.is_whitespace() || "#*:".contains(it));
        let is_title = |known: &&str| known.eq_ignore_ascii_case(title);
        [["input", "input format"], ["constraints", "constraint"]]
            .iter()
            .position(|it| it.iter().any(is_title))
    }
}

/// `conditions` are extra constraints from outside the text, such as `--where 'N <= 8'`.
pub(super) fn parse(text: &str, conditions: &[String]) -> Result<(Model, Vec<Warning>), SpecError> {
    if text.len() + conditions.iter().map(String::len).sum::<usize>() > LONGEST_SPEC {
        let message = format!("a spec may have {} KiB", LONGEST_SPEC >> 10);
        return Err(SpecError::new(message, Vec::new()));
    }
    let ([input, mut lines], scope) = (sections(text)?, Scope::default());
    drop_bullets(&mut lines, &scope)?;
    browser_copy::refuse(&lines)?;
    for condition in conditions {
        let empty = || SpecError::new("the condition is empty", Vec::new());
        lines.push(Line::new(0, condition)?.ok_or_else(empty)?);
    }
    let mut scope = resolve::declare::declare(&layout::parse(&input, &scope)?, scope)?;
    let parse_line = |line| {
        constraints::parse(line, &scope).map_err(|error| suggestions::suggest_form(error, line))
    };
    let mut constraints = lines.iter().map(parse_line).collect::<Result<Vec<_>, _>>()?;
    resolve::disambiguate::disambiguate(&scope, &mut constraints)?;
    resolve::types::infer(&mut scope, &mut constraints)?;
    lower::add_rules(&mut scope, &constraints)?;
    scope.model.assign_roles();
    let warnings = doubts::warnings(&scope, &lines, &constraints);
    Ok((scope.model, warnings))
}

/// The lines under `Input`, and those under `Constraints`.
fn sections(text: &str) -> Result<[Vec<Line>; 2], SpecError> {
    const OUTLINE: &str =
        "a spec has a line `Input`, the format, a line `Constraints`, and the constraints";
    let (mut sections, mut current) = ([Vec::new(), Vec::new()], None);
    for (number, text) in (1..).zip(text.lines()) {
        let Some(line) = Line::new(number, text)? else { continue };
        match (line.heading(), current) {
            (Some(section), _) => current = Some(section),
            (None, Some(_)) if line.is_filler() => {}
            (None, Some(section)) => sections[section].push(line),
            (None, None) => {
                return Err(line.source.error("expected `Input` or `Constraints`").help(OUTLINE));
            }
        }
    }
    if sections[0].is_empty() {
        return Err(SpecError::new("the spec has no lines under `Input`", Vec::new()).help(OUTLINE));
    }
    Ok(sections)
}

/// A `-` with a space after it is a bullet, unless it is in a formula.
fn drop_bullets(lines: &mut [Line], scope: &Scope) -> Result<(), SpecError> {
    let has_bullet = |line: &Line| match &line.tokens[..] {
        [bullet, next, ..] => {
            bullet.is("•") || (bullet.is_any("- * +") && next.is_spaced && !bullet.is_math)
        }
        _ => false,
    };
    let (all, bullets) = (lines.len(), lines.iter().filter(|line| has_bullet(line)).count());
    for line in lines.iter_mut().filter(|line| has_bullet(line)) {
        let (bullet, next) = (line.tokens.remove(0), &line.tokens[0]);
        let is_lower_bound =
            line.tokens.iter().any(|it| it.is_any("< <=")) && !next.is_any("0 - |");
        if bullet.is("-") && is_lower_bound && !next.is_math && (bullets < all || all == 1) {
            let advice = "leave out a bullet, or the space after a minus";
            if bullets == 1 && all > 1 && next.number().is_some() {
                return Err(line
                    .source
                    .error_at(&bullet.span, "this may be a bullet or a minus")
                    .help(advice));
            }
            scope.warn(&line.source, &format!("the `-` is read as a bullet; {advice}"));
        }
        line.source.span.start = line.source.span.end
            - line.source.text[bullet.span.end..line.source.span.end].trim_start().len();
    }
    Ok(())
}
