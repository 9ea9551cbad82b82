//! The "did you mean" help in errors: the nearest valid constraint, or the nearest name.

use super::Line;
use crate::spec::error::SpecError;

/// Examples of valid constraints, each with the keywords that suggest it.
const FORMS: [(&str, &str); 22] = [
    ("A is distinct", "distinct different unique same equal"),
    ("P is a permutation", "permutation"),
    ("sum of N <= 2*10^5", "sum total"),
    ("max of A >= 1", "maximum largest greatest"),
    ("min of A <= 0", "minimum smallest"),
    ("count of \"2\" >= 1", "count query queries type"),
    ("(u, v) is a tree", "tree rooted"),
    ("(u, v) is a connected graph", "graph connected"),
    ("(u, v) is a simple graph", "simple edges loops multiple"),
    ("(u, v) is a directed acyclic graph", "directed acyclic cycle"),
    ("(u, v) is a bipartite graph", "bipartite"),
    ("sum of |S| <= 10^6", "lengths"),
    ("S is a string of a-z", "string strings letters lowercase uppercase consists characters"),
    ("1 <= |S| <= 100", "length long"),
    ("S contains exactly 1 \"G\"", "contains contain exactly once appears"),
    ("d is one of L R", "either one"),
    ("x has up to 2 decimals", "decimals decimal digits real float places"),
    ("A_1 <= A_2 <= ... <= A_N", "sorted increasing decreasing ascending descending order"),
    ("N % 2 = 0", "even odd multiple divisible divides"),
    ("gcd(a, b) = 1", "coprime divisor"),
    ("repeat T:", "repeat"),
    ("1 <= N <= 2*10^5", "between positive negative range integer"),
];
const MIN_SIMILARITY: f64 = 0.7;

pub(super) fn suggest_form(error: SpecError, line: &Line) -> SpecError {
    let words =
        Vec::from_iter(line.tokens.iter().filter_map(|token| Some(token.word()?.to_lowercase())));
    let score = |keys: &str| -> f64 {
        let similarity = |word: &String| {
            keys.split(' ')
                .map(|key| strsim::normalized_damerau_levenshtein(key, word))
                .fold(0.0, f64::max)
        };
        words.iter().map(similarity).filter(|similarity| *similarity >= MIN_SIMILARITY).sum()
    };
    let scored = FORMS.iter().rev().map(|(form, keys)| (score(keys), *form));
    let form = match scored.max_by(|one, other| one.0.total_cmp(&other.0)) {
        Some((score, form)) if score > 0.0 => form,
        _ => FORMS[FORMS.len() - 1].0,
    };
    error.help(format!(
        "the nearest form is `{form}`. A promise that no form states is left to --validator"
    ))
}

/// The known name that is closest to a misspelled one, if any is close.
pub(super) fn nearest_name<'k>(
    wrong: &str,
    known: impl Iterator<Item = &'k str>,
) -> Option<&'k str> {
    let distance =
        |name: &&str| strsim::damerau_levenshtein(&name.to_lowercase(), &wrong.to_lowercase());
    known
        .min_by_key(distance)
        .filter(|name| 2 * distance(name) < wrong.len().max(name.len()).max(2))
}
