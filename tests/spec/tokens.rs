//! No token of a constraint is passed over: without it, or with another in its place, the spec has
//! another model or is refused.

use gainsay::Spec;

use crate::random::{random_spec, seeds};

/// Marks and words that can be left out, since the rest of their line says the same.
const MAY_BE_LEFT_OUT: &str = "$ , . _ * \\, \\ a all an and are consisting digits english exactly \
    floor from given graph if input integer letters of only pairwise test the then they values";
/// Changes that give another spelling of the same rule.
const SAME_RULE: [[&str; 2]; 3] = [
    ["no self-loops or multiple", "no self-loops and multiple"],
    ["uppercase letters R, G", " letters R, G"],
    ["(where i", "( i"],
];
const UNKNOWN: &str = "unheard";

fn means_the_same(spec: &str, [line, changed]: [&str; 2], [old, new]: [&str; 2]) -> bool {
    let without_bullet =
        |line: &str| line.trim_start_matches(['-', '*', '+']).strip_prefix(' ').map(str::to_owned);
    // An end of an edge that has no bounds of its own takes those of the other end.
    let is_end =
        line.contains(&format!("{old}_i")) && (spec.contains("graph") || spec.contains("tree"));
    (new.is_empty() && MAY_BE_LEFT_OUT.split(' ').any(|it| it.eq_ignore_ascii_case(old.trim())))
        || (is_end && ![UNKNOWN, ""].contains(&new))
        || without_bullet(line).is_some_and(|rest| without_bullet(changed) == Some(rest))
        || SAME_RULE.iter().any(|[one, other]| line.replace(one, other) == changed)
}

fn tokens(line: &str) -> Vec<&str> {
    let (mut tokens, mut rest) = (Vec::new(), line);
    while let Some(first) = rest.chars().next() {
        let run = |skip: usize, belongs: fn(char) -> bool| {
            rest[skip..].find(|it| !belongs(it)).map_or(rest.len(), |at| at + skip)
        };
        let length = match first {
            '0'..='9' => run(0, |it| it.is_ascii_digit()),
            '\\' => run(1, char::is_alphabetic).max(2),
            '<' | '>' | '!' => run(1, |it| it == '='),
            '.' => run(0, |it| it == '.'),
            _ if first.is_alphabetic() => run(0, char::is_alphabetic),
            _ => first.len_utf8(),
        };
        let (token, after) = rest.split_at(length);
        tokens.push(token);
        rest = after;
    }
    tokens
}

/// Tokens of the same kind that mean something else.
fn replacements(token: &str, names: &[&str]) -> Vec<String> {
    let others: &[&str] = match token {
        "<=" | "≤" | "\\le" | "\\leq" => &["<", ">=", "="],
        "<" | "\\lt" => &["<=", "="],
        ">=" | "≥" | ">" => &["<=", "!="],
        "=" => &["!=", "<="],
        "!=" | "≠" | "\\ne" | "\\neq" => &["=", "<="],
        "+" | "*" | "^" => &["-", "/"],
        "-" | "/" | "%" => &["+", "*"],
        "or" => &["and"],
        "min" | "sum" => &["max"],
        "max" | "gcd" => &["min"],
        _ if names.contains(&token) => names,
        _ => &[],
    };
    let next =
        token.parse::<u128>().ok().map(|number| if number == 7 { "8" } else { "7" }.to_owned());
    let others = others.iter().filter(|it| **it != token).take(3).map(|it| it.to_string());
    others.chain(next).chain([UNKNOWN.to_owned()]).collect()
}

/// Every spelling in `notation.rs` comes here too.
#[track_caller]
pub fn assert_each_token_counts(text: &str) {
    let Some((layout, constraints)) =
        text.split_once("Constraints\n").filter(|it| !it.1.trim().is_empty())
    else {
        return;
    };
    let (spec, lines): (Spec, _) = (text.parse().unwrap(), Vec::from_iter(constraints.lines()));
    let mut names = tokens(layout);
    names.retain(|it| it.starts_with(char::is_alphabetic) && it.len() <= 2 && *it != "of");
    names.sort_unstable();
    names.dedup();
    for (at, line) in lines.iter().enumerate() {
        let own = tokens(line);
        for (place, &token) in own.iter().enumerate().filter(|(_, it)| !it.trim().is_empty()) {
            for new in replacements(token, &names).into_iter().chain([String::new()]) {
                let changed =
                    [own[..place].concat(), new.clone(), own[place + 1..].concat()].concat();
                let all = [&lines[..at], &[&changed], &lines[at + 1..]].concat().join("\n");
                let Ok(other) = format!("{layout}Constraints\n{all}").parse::<Spec>() else {
                    continue;
                };
                assert!(
                    !spec.differences(&other).is_empty()
                        || means_the_same(text, [line, &changed], [token, &new]),
                    "`{changed}` reads like `{line}` in\n{text}"
                );
            }
        }
    }
}

#[test]
#[ignore = "slow"]
fn each_token_of_a_generated_spec_counts() {
    seeds(12).for_each(|seed| assert_each_token_counts(&random_spec(seed)));
}
