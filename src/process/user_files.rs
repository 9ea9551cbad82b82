//! Keeps a program from the user's own `input.txt` and `output.txt`, whatever they are called.
//!
//! Many programs use such files where they exist. So if the working folder has data files, a
//! program is first tried among copies of them. One that leaves them alone then runs in the real
//! folder. Any other gets a fresh [`Mirror`] for each run.

use std::fs::{self, File, FileTimes};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::time::UNIX_EPOCH;

use super::mirror::{Mirror, entries};
use super::{Run, RunError, os};
use crate::text::shell_line;

const DATA_EXTENSIONS: [&str; 9] = ["txt", "in", "inp", "out", "ou", "ans", "dat", "log", "err"];
const STREAM_NAMES: [&str; 7] = ["in", "inp", "input", "stdin", "out", "output", "stdout"];
/// The start of a file is enough to see what a program does with it.
const BYTES_COPIED: u64 = 64 * 1024;
/// So many files are taken away in turn, to see which one stands in for standard input.
const MOST_SUSPECTS: usize = 4;

/// Runs the program in this folder, or with `None` in the real one.
type RunAt<'a> = &'a dyn Fn(Option<&Path>) -> Result<Run, RunError>;

#[derive(Debug, Default)]
pub(super) struct UserFiles {
    shield: OnceLock<Shield>,
    /// Held during the trial runs, so that no other run starts before their result.
    trying: Mutex<()>,
}

/// The files that a program must not reach.
#[derive(Clone, Debug, Default)]
struct Shield {
    folder: PathBuf,
    /// It would take these for its streams.
    hidden: Vec<PathBuf>,
    /// It would overwrite these, and may need them.
    copied: Vec<PathBuf>,
}

impl UserFiles {
    pub(super) fn run(&self, has_input: bool, run_at: RunAt<'_>) -> Result<Run, RunError> {
        let trying = self.trying.lock();
        if self.shield.get().is_none() {
            let _ = self.shield.set(Shield::learn(has_input, run_at)?);
        }
        drop(trying);
        match self.shield.get().filter(|shield| !shield.files().is_empty()) {
            Some(shield) => run_at(Some(&shield.mirror(u64::MAX)?.path_of(&shield.folder))),
            None => run_at(None),
        }
    }

    /// The files that the program was kept from, for a message.
    pub(super) fn shielded(&self) -> Option<String> {
        let shield = self.shield.get()?;
        let name = |file: &PathBuf| shell_line([file.strip_prefix(&shield.folder).unwrap_or(file)]);
        let names = Vec::from_iter(shield.files().iter().map(name));
        (!names.is_empty()).then(|| names.join(" and "))
    }
}

impl Shield {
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

    fn learn(has_input: bool, run_at: RunAt<'_>) -> Result<Self, RunError> {
        let folder = std::env::current_dir().unwrap_or_default();
        let (data, mut shield) = (data_files(&folder), Self { folder, ..Self::default() });
        if data.is_empty() {
            return Ok(shield);
        }
        let (read_input, mut suspects) = shield.try_among(&data, run_at)?;
        if read_input || !has_input {
            return Ok(shield);
        }
        suspects.sort_by_key(|file| !has_stream_name(file));
        for suspect in suspects.into_iter().take(MOST_SUSPECTS) {
            let mut without = shield.clone();
            without.copied.retain(|file| *file != suspect);
            without.hidden.retain(|file| *file != suspect);
            without.hidden.insert(0, suspect);
            if without.try_among(&data, run_at)?.0 {
                return Ok(without);
            }
        }
        Ok(shield)
    }

    /// Runs the program among copies of the `data` that is not hidden, and takes in the files that
    /// it overwrites. Gives whether it read its standard input, and the files that it may have read.
    fn try_among(
        &mut self,
        data: &[PathBuf],
        run_at: RunAt<'_>,
    ) -> Result<(bool, Vec<PathBuf>), RunError> {
        let copied = Vec::from_iter(data.iter().filter(|it| !self.hidden.contains(it)).cloned());
        let trial = Self { copied, ..self.clone() };
        let mirror = trial.mirror(BYTES_COPIED)?;
        let run = run_at(Some(&mirror.path_of(&self.folder)))?;
        let mut read = Vec::new();
        for file in trial.copied {
            let copy = mirror.path_of(&file);
            // Some file systems keep no time of access.
            let accessed = fs::metadata(&copy).and_then(|it| it.accessed()).ok();
            if accessed != Some(UNIX_EPOCH) || has_stream_name(&file) {
                read.push(file.clone());
            }
            if is_overwritten(&file, &copy) && !self.copied.contains(&file) {
                if has_stream_name(&file) { &mut self.hidden } else { &mut self.copied }.push(file);
            }
        }
        Ok((run.read_input, read))
    }
}

/// A log that was only added to has lost nothing.
fn is_overwritten(original: &Path, copy: &Path) -> bool {
    let start = |path: &Path, most: u64| {
        let mut bytes = Vec::new();
        let _ = File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes));
        bytes
    };
    fs::metadata(copy).and_then(|it| it.modified()).ok() != Some(UNIX_EPOCH) && {
        let [old, new] = [start(original, BYTES_COPIED), start(copy, BYTES_COPIED + 1)];
        old.is_empty() || old == new || !new.starts_with(&old)
    }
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
