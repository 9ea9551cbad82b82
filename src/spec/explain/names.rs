//! Chooses the words for values and indices, so that each has one meaning when it is read back.

use std::collections::HashSet;

use crate::spec::model::{Kind, Model};

/// Words that the grammar would not take for a name.
const RESERVED: &str = "all each every given of the values if when where for then repeat input \
    constraint constraints graph it there inclusive and or is are over";
/// More than the axes of a rule and of a total in it can need.
const INDICES: usize = 200;

/// `x_1` becomes `x1`, and the second of two names `l` becomes `l'`.
pub(super) fn value_names(model: &Model) -> Vec<String> {
    let is_kept =
        |letter: &char| letter.is_alphabetic() || letter.is_ascii_digit() || *letter == '\'';
    let plain = Vec::from_iter(model.names.iter().map(|name| match name.kind {
        Kind::Tag | Kind::Hidden => String::new(),
        _ => name.text.chars().filter(is_kept).collect(),
    }));
    let (mut names, known) =
        (Vec::<String>::new(), HashSet::<_>::from_iter(plain.iter().map(String::as_str)));
    for name in &plain {
        // Beside `aN`, an `a1` would be read as an element of a row.
        let stem = name.trim_end_matches(|it: char| it.is_ascii_digit());
        let ends_the_row = |other: &String| {
            other.strip_prefix(stem).is_some_and(|rest| !rest.is_empty() && known.contains(rest))
        };
        let is_unsafe = RESERVED.split(' ').any(|word| word.eq_ignore_ascii_case(name))
            || (stem != name && plain.iter().any(ends_the_row));
        let mut own = name.clone() + if is_unsafe { "'" } else { "" };
        while !own.is_empty() && names.contains(&own) {
            own.push('\'');
        }
        names.push(own);
    }
    names
}

/// `i`, `j`, `k` and so on, without those that are values.
pub(super) fn index_names(values: &[String]) -> Vec<String> {
    let all = (0..).flat_map(|primes| {
        "ijklpqrst".chars().map(move |it| format!("{it}{}", "'".repeat(primes)))
    });
    all.filter(|index| !values.contains(index)).take(INDICES).collect()
}
