//! End-to-end shrinks, one for each kind of input or fault that needs a pass of its own.

use std::fmt::Display;

use super::shrunk;
use crate::choice::draw::Draw;
use crate::choice::stream::Stream;

fn line(items: impl IntoIterator<Item: Display>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(" ") + "\n"
}

fn rows(text: &str) -> Option<Vec<Vec<i64>>> {
    text.lines().map(|line| line.split(' ').map(|token| token.parse().ok()).collect()).collect()
}

/// The faulty answers and the right ones, one to a line.
fn outputs<T: Display>(answers: impl IntoIterator<Item = [T; 2]>) -> [String; 2] {
    answers.into_iter().fold(Default::default(), |[faulty, right]: [String; 2], [one, other]| {
        [faulty + &line([one]), right + &line([other])]
    })
}

#[test]
fn one_wrong_query_among_thousands_is_reached_in_a_few_calls() {
    let (mut stream, size) = (Stream::new(1, 0), 5_000);
    let mut text = line([size, size + 1]) + &line((0..size).map(|_| stream.range(1..=999_999)));
    text += &line([0, size]);
    for query in 0..size {
        let start = stream.range(0..=size - 200);
        text += &line([start, start + if query == 3_210 { 2 } else { stream.range(3..=200) }]);
    }
    let pairs_are_wrong = |text: &str| {
        let rows = rows(text)?;
        let [sizes, values, queries @ ..] = &rows[..] else { return None };
        (*sizes == [values.len() as i64, queries.len() as i64]).then_some(())?;
        let answer = |query: &Vec<i64>| {
            let &[start, end] = &query[..] else { return None };
            let range = values.get(start.try_into().ok()?..end.try_into().ok()?)?;
            Some([i64::from(range.len() == 2), 0].map(|error| error + range.iter().sum::<i64>()))
        };
        Some(outputs(queries.iter().map(answer).collect::<Option<Vec<_>>>()?))
    };
    let result = shrunk(&text, &pairs_are_wrong);
    assert_eq!(result.best.text, "2 1\n1 1\n0 2\n");
    assert!(result.calls < 30, "{}", result.calls);
}

#[test]
fn a_huge_number_is_not_taken_for_a_size() {
    let has_equal_ends = |text: &str| {
        let rows = rows(text)?;
        let (header, pairs) = rows.split_first()?;
        let is_pair = |pair: &Vec<i64>| {
            pair.len() == 2 && pair.iter().all(|end| (1..=header[0]).contains(end))
        };
        (header.len() == 2 && header[1] == pairs.len() as i64 && pairs.iter().all(is_pair))
            .then_some(())?;
        Some(outputs([[pairs.iter().any(|pair| pair[0] != pair[1]), false]]))
    };
    for most in [1_000_000_000, i64::MAX] {
        let text = format!("{most} 2\n5 5\n{} 77\n", most - 1);
        assert_eq!(shrunk(&text, &has_equal_ends).best.text, "2 1\n2 1\n");
    }
}

#[test]
fn commands_about_one_key_stay_together() {
    let mut stream = Stream::new(1, 0);
    let mut commands = Vec::from_iter((0..3_000).map(|key| format!("put {}", 100_000 + key)));
    (1..commands.len()).for_each(|place| commands.swap(place, stream.range(0..=place)));
    commands.extend((0..3_000).map(|key| format!("take {}", 100_000 + key)));
    let text = line([commands.len()]) + &commands.join("\n") + "\n";
    let loses_one_key = |text: &str| {
        let (count, commands) = text.split_once('\n')?;
        (count.parse() == Ok(commands.lines().count())).then_some(())?;
        let (mut held, mut answers) = (std::collections::HashSet::new(), Vec::new());
        for command in commands.lines() {
            match command.split_once(' ')? {
                ("put", key) => held.insert(key).then_some(())?,
                ("take", key) => answers.push([key != "102345", held.remove(key).then_some(true)?]),
                _ => return None,
            }
        }
        Some(outputs(answers))
    };
    let result = shrunk(&text, &loses_one_key);
    assert_eq!(result.best.text, "2\nput 102345\ntake 102345\n");
    assert!(result.calls < 30, "{}", result.calls);
}

#[test]
fn a_word_that_stands_twice_stays_equal_and_gets_short() {
    let compares_initials = |text: &str| {
        let [first, second, chosen] = Vec::from_iter(text.split_ascii_whitespace())[..] else {
            return None;
        };
        (first != second && [first, second].contains(&chosen)).then_some(())?;
        Some(outputs([[chosen[..1] == first[..1], chosen == first]]))
    };
    assert_eq!(shrunk("k kestrel\nkestrel\n", &compares_initials).best.text, "a aa\naa\n");
}

#[test]
fn a_name_gets_short_beside_a_time_and_last_empty_lines_go() {
    let any_meeting = |text: &str| {
        let (name, time) = text.trim_end().split_once(' ')?;
        (time == "05:30" && !name.is_empty()).then(|| outputs([[true, false]]))
    };
    assert_eq!(shrunk("carol 05:30\n\n\n", &any_meeting).best.text, "a 05:30\n");
}

#[test]
fn a_tiny_test_case_does_not_hide_that_the_others_are_trees() {
    let hates_forks = |text: &str| {
        let rows = rows(text)?;
        let (count, mut rest) = rows.split_first()?;
        let mut answers = Vec::new();
        while let Some(([vertices], later)) =
            rest.split_first().map(|(row, later)| (&row[..], later))
        {
            let edges;
            (edges, rest) = later.split_at_checked(usize::try_from(vertices - 2).ok()? + 1)?;
            let is_edge = |(child, edge): (i64, &Vec<i64>)| {
                edge.len() == 2 && edge[1] == child && (1..child).contains(&edge[0])
            };
            (2..).zip(edges).all(is_edge).then_some(())?;
            answers.push([edges.iter().filter(|edge| edge[0] == 1).count() > 2, false]);
        }
        (rest.is_empty() && *count == [answers.len() as i64]).then(|| outputs(answers))
    };
    let text = "3\n3\n1 2\n2 3\n8\n1 2\n2 3\n1 4\n4 5\n5 6\n1 7\n7 8\n2\n1 2\n";
    assert_eq!(shrunk(text, &hates_forks).best.text, "1\n4\n1 2\n1 3\n1 4\n");
}

/// Test cases of a count and a row, with values from 1 to `most`.
fn cases(text: &str, most: i64) -> Option<Vec<Vec<i64>>> {
    let rows = rows(text)?;
    let (count, cases) = rows.split_first()?;
    let row = |case: &[Vec<i64>]| {
        let is_valid = case[0] == [case[1].len() as i64]
            && case[1].iter().all(|value| (1..=most).contains(value));
        is_valid.then(|| case[1].clone())
    };
    (*count == [cases.len() as i64 / 2] && cases.len() % 2 == 0)
        .then(|| cases.chunks(2).map(row).collect())?
}

fn random_cases(count: usize, length: usize, most: i64) -> String {
    let mut stream = Stream::new(1, 0);
    let case = |_| line([length]) + &line((0..length).map(|_| stream.range(1..=most)));
    line([count]) + &String::from_iter((0..count).map(case))
}

#[test]
fn a_fault_that_no_cut_keeps_is_found_again_among_variants() {
    let hates_a_remainder = |text: &str| {
        let answer = |row: Vec<i64>| [row.len() > 2 && row.iter().sum::<i64>() % 61 == 7, false];
        Some(outputs(cases(text, 500)?.into_iter().map(answer)))
    };
    assert_eq!(shrunk(&random_cases(300, 25, 500), &hates_a_remainder).best.tokens, 5);
}

#[test]
fn values_are_raised_for_an_overflow_and_levelled_for_a_tie() {
    let overflows = |text: &str| {
        Some(outputs(
            cases(text, 1_000)?.iter().map(|row| [row.iter().sum::<i64>() > 39_500, false]),
        ))
    };
    assert_eq!(shrunk(&random_cases(1, 5_000, 1_000), &overflows).best.tokens, 2 + 40);

    let has_tie = |row: &Vec<i64>| {
        std::collections::HashSet::<_>::from_iter(row).len() < row.len() && row[0] != row[1]
    };
    let hates_ties =
        |text: &str| Some(outputs(cases(text, 9_000_000)?.iter().map(|row| [has_tie(row), false])));
    let result = shrunk(&random_cases(1, 20_000, 9_000_000), &hates_ties);
    assert!(result.best.tokens == 2 + 3 && result.calls < 50, "{}", result.calls);
}

#[test]
fn a_fault_that_needs_a_long_list_gets_the_shortest_and_shrinking_ends() {
    let has_a_small_table = |text: &str| {
        Some(outputs(cases(text, 9_000_000)?.iter().map(|row| [row.len() > 1_000, false])))
    };
    let result = shrunk(&random_cases(1, 7_777, 9_000_000), &has_a_small_table);
    assert_eq!(result.best.text, line([1]) + &line([1_001]) + &line([1; 1_001]));
    assert!(result.calls < 250, "{}", result.calls);
}

#[test]
fn guesses_that_are_always_refused_are_given_up() {
    let text = random_cases(50, 400, 1_000);
    let accepts_nothing_else = |other: &str| (other == text).then(|| outputs([[true, false]]));
    let result = shrunk(&text, &accepts_nothing_else);
    assert!(result.best.text == text && result.refusals < 150, "{}", result.refusals);
}
