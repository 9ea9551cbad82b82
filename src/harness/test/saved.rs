//! Keeps a test's failing inputs as judge text, one to a file, for later runs to try first.

use std::cell::Cell;
use std::panic::Location;
use std::path::{Path, PathBuf};
use std::{env, fs, io, thread};

use crate::choice::weight::fingerprint;
use crate::harness::campaign::input_files::{MAX_INPUT, as_text, files_at, read_whole};
use crate::spec::Spec;
use crate::spec::input::Input;
use crate::text::{decoded, shell_line};

/// The default folder of the test that is asserted at `caller`, such as
/// `gainsay-regressions/lib.tests.splits_best`.
pub(super) fn folder_for(caller: &Location<'_>) -> PathBuf {
    thread_local!(static ASSERTED: Cell<u32> = const { Cell::new(0) });
    ASSERTED.set(ASSERTED.get() + 1);
    let file = Path::new(caller.file()).file_stem().unwrap_or_default().to_string_lossy();
    // The test runner names each test's thread after it.
    let test = thread::current().name().unwrap_or("thread").replace("::", ".");
    let name = match ASSERTED.get() {
        1 => format!("{file}.{test}"),
        number => format!("{file}.{test}.{number}"),
    };
    let name = name.replace(|it: char| !it.is_alphanumeric() && it != '.' && it != '_', "-");
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    package.join("gainsay-regressions").join(name)
}

pub(super) struct SavedInputs {
    folder: PathBuf,
    files: Vec<(PathBuf, Input)>,
    /// A file that cannot be used fails no test, since the spec may have been mended after it.
    pub warnings: Vec<String>,
}

impl SavedInputs {
    pub(super) fn load(folder: PathBuf, spec: &Spec) -> Self {
        let (mut files, mut warnings) = (Vec::new(), Vec::new());
        let mut skip = |path: &Path, why: String| {
            warnings.push(format!("{} is not tried: {why}", shell_line([path])));
        };
        let read = |path: &Path| {
            let bytes = read_whole(path, MAX_INPUT).map_err(|error| error.to_string())?;
            let text = as_text(decoded(&bytes)).map_err(|error| error.to_string())?;
            spec.read(text).map_err(|error| error.to_string())
        };
        let paths = if folder.is_dir() { files_at(&folder) } else { Ok(Vec::new()) };
        for path in paths.map_err(|error| skip(&folder, error.to_string())).unwrap_or_default() {
            match read(&path) {
                Ok(input) => files.push((path, input)),
                Err(why) => skip(&path, why),
            }
        }
        Self { folder, files, warnings }
    }

    pub(super) fn inputs(&self) -> Vec<Input> {
        self.files.iter().map(|(_, input)| input.clone()).collect()
    }

    pub(super) fn file_of(&self, text: &str) -> Option<&Path> {
        self.files.iter().find(|(_, input)| input.text == text).map(|(path, _)| &**path)
    }

    /// The name comes from the text, so that two developers' files do not collide.
    pub(super) fn save(&self, text: &str) -> io::Result<PathBuf> {
        if let Some(path) = self.file_of(text) {
            return Ok(path.to_owned());
        }
        fs::create_dir_all(&self.folder)?;
        let path = self.folder.join(format!("{:016x}.in", fingerprint(text)));
        fs::write(&path, text).map(|()| path)
    }
}
