//! A fresh working folder for each run, with files that may stand for the standard streams.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::{Run, RunError, RunRequest};

#[derive(Clone, Debug, Default)]
pub(super) struct Folder {
    pub input: Option<PathBuf>,
    pub output: Option<PathBuf>,
    /// The program may use the streams all the same.
    pub keeps_streams: bool,
}

impl Folder {
    /// The program will start elsewhere, so the paths in its command must not be relative.
    pub(super) fn anchor(&self, words: &mut [OsString]) {
        for (index, word) in words.iter_mut().enumerate() {
            let path = Path::new(word);
            let found_on_path = index == 0 && path.components().count() == 1;
            if !found_on_path
                && ![self.input.as_deref(), self.output.as_deref()].contains(&Some(path))
                && path.exists()
                && let Ok(absolute) = std::path::absolute(path)
            {
                *word = absolute.into();
            }
        }
    }

    pub(super) fn run(
        &self,
        mut command: Command,
        mut request: RunRequest<'_>,
        launch: impl FnOnce(Command, &RunRequest<'_>) -> Result<Run, RunError>,
    ) -> Result<Run, RunError> {
        let place = tempfile::tempdir()?;
        command.current_dir(&place);
        if let Some(name) = &self.input {
            fs::write(place.path().join(name), request.input)?;
            request.input = if self.keeps_streams { request.input } else { &[] };
        }
        let output_file = self.output.as_ref().map(|name| place.path().join(name));
        let mut run =
            launch(command, &RunRequest { output_file: output_file.as_deref(), ..request })?;
        if run.lacks_output_file && !self.keeps_streams {
            run.output.clear();
        }
        Ok(run)
    }
}
