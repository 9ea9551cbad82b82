//! The judge's input and output.

use super::instance::{GRADES, MAX_COURSES, MAX_HOURS, MAX_THRESHOLD};
use super::replay::grade;
use super::{Answer, Course, Instance};
use crate::harness::problem::judge::Rejection;
use crate::text::{ReadError, Tokens, push_hundredths, push_line, table};

pub(super) fn read(tokens: &mut Tokens<'_>) -> Result<Instance, ReadError> {
    let count = tokens.integer("the number of courses n", 1..=MAX_COURSES)?;
    let hours = tokens.integer("the hours H", 0..=MAX_HOURS)?;
    tokens.end_line();
    let mut courses = Vec::with_capacity(count);
    for _ in 0..count {
        let in_order = |course: Course| {
            course.is_sorted_by(|harder, easier| harder >= easier).then_some(course)
        };
        courses.push(match tokens.small_integers(in_order) {
            Some(course) => course,
            None => read_course(tokens)?,
        });
        tokens.end_line();
    }
    Ok(Instance { hours, courses })
}

fn read_course(tokens: &mut Tokens<'_>) -> Result<Course, ReadError> {
    let mut course = [0; GRADES];
    let (mut what, mut most) = ("the hours for an A", MAX_THRESHOLD);
    for threshold in &mut course {
        *threshold = tokens.integer(what, 0..=most)?;
        (what, most) = ("a threshold no greater than the one before it", *threshold);
    }
    Ok(course)
}

pub(super) fn write(exams: &Instance, out: &mut String) {
    push_line(out, [exams.courses.len(), exams.hours as usize]);
    for &course in &exams.courses {
        push_line(out, course);
    }
}

pub(super) fn write_answer(exams: &Instance, answer: &Answer, number: usize, out: &mut String) {
    out.push_str("Data Set ");
    out.push_str(itoa::Buffer::new().format(number));
    out.push_str(":\n");
    push_hundredths(out, exams.mean(answer.total).0);
    out.push_str("\n\n");
}

pub(super) fn judge(
    exams: &Instance,
    expected: &Answer,
    number: usize,
    output: &mut Tokens<'_>,
) -> Result<(), Rejection> {
    for word in ["Data", "Set", &format!("{number}:")] {
        output.parse(format_args!("`{word}` of `Data Set {number}:`"), word.len(), |found| {
            (found == word).then_some(())
        })?;
    }
    output.end_line();
    let printed = output.parse("the mean with two decimals", 20, hundredths)?;
    output.end_line();
    output.end_line();

    let (best, is_tie) = exams.mean(expected.total);
    if printed == best || (is_tie && printed + 1 == best) {
        return Ok(());
    }
    let right =
        if is_tie { format!("{} or {}", shown(best - 1), shown(best)) } else { shown(best) };
    Err(Rejection::Wrong(format!(
        "the mean is given as {}, but the best is {right}",
        shown(printed)
    )))
}

fn hundredths(text: &str) -> Option<u64> {
    let (whole, decimals) = text.split_once('.')?;
    let is_plain = decimals.len() == 2
        && whole.bytes().chain(decimals.bytes()).all(|byte| byte.is_ascii_digit());
    let (whole, decimals): (u32, u64) = (whole.parse().ok()?, decimals.parse().ok()?);
    is_plain.then(|| u64::from(whole) * 100 + decimals)
}

fn shown(hundredths: u64) -> String {
    let mut text = String::new();
    push_hundredths(&mut text, hundredths);
    text
}

pub(super) fn explain(exams: &Instance, answer: &Answer) -> String {
    let mut rows = vec![["course", "hours", "grade", "points"].map(String::from).to_vec()];
    for (number, (course, &hours)) in (1..).zip(exams.courses.iter().zip(&answer.hours)) {
        let (letter, points) = grade(course, hours);
        let (number, points) = (format!("{number}"), points.to_string());
        rows.push(vec![number, hours.to_string(), letter.to_owned(), points]);
    }
    let used: u32 = answer.hours.iter().sum();
    table(&rows)
        + &format!("{used} of {} hours, mean {}\n", exams.hours, shown(exams.mean(answer.total).0))
}
