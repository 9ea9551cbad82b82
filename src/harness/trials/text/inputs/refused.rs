//! Notices a validator that disagrees with the spec, and so keeps inputs from the program.

use crate::spec::input::Scale;
use crate::text::counted;

/// It refuses many if it refuses at least so many inputs, and more than one in `SHARE`.
const MANY: u64 = 5;
const SHARE: u64 = 4;
/// Refusing the largest is no accident if its chance is under one in this many.
const ODDS: u128 = 100;
/// So many of the largest are enough to tell.
const MOST_KEPT: usize = 4;

#[derive(Default)]
pub(crate) struct RefusedInputs {
    pub count: u64,
    accepted: u64,
    /// The greatest of each measure among the accepted inputs.
    largest_accepted: Scale,
    /// The reason for the first.
    first: Option<String>,
    /// The refused inputs that have a longer list or a greater value than any accepted one.
    larger: Vec<(Scale, String)>,
}

impl RefusedInputs {
    pub(crate) fn note_accepted(&mut self, scale: Scale) {
        self.accepted += 1;
        self.largest_accepted = self.largest_accepted.hull(scale);
        self.keep_the_largest();
    }

    pub(crate) fn note(&mut self, scale: Scale, why: String) {
        self.count += 1;
        self.first.get_or_insert_with(|| why.clone());
        self.larger.push((scale, why));
        self.keep_the_largest();
    }

    fn keep_the_largest(&mut self) {
        let most = self.largest_accepted;
        self.larger.retain(|(it, _)| it.size > most.size || it.magnitude > most.magnitude);
        self.larger.sort_by_key(|(it, _)| std::cmp::Reverse((it.size, it.magnitude)));
        self.larger.truncate(MOST_KEPT);
    }

    pub(crate) fn warning(&self) -> Option<String> {
        let (count, all, larger) = (self.count, self.count + self.accepted, self.larger.len());
        // The chance of a refusal, as the other inputs show it, for each of the largest in a row.
        let [refused, of] = [count - larger as u64 + 1, all + 2]
            .map(|number| u128::from(number).saturating_pow(larger as u32));
        let (which, why) = if count >= MANY && SHARE * count > all {
            (format!("{count} of the spec's {}", counted(all, "input")), self.first.as_ref()?)
        } else if refused.saturating_mul(ODDS) < of {
            let (most, (scale, why)) = (self.largest_accepted, self.larger.first()?);
            let (what, limit) = match scale.size > most.size {
                true => ("a size", most.size.into()),
                false => ("a value", most.magnitude),
            };
            (format!("all of the spec's largest inputs, those with {what} over {limit}"), why)
        } else {
            return None;
        };
        Some(format!(
            "the validator refused {which}, so one of the two is wrong, or the spec lacks a \
             constraint. For a promise that no spec can state, see --repair. On one, {why}"
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After inputs of these sizes, of which the negative ones are refused.
    fn warning(sizes: &[(i64, usize)], scale: fn(u64) -> Scale) -> String {
        let mut inputs = RefusedInputs::default();
        for size in sizes.iter().flat_map(|&(size, times)| vec![size; times]) {
            match size {
                ..0 => inputs.note(scale(size.unsigned_abs()), format!("size {size}")),
                _ => inputs.note_accepted(scale(size.unsigned_abs())),
            }
        }
        inputs.warning().unwrap_or_default()
    }

    #[test]
    fn a_validator_is_named_if_it_refuses_many_inputs_or_the_largest_more_than_by_chance() {
        let long: fn(u64) -> Scale = |size| Scale { size, ..Scale::default() };
        let great: fn(u64) -> Scale = |value| Scale { magnitude: value.into(), ..Scale::default() };
        for (scale, largest) in [(long, "a size over 9"), (great, "a value over 9")] {
            for (sizes, said) in [
                (&[(-1, 1), (-2, 4), (9, 14)][..], "5 of the spec's 19 inputs"),
                (&[(-1, 5), (9, 15)], ""),
                (&[(-1, 4), (9, 1)], ""),
                (&[(9, 98), (-10, 1)], largest),
                (&[(9, 97), (-10, 1)], ""),
                (&[(9, 200), (-9, 1)], ""),
                (&[(-10, 1), (9, 200), (10, 1)], ""),
                (&[(9, 90), (-1, 10), (-10, 1)], ""),
                (&[(9, 90), (-1, 10), (-10, 3)], largest),
            ] {
                let warning = warning(sizes, scale);
                assert!(
                    warning.contains(said) && warning.is_empty() == said.is_empty(),
                    "{sizes:?}"
                );
            }
        }
    }
}
