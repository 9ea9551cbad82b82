//! `gainsay explain`.

use super::arguments::Explain;
use super::{TROUBLE, console, spec_file};
use crate::choice::size::{Size, byte_supply};
use crate::choice::stream::Stream;
use crate::spec::Spec;
use crate::spec::error::SpecError;
use crate::spec::generate::SizeTarget;
use crate::text::excerpt;

const EXAMPLE_LINES: usize = 20;

impl Explain {
    pub(super) fn run(self) -> u8 {
        let printed = spec_file::load(&self.spec).and_then(|spec| {
            let comment = match example(&spec) {
                Ok(text) => format!("For example:\n{}", excerpt(text.as_bytes(), EXAMPLE_LINES)),
                Err(error) => format!("There is no example: {error}"),
            };
            let lines = comment.lines().map(|line| format!("// {}\n", line.trim_end()));
            console::print(&format!("{}\n{}", spec.explain(), String::from_iter(lines)))
        });
        console::exit_code(printed, TROUBLE)
    }
}

/// A small input, whose lists are long enough to show their shape.
fn example(spec: &Spec) -> Result<String, SpecError> {
    let (generator, dataset_count) = (spec.generator()?, Some(1));
    let target =
        SizeTarget { size: 3, magnitude: 9, is_full: true, dataset_count, ..SizeTarget::LEAST };
    let input =
        Stream::new(1, 0).with(byte_supply(Size::Tiny), |it| generator.generate(it, &target));
    Ok(input.map_err(SpecError::own_bug)?.text)
}
