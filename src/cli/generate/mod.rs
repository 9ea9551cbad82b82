//! `gainsay gen`.

mod from_spec;
mod test_set;

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use self::test_set::test_set;
use super::TROUBLE;
use super::arguments::Generate;
use super::built_in::{Tuned, Visitor};
use super::console::{self, name_of};
use crate::choice::stream::random_seed;
use crate::harness::problem::Problem;
use crate::harness::problem::file::header;
use crate::harness::problem::generate::instances;
use crate::text::counted;

impl Visitor for &Generate {
    type Output = u8;

    fn visit<P: Problem>(self, _: Tuned<P>) -> u8 {
        let outcome = match &self.out {
            Some(folder) => self.write_test_set::<P>(folder),
            None => self.print_input::<P>(),
        };
        console::exit_code(outcome, TROUBLE)
    }
}

impl Generate {
    pub(super) fn run(self) -> u8 {
        match (&self.spec, self.problem) {
            (Some(path), _) => console::exit_code(self.print_from_spec(path), TROUBLE),
            (None, problem) => problem.map_or(TROUBLE, |problem| problem.accept(&self)),
        }
    }

    fn announced_seed(&self) -> u64 {
        self.seed.unwrap_or_else(|| {
            let seed = random_seed();
            console::say(&format!("seed {seed}"));
            seed
        })
    }

    fn print_input<P: Problem>(&self) -> Result<(), String> {
        let (count, most) = (self.datasets.unwrap_or(1), P::FRAMING.most_datasets());
        if count > most {
            return Err(format!(
                "an input of {} has at most {}, not {count}",
                P::NAME,
                counted(most, "dataset")
            ));
        }
        let seed = self.announced_seed();
        let mut out = BufWriter::new(io::stdout().lock());
        let (mut text, mut taken) = (header::<P>(count), HashSet::new());
        let written = instances::<P>(seed, self.size).take(count).try_for_each(|mut instance| {
            P::distinguish(&mut instance, &mut taken);
            P::write(&instance, &mut text);
            out.write_all(std::mem::take(&mut text).as_bytes())
        });
        console::written(written.and_then(|()| out.flush()))
    }

    fn write_test_set<P: Problem>(&self, folder: &Path) -> Result<(), String> {
        let cannot_write =
            |path: &Path, error: io::Error| format!("{}: cannot write: {error}", name_of(path));
        fs::create_dir_all(folder).map_err(|error| cannot_write(folder, error))?;
        let (tests, missed) =
            test_set::<P>(self.seed.unwrap_or(1), self.datasets.unwrap_or(usize::MAX));
        let files: Vec<_> = tests
            .iter()
            .flat_map(|test| {
                [("in", &test.input), ("ans", &test.answer)]
                    .map(|(end, text)| (folder.join(format!("{}.{end}", test.name)), text))
            })
            .collect();
        if let Some((path, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
            return Err(format!(
                "{} exists, so nothing was written; choose another folder",
                name_of(path)
            ));
        }
        for (path, text) in &files {
            let written =
                File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes()));
            written.map_err(|error| cannot_write(path, error))?;
        }
        if !missed.is_empty() {
            console::warn(&format!("no test reaches {}; try another --seed", missed.join(", ")));
        }
        console::print(&format!("wrote {} to {}\n", counted(tests.len(), "test"), name_of(folder)))
    }
}
