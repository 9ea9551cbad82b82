//! Keeps a program from the user's own `input.txt` and `output.txt`, whatever they are called.
//!
//! Many programs use such files where they exist. So if the working folder has data files, a
//! program is first tried among copies of them. One that leaves them alone then runs in the real
//! folder. Any other gets a fresh [`Mirror`] for each run. A run that fails may not have got to its
//! files, so each input is tried in this way until one run has ended well.

use std::fs::{self, File, FileTimes};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::UNIX_EPOCH;

use super::mirror::{Mirror, entries};
use super::panics::lock;
use super::symptom::Symptom;
use super::{Ending, Run, RunError, os};
use crate::text::shell_line;

const DATA_EXTENSIONS: [&str; 9] = ["txt", "in", "inp", "out", "ou", "ans", "dat", "log", "err"];
const STREAM_NAMES: [&str; 7] = ["in", "inp", "input", "stdin", "out", "output", "stdout"];
/// A trial run gets only so much of a file at first, since a folder of tests can hold gigabytes.
const BYTES_COPIED: u64 = 64 * 1024;
/// So many files are taken away in turn, to see which one stands in for standard input.
const MOST_SUSPECTS: usize = 4;
/// An ICPC helper accepts with 42.
const GOOD_ENDINGS: [Ending; 2] = [Ending::Exited(0), Ending::Exited(42)];

/// Runs the program in this folder, or with `None` in the real one.
type RunAt<'a> = &'a dyn Fn(Option<&Path>) -> Result<Run, RunError>;

#[derive(Debug, Default)]
pub(super) struct UserFiles {
    /// Locked during the trial runs, so that no other run starts before their result.
    shield: Mutex<Option<Shield>>,
    has_ended_well: AtomicBool,
}

/// The files that a program must not reach.
#[derive(Clone, Debug, Default)]
struct Shield {
    folder: PathBuf,
    /// All that were there before its first run.
    data: Arc<[PathBuf]>,
    /// A trial run used a copy that was cut short, or failed beside one. With the whole file, the
    /// program may get further.
    needs_whole_copies: bool,
    /// The last trial run was stopped at a limit. Another may get further, even on the same input.
    was_stopped: bool,
    /// It would take these for its streams.
    hidden: Vec<PathBuf>,
    /// It would overwrite these, and may need them.
    copied: Vec<PathBuf>,
}

impl UserFiles {
    pub(super) fn run(&self, has_input: bool, run_at: RunAt<'_>) -> Result<Run, RunError> {
        let mut known = lock(&self.shield);
        let shield = known.get_or_insert_with(Shield::new);
        if !shield.data.is_empty() && !self.has_ended_well.load(Relaxed) {
            shield.learn(has_input, run_at)?;
        }
        let shield = if shield.was_stopped { shield.with_all_copied() } else { shield.clone() };
        drop(known);
        let run = match shield.files().is_empty() {
            true => run_at(None)?,
            false => run_at(Some(&shield.mirror(u64::MAX)?.path_of(&shield.folder)))?,
        };
        self.has_ended_well.fetch_or(GOOD_ENDINGS.contains(&run.ending), Relaxed);
        Ok(run)
    }

    /// The files that the program was kept from, for a message.
    pub(super) fn shielded(&self) -> Option<String> {
        let shield = lock(&self.shield).clone()?;
        let name = |file: &PathBuf| shell_line([file.strip_prefix(&shield.folder).unwrap_or(file)]);
        let names = Vec::from_iter(shield.files().iter().map(name));
        (!names.is_empty()).then(|| names.join(" and "))
    }
}

impl Shield {
    fn new() -> Self {
        let folder = std::env::current_dir().unwrap_or_default();
        Self { data: data_files(&folder).into(), folder, ..Self::default() }
    }

    fn with_all_copied(&self) -> Self {
        let copied = self.data.iter().filter(|it| !self.hidden.contains(it)).cloned().collect();
        Self { copied, ..self.clone() }
    }

    fn files(&self) -> Vec<PathBuf> {
        [&self.hidden[..], &self.copied].concat()
    }

    /// A copy has the oldest possible times, so that any use of it shows.
    fn mirror(&self, most_bytes: u64) -> io::Result<Mirror> {
        let mirror = Mirror::new(&self.folder, &self.files())?;
        for file in &self.copied {
            let mut copy = File::create_new(mirror.path_of(file))?;
            if let Ok(original) = File::open(file) {
                io::copy(&mut original.take(most_bytes), &mut copy)?;
            }
            copy.set_times(FileTimes::new().set_accessed(UNIX_EPOCH).set_modified(UNIX_EPOCH))?;
        }
        Ok(mirror)
    }

    fn learn(&mut self, has_input: bool, run_at: RunAt<'_>) -> Result<(), RunError> {
        let (read_input, mut suspects) = self.try_among_copies(run_at)?;
        if read_input || !has_input {
            return Ok(());
        }
        suspects.sort_by_key(|file| !has_stream_name(file));
        for suspect in suspects.into_iter().take(MOST_SUSPECTS) {
            let mut without = self.clone();
            without.copied.retain(|file| *file != suspect);
            without.hidden.retain(|file| *file != suspect);
            without.hidden.insert(0, suspect);
            if without.try_among_copies(run_at)?.0 {
                *self = without;
                break;
            }
        }
        Ok(())
    }

    /// Runs the program among copies of the files that are not hidden, and takes in those that it
    /// overwrites. Gives whether it read its standard input, and the files that it may have read.
    fn try_among_copies(&mut self, run_at: RunAt<'_>) -> Result<(bool, Vec<PathBuf>), RunError> {
        let trial = self.with_all_copied();
        let most_bytes = if self.needs_whole_copies { u64::MAX } else { BYTES_COPIED };
        let mirror = trial.mirror(most_bytes)?;
        let run = run_at(Some(&mirror.path_of(&self.folder)))?;
        let is_cut = |file: &&PathBuf| fs::metadata(file).is_ok_and(|it| it.len() > most_bytes);
        let mut cut = trial.copied.iter().filter(is_cut).map(|file| mirror.path_of(file));
        let has_failed = !GOOD_ENDINGS.contains(&run.ending);
        if cut.any(|copy| has_failed || was_read(&copy) || was_written(&copy)) {
            self.needs_whole_copies = true;
            return self.try_among_copies(run_at);
        }
        self.was_stopped = Symptom::of(run.ending, None) == Symptom::OverLimit;
        let mut read = Vec::new();
        for file in trial.copied {
            let copy = mirror.path_of(&file);
            // Some file systems keep no time of access.
            if was_read(&copy) || has_stream_name(&file) {
                read.push(file.clone());
            }
            if was_written(&copy) && !is_added_to(&file, &copy) && !self.copied.contains(&file) {
                if has_stream_name(&file) { &mut self.hidden } else { &mut self.copied }.push(file);
            }
        }
        Ok((run.read_input, read))
    }
}

fn was_read(copy: &Path) -> bool {
    fs::metadata(copy).and_then(|it| it.accessed()).ok() != Some(UNIX_EPOCH)
}

fn was_written(copy: &Path) -> bool {
    fs::metadata(copy).and_then(|it| it.modified()).ok() != Some(UNIX_EPOCH)
}

/// A log that was only added to has lost nothing.
fn is_added_to(original: &Path, copy: &Path) -> bool {
    let (old, mut new) = (fs::read(original).unwrap_or_default(), Vec::new());
    let _ = File::open(copy).and_then(|it| it.take(old.len() as u64 + 1).read_to_end(&mut new));
    !old.is_empty() && new.len() > old.len() && new.starts_with(&old)
}

/// Those in the folder, and those named like a stream in the one above it and those below it.
fn data_files(folder: &Path) -> Vec<PathBuf> {
    let own = entries(folder);
    let near =
        own.iter().map(PathBuf::as_path).filter(|it| !it.is_symlink()).chain(folder.parent());
    let near = Vec::from_iter(near.flat_map(entries).filter(|path| has_stream_name(path)));
    let own = own.into_iter().filter(|path| has_data_extension(path) || has_stream_name(path));
    own.chain(near).filter(|path| path.is_file() && !is_executable(path)).collect()
}

fn has_data_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    DATA_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// As `in`, `input1.txt` or `OUTPUT.OUT`.
fn has_stream_name(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    STREAM_NAMES.contains(&stem.trim_end_matches(|c: char| !c.is_alphabetic()))
        && (path.extension().is_none() || has_data_extension(path))
}

/// On a drive from Windows every file is marked executable, so the name must not be a data file's.
pub(crate) fn is_executable(path: &Path) -> bool {
    os::is_marked_executable(path)
        && path.is_file()
        && !["in", "txt"].iter().any(|data| path.extension() == Some(data.as_ref()))
}
