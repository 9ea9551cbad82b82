//! The one table from what a helper's run showed to what follows from it.
//!
//! The subject needs no row: it has failed unless it exited with code 0. A program or a helper that
//! never ran does not get here, since that ends the audit.

use super::claim::Claim;
use super::protocol::{ICPC_NO, ICPC_YES, Protocol};
use crate::harness::report::Verdict;
use crate::process::symptom::Symptom::{
    self, Assertion, Exception, Exhausted, Exited, NeverRan, OverLimit, Raised, Segfault, Signal,
    Typo,
};

#[derive(Clone, Copy)]
pub(super) enum Role {
    Oracle(Demand),
    /// That of a Rust test, where a panic is expected to fail the test.
    TestOracle(Demand),
    Validator(Protocol, Given),
    Checker(Protocol, Given),
}

impl Role {
    pub(super) fn of_oracle(demand: Demand, is_test: bool) -> Self {
        if is_test { Self::TestOracle(demand) } else { Self::Oracle(demand) }
    }
}

/// What may be asked of a brute force on an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Demand {
    /// It has no excuse: the input is among the smallest, or no other will do.
    Answer,
    /// A few small numbers, which fill no array and no stack.
    Trivial,
    /// No brute force takes long on it.
    Tiny,
    Large,
}

/// What a validator or a checker was asked about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Given {
    /// An input that a spec has read, so that it can be parsed.
    WellFormed,
    AnyText,
    /// Text that was spoiled to see whether the helper can refuse.
    Junk,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ruling {
    /// The oracle has answered, or the validator or the checker accepts.
    Yes,
    /// The input is invalid.
    Invalid,
    /// The output is the subject's fault.
    Wrong(Verdict),
    /// The helper has no answer, and need not have one.
    GivesUp,
    /// The same, on an input so small that a pass must mention it.
    GivesUpEarly,
    /// It accepts, but its words may mean no. A second look at the helper decides.
    Doubtful,
    /// The audit ends with exit code 2. The text follows how the helper ended.
    Broken(&'static str),
}

const BROKEN: Ruling = Ruling::Broken("");
pub(super) const SAYS_INVALID: &str = ", which accepts, and says that the input is invalid. \
    Only its exit code can refuse an input";
const SAYS_WRONG: &str = ", which accepts, and says that the output is wrong";
const NO_REFUSAL: &str = ". That is a crash: a validator refuses with an assertion or an exit code";
const NO_LIMIT: &str = ". The input is too small for it to have run out of an array or the stack";
const NOT_GIVING_UP: &str = ". It did not run out of time, memory, stack or an array. If it is \
    not meant for such inputs, give --where";

/// The first row that fits decides.
#[rustfmt::skip]
pub(super) fn ruling(role: Role, symptom: Symptom, claim: Option<Claim>) -> Ruling {
    use super::{claim::Claim::*, protocol::Protocol::*};
    use self::{Demand::*, Given::*, Role::*, Ruling::*};
    const ICPC_ACCEPTS: i32 = ICPC_YES as i32;
    const ICPC_REFUSES: i32 = ICPC_NO as i32;
    let accepts = |protocol| symptom == Exited(if protocol == Icpc { ICPC_ACCEPTS } else { 0 });

    match (role, symptom, claim) {
        (_, NeverRan | Typo, _)                                  => BROKEN,

        (TestOracle(Tiny), Exited(0) | OverLimit, _)             => ruling(Oracle(Tiny), symptom, claim),
        (TestOracle(Large), ..)                                  => ruling(Oracle(Large), symptom, claim),
        (TestOracle(_), ..)                                      => ruling(Oracle(Answer), symptom, claim),

        (Oracle(_), Exited(0), _)                                => Yes,
        (Oracle(Answer), ..)                                     => BROKEN,
        (Oracle(_), Exception | Signal, _)                       => Broken(NOT_GIVING_UP),
        (Oracle(Trivial), Exhausted | Segfault, _)               => Broken(NO_LIMIT),
        (Oracle(Tiny), Exhausted | Segfault, _)                  => GivesUpEarly,
        (Oracle(Trivial), Exited(_) | Assertion | Raised, _)     => GivesUpEarly,
        (Oracle(_), Exited(_) | Assertion | Raised, _)           => GivesUp,
        (Oracle(_), OverLimit | Exhausted | Segfault, _)         => GivesUp,

        (Validator(p, Junk), ..) if accepts(p)                   => Yes,
        (Validator(p, _), _, Some(InvalidInput)) if accepts(p)   => Broken(SAYS_INVALID),
        (Validator(p, _), _, Some(No | WrongAnswer)) if accepts(p) => Doubtful,
        (Validator(p, _), ..) if accepts(p)                      => Yes,
        (Validator(..), Exited(_) | Assertion | Raised, _)       => Invalid,
        (Validator(_, Junk), ..)                                 => GivesUp,
        // Many validators leave it to their parsing to fail.
        (Validator(_, AnyText), Exception | Exhausted, _)        => Invalid,
        (Validator(_, WellFormed), Exception | Exhausted, _)     => Broken(NO_REFUSAL),
        (Validator(..), OverLimit | Segfault | Signal, _)        => BROKEN,

        (Checker(p, _), _, Some(NoPoints)) if accepts(p)         => Wrong(Verdict::WrongAnswer),
        (Checker(p, Junk), ..) if accepts(p)                     => Yes,
        (Checker(p, _), _, Some(WrongAnswer)) if accepts(p)      => Broken(SAYS_WRONG),
        (Checker(p, _), _, Some(No | InvalidInput)) if accepts(p) => Doubtful,
        (Checker(p, _), ..) if accepts(p)                        => Yes,
        (Checker(Icpc, _), Exited(ICPC_REFUSES), _)              => Wrong(Verdict::WrongAnswer),
        (Checker(Testlib, _), Exited(1) | Assertion, _)          => Wrong(Verdict::WrongAnswer),
        // testlib's codes for a presentation error, data left over and an early end.
        (Checker(Testlib, _), Exited(2 | 4 | 8), _)              => Wrong(Verdict::MalformedOutput),
        (Checker(..), ..)                                        => BROKEN,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One letter for each of: exit codes 0, 1, 2, 3, 42 and 43; a limit, exhaustion and a
    /// segfault; an assertion and the code's own exception; a typo, another exception and a signal.
    fn row(role: Role, claim: Option<Claim>) -> String {
        let letter = |symptom| match ruling(role, symptom, claim) {
            Ruling::Yes => 'y',
            Ruling::Invalid => 'i',
            Ruling::Wrong(Verdict::WrongAnswer) => 'w',
            Ruling::Wrong(_) => 'm',
            Ruling::GivesUp => 'g',
            Ruling::GivesUpEarly => 'e',
            Ruling::Doubtful => 'd',
            Ruling::Broken(_) => 'B',
        };
        let groups = [
            &[0, 1, 2, 3, 42, 43].map(Exited)[..],
            &[OverLimit, Exhausted, Segfault],
            &[Assertion, Raised],
            &[Typo, Exception, Signal],
        ];
        groups.map(|group| String::from_iter(group.iter().copied().map(letter))).join(" ")
    }

    #[test]
    fn only_what_a_helper_may_do_on_purpose_or_at_its_limits_leaves_it_unblamed() {
        let (testlib, icpc) = (Protocol::Testlib, Protocol::Icpc);
        let (validator, checker) = (Role::Validator, Role::Checker);
        #[rustfmt::skip]
        let rows = [
            (Role::Oracle(Demand::Answer),          None,                      "yBBBBB BBB BB BBB"),
            (Role::Oracle(Demand::Trivial),         None,                      "yeeeee gBB ee BBB"),
            (Role::Oracle(Demand::Tiny),            None,                      "yggggg gee gg BBB"),
            (Role::Oracle(Demand::Large),           None,                      "yggggg ggg gg BBB"),
            (Role::TestOracle(Demand::Trivial),     None,                      "yBBBBB BBB BB BBB"),
            (Role::TestOracle(Demand::Tiny),        None,                      "yBBBBB gBB BB BBB"),
            (Role::TestOracle(Demand::Large),       None,                      "yggggg ggg gg BBB"),
            (validator(testlib, Given::WellFormed), None,                      "yiiiii BBB ii BBB"),
            (validator(icpc, Given::AnyText),       None,                      "iiiiyi BiB ii BiB"),
            (validator(testlib, Given::AnyText),    Some(Claim::InvalidInput), "Biiiii BiB ii BiB"),
            (validator(testlib, Given::AnyText),    Some(Claim::No),           "diiiii BiB ii BiB"),
            (validator(testlib, Given::Junk),       Some(Claim::InvalidInput), "yiiiii ggg ii Bgg"),
            (checker(testlib, Given::AnyText),      None,                      "ywmBBB BBB wB BBB"),
            (checker(icpc, Given::AnyText),         None,                      "BBBByw BBB BB BBB"),
            (checker(testlib, Given::AnyText),      Some(Claim::NoPoints),     "wwmBBB BBB wB BBB"),
            (checker(testlib, Given::AnyText),      Some(Claim::WrongAnswer),  "BwmBBB BBB wB BBB"),
            (checker(testlib, Given::AnyText),      Some(Claim::No),           "dwmBBB BBB wB BBB"),
            (checker(testlib, Given::Junk),         Some(Claim::WrongAnswer),  "ywmBBB BBB wB BBB"),
        ];
        for (number, (role, claim, letters)) in rows.into_iter().enumerate() {
            assert_eq!(row(role, claim), letters, "row {number}");
        }
    }
}
