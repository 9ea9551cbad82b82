//! The input files that a user gives in place of generated ones.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::error::{AuditError, Stop};
use super::settings::Settings;
use super::trial::Trial;
use crate::process::MIB;
use crate::text::shell_line;

/// Given inputs are held in memory, so their total size has a limit.
const MOST_INPUT: u64 = 256 * MIB;

pub(super) fn load<T: Trial>(
    trial: &mut T,
    settings: &Settings,
) -> Result<Vec<Vec<T::Dataset>>, AuditError> {
    let bad = |path: &Path, why: &dyn std::fmt::Display| {
        AuditError::BadInput(format!("{}: {why}", shell_line([path])))
    };
    let (mut files, mut room) = (Vec::new(), MOST_INPUT);
    for argument in &settings.inputs {
        for path in files_at(argument).map_err(|error| bad(argument, &error))? {
            let text = read_at_most(&path, room).map_err(|error| bad(&path, &error))?;
            room -= text.len() as u64;
            let file =
                trial.load(&text, &|| settings.interrupted()).map_err(|stop| match stop {
                    Stop::Error(AuditError::BadInput(why)) => bad(&path, &why),
                    stop => stop.into(),
                })?;
            files.extend(file.chunks(settings.datasets.unwrap_or(usize::MAX)).map(<[_]>::to_vec));
        }
    }
    Ok(files)
}

fn files_at(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files =
        fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "in"));
    files.sort();
    if files.is_empty() { Err(io::Error::other("the folder has no .in files")) } else { Ok(files) }
}

fn read_at_most(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let too_large = || {
        io::Error::other(format!("the inputs of an audit may have {} MiB in all", MOST_INPUT / MIB))
    };
    let source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ if fs::metadata(path)?.len() > most => return Err(too_large()),
        _ => Box::new(fs::File::open(path)?),
    };
    let mut text = Vec::new();
    source.take(most + 1).read_to_end(&mut text)?;
    if text.len() as u64 > most { Err(too_large()) } else { Ok(text) }
}
