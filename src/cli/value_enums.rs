//! The library's enums as values of options. They are here so that the library needs no clap.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::choice::size::Size;
use crate::harness::trials::text::protocol::Protocol;

impl ValueEnum for Size {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Tiny, Self::Medium, Self::Max]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Tiny => ("tiny", "Within the exhaustive oracle's reach"),
            Self::Medium => ("medium", "Quick to solve, though some limits may be reached"),
            Self::Max => ("max", "At the full limits"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

impl ValueEnum for Protocol {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Testlib, Self::Icpc]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Testlib => ("testlib", "Exit code 0 accepts. A checker gets INPUT OUTPUT ANSWER"),
            Self::Icpc => (
                "icpc",
                "42 accepts, 43 rejects. A checker gets INPUT ANSWER FEEDBACK_DIR/, \
                 and the output on standard input",
            ),
        };
        Some(PossibleValue::new(name).help(help))
    }
}
