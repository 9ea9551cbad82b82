//! Notices a statement that was copied from a browser's page, and not from its source. There each
//! formula may stand twice, and `10^5` becomes `105` or `10 5`.

use super::Line;
use super::lexer::{COMPARISONS, Token, TokenKind};
use crate::spec::error::SpecError;

pub(super) const HOW_TO_COPY: &str = "copy the formula's source, or type it as `2*10^5`. On \
    Codeforces, right-click it and choose Show Math As, TeX Commands; elsewhere it is in the \
    page's source";
const IF_MEANT: &str = ". If the number is meant as it stands, put it in brackets";

/// Whether a bound may be a usual power of 10 or of 2 that has lost its `^`.
pub(in crate::spec) fn may_be_power(digits: &str) -> bool {
    is_likely_power(digits) || matches!(digits.parse(), Ok(230 | 232 | 260 | 264))
}

/// Those that are rare as bounds of their own.
fn is_likely_power(digits: &str) -> bool {
    matches!(digits.parse(), Ok(104..=109 | 231 | 263 | 1012 | 1015 | 1018))
}

pub(super) fn refuse(lines: &[Line]) -> Result<(), SpecError> {
    let has_powers = lines.iter().flat_map(|line| &line.tokens).any(|token| token.is("^"));
    for (at, line) in lines.iter().enumerate() {
        let fault = if is_doubled(&line.tokens) {
            Some((line.source.clone(), "each formula stands twice", ""))
        } else {
            let span =
                lost_power(line, lines.get(at + 1), has_powers).map(|token| token.span.clone());
            span.map(|span| (line.source.at(span), "a power has lost its `^`", IF_MEANT))
        };
        if let Some((source, fault, more)) = fault {
            return Err(source
                .error(format!("this looks like a copy from a browser: {fault}"))
                .help(format!("{HOW_TO_COPY}{more}")));
        }
    }
    Ok(())
}

/// Whether some formula of the line is followed by itself. The copy that was drawn has no `_`, `^`
/// or braces, so those do not count.
fn is_doubled(tokens: &[Token]) -> bool {
    let (mut text, mut edges) = (Vec::new(), vec![0]);
    for token in tokens {
        match &token.kind {
            TokenKind::Word(word) | TokenKind::Number(word) => {
                text.extend(word.chars().map(upright))
            }
            TokenKind::Sign(mark @ ("," | ";")) => {
                edges.extend([text.len(), text.len() + 1]);
                text.extend(mark.chars());
            }
            TokenKind::Sign(sign) if token.is_any(COMPARISONS) || token.is_any("... +") => {
                text.extend(sign.chars())
            }
            _ => {}
        }
    }
    edges.push(text.len());
    // A part between two marks, or one from the start of the line or up to its end.
    let parts = edges.windows(2).flat_map(|two| [two[0]..two[1], 0..two[1], two[0]..text.len()]);
    parts.filter_map(|part| text.get(part)).any(|part| {
        (2..=3).map(|copies| (part.len() / copies, part.len() % copies)).any(|(length, rest)| {
            length > 0
                && rest == 0
                && part[length..] == part[..part.len() - length]
                && part.iter().any(|it| "<=>".contains(*it))
        })
    })
}

/// The plain letter for one of Unicode's italic ones, in which MathJax draws names.
fn upright(letter: char) -> char {
    let place = u32::from(letter).checked_sub(u32::from('𝐴')).map(|place| place as usize);
    place.and_then(|place| ('A'..='Z').chain('a'..='z').nth(place)).unwrap_or(letter)
}

/// The number in `2×105`, in `N≤109` if the spec has no power at all, and in `10 5`, where the
/// exponent may also be on the next line. A plain `N <= 105` may be meant, so it only gets a
/// warning.
fn lost_power<'l>(line: &'l Line, next: Option<&Line>, has_powers: bool) -> Option<&'l Token> {
    let is_exponent = |token: &Token| matches!(token.number().map(str::parse), Some(Ok(2..=18)));
    let is_drawn = |token: &Token| !line.source.quote(&token.span).is_ascii();
    let tokens = &line.tokens;
    let at = (1..tokens.len()).find(|&at| {
        let (before, digits) = (&tokens[at - 1], tokens[at].number().unwrap_or_default());
        let exponent = tokens.get(at + 1).or(next
            .and_then(|next| next.tokens.first())
            .filter(|_| next.is_some_and(|it| it.tokens.len() == 1)));
        let is_after_factor = before.is("*") && at > 1 && tokens[at - 2].number().is_some();
        match digits.strip_prefix("10").map(str::parse) {
            _ if digits == "10" => before.is_any("* <= <") && exponent.is_some_and(is_exponent),
            Some(Ok(2..=18)) if is_after_factor => is_drawn(before),
            _ => {
                is_likely_power(digits)
                    && !has_powers
                    && is_drawn(before)
                    && !before.is_spaced
                    && before.is("<=")
            }
        }
    });
    at.map(|at| &tokens[at])
}
