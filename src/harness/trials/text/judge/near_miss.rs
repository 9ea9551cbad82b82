//! How near an output that does not pass comes to passing, and under which option it would.

use bigdecimal::RoundingMode;

use super::compare::Comparator;
use super::tolerance::{Tolerance, decimal};
use crate::harness::campaign::failure::Margin;
use crate::text::first_difference;

/// What problems usually allow, from the least to the most.
const USUAL_TOLERANCES: [&str; 5] = ["1e-9", "1e-6", "1e-4", "1e-3", "1e-2"];

/// Each margin, with the percentage of the tolerance up to which it goes.
const MARGINS: [(Margin, u32); 3] =
    [(Margin::Edge, 110), (Margin::Narrow, 200), (Margin::Wide, 1000)];

impl Comparator {
    /// How far an output that does not pass is from passing.
    pub(super) fn margin(&self, output: &[u8], answer: &[u8]) -> Margin {
        let Some(tolerance) = &self.tolerance else { return Margin::Clear };
        let passes_within = |(_, percent): &(Margin, u32)| {
            let looser = Self { tolerance: Some(tolerance.scaled(*percent)), ..self.clone() };
            first_difference([output, answer], |a, b| looser.allows(a, b)).is_none()
        };
        MARGINS.into_iter().find(passes_within).map_or(Margin::Clear, |(margin, _)| margin)
    }

    /// A note if a number misses the tolerance only because one of the two is rounded.
    fn too_few_digits(&self, output: &[u8], answer: &[u8]) -> Option<String> {
        self.tolerance.as_ref()?;
        let [found, right] = first_difference([output, answer], |a, b| self.allows(a, b))?.spans;
        let (found, right) = (decimal(&output[found])?, decimal(&answer[right])?);
        let sides = [("the output", &found, &right), ("the right output", &right, &found)];
        let (rounded, ..) = sides.into_iter().find(|(_, short, long)| {
            long.with_scale_round(short.fractional_digit_count(), RoundingMode::HalfEven) == **short
        })?;
        Some(format!("{rounded} is rounded to fewer digits than the tolerance needs"))
    }

    /// For an output that does not pass, the option under which it might.
    pub(crate) fn advice(&self, output: &[u8], answer: &[u8]) -> String {
        let passes_if = |ignore_case: bool, tolerance: Option<&str>| {
            let tolerance = tolerance.and_then(Tolerance::of);
            let looser = Self { tolerance, ignore_case, ..Self::default() };
            // Whole numbers that are close are simply wrong.
            let is_whole = |token: &[u8]| !token.iter().any(|byte| b".eE".contains(byte));
            let allows = |found: &[u8], right: &[u8]| {
                self.allows(found, right)
                    || looser.allows(found, right)
                        && (found.eq_ignore_ascii_case(right)
                            || !is_whole(found)
                            || !is_whole(right))
            };
            first_difference([output, answer], allows).is_none()
        };
        let least_tolerance = |ignore_case| {
            let mut usual = USUAL_TOLERANCES.into_iter().filter(|_| self.tolerance.is_none());
            usual.find(|tolerance| passes_if(ignore_case, Some(tolerance)))
        };
        if let Some(note) = self.too_few_digits(output, answer) {
            return note;
        }
        let (what, options) = if passes_if(true, None) {
            ("letter case", "--ignore-case".to_owned())
        } else if let Some(tolerance) = least_tolerance(false) {
            ("the last digits of numbers", format!("--tolerance {tolerance}"))
        } else if let Some(tolerance) = least_tolerance(true) {
            ("letter case and last digits", format!("--ignore-case --tolerance {tolerance}"))
        } else {
            return surplus(output, answer).unwrap_or_else(|| {
                "if the problem has several right answers, it needs a --checker".to_owned()
            });
        };
        format!("the outputs differ only in {what}. If the problem allows that, give {options}")
    }
}

/// A note if one of the two has all the lines of the other, and more.
fn surplus(output: &[u8], answer: &[u8]) -> Option<String> {
    let [printed, right] = [output, answer].map(|text| {
        let lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
        Vec::from_iter(lines.filter(|line| !line.is_empty()))
    });
    let [(longer, lines), (shorter, fewer)] = match printed.len() > right.len() {
        true => [("the output", &printed), ("the right one", &right)],
        false => [("the right output", &right), ("the program's", &printed)],
    };
    let mut rest = lines.iter();
    (!fewer.is_empty() && fewer.iter().all(|line| rest.any(|other| other == line))).then(|| {
        format!(
            "{longer} has all the lines of {shorter}, and {} more. One of the two prints debugging \
             output, or leaves out a part such as a test case",
            lines.len() - fewer.len()
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::report::Verdict;
    use crate::text::Layout;

    fn loose(layout: Layout) -> Comparator {
        Comparator { tolerance: Tolerance::of("1e-3"), ignore_case: true, layout }
    }

    #[test]
    fn a_strict_layout_judges_only_the_white_space() {
        let verdict = |output: &str| {
            loose(Layout::Strict)
                .judge(output.as_bytes(), b"NO 1.0\n")
                .map(|failure| failure.verdict)
        };
        assert_eq!(verdict("No 1.0001\n"), None);
        for output in ["NO 1.0", " NO 1.0\n", "NO\t1.0\n", "\u{FEFF}NO 1.0\n"] {
            assert_eq!(verdict(output), Some(Verdict::MalformedOutput), "{output:?}");
        }
    }

    #[test]
    fn the_margin_is_that_of_the_worst_token() {
        let margin = |output: &str| {
            loose(Layout::Lenient).judge(output.as_bytes(), b"0 1000").unwrap().margin
        };
        assert_eq!(
            ["0.0011 1000", "0.0011 1002", "0.01 1000", "0.0011 1010.1", "0"].map(margin),
            [Margin::Edge, Margin::Narrow, Margin::Wide, Margin::Clear, Margin::Clear]
        );
    }

    #[test]
    fn long_tokens_are_shown_where_they_part() {
        let reason = |same: usize| {
            let [output, answer] = ["1", "2"].map(|end| "0".repeat(same) + end);
            Comparator::default().judge(output.as_bytes(), answer.as_bytes()).unwrap().reason
        };
        assert_eq!(reason(90), "token 1: expected `...0000000000002`, found `...0000000000001`");
        assert!(!reason(28).contains("..."));
    }

    #[test]
    fn the_fault_lies_past_what_is_allowed() {
        assert_eq!(loose(Layout::Lenient).agreed(b"No 1.0001 7", b"NO 1 8"), [10, 5]);
    }

    #[test]
    fn an_option_is_named_only_if_it_explains_the_whole_mismatch() {
        for (output, answer, ending) in [
            ("No", "NO", "give --ignore-case"),
            ("0.0000000000", "0.000000000", "give --tolerance 1e-9"),
            ("1 3.14159", "1.0 3.142", "give --tolerance 1e-3"),
            ("yes 0.50", "Yes 0.5", "give --ignore-case --tolerance 1e-9"),
            ("No 1", "NO 2", "--checker"),
            ("No 1", "NO", "--checker"),
            ("1000000001", "1000000000", "--checker"),
            ("0.5", "0.6", "--checker"),
            ("nan", "0.6", "--checker"),
            ("", "1", "--checker"),
            ("2\n1\n3", "1\n2", "--checker"),
            ("1\ndp\n\n2", "1\n2 \n", "a test case"),
        ] {
            let advice = Comparator::default().advice(output.as_bytes(), answer.as_bytes());
            assert!(advice.ends_with(ending), "{output}: {advice}");
        }
        let note = surplus(b"2", b"1\n2\n3").unwrap();
        assert!(
            note.starts_with("the right output has all the lines of the program's, and 2 more")
        );
        let advice = |output: &str, answer: &str| {
            loose(Layout::Lenient).advice(output.as_bytes(), answer.as_bytes())
        };
        assert!(advice("1.005", "1.000").ends_with("--checker"));
        assert!(advice("1.33", "1.3333").starts_with("the output is rounded"));
        assert!(advice("0.6667", "0.67").starts_with("the right output is rounded"));
    }
}
