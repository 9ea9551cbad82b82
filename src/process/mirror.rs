//! A temporary likeness of the working folder, made of links, that leaves some files out.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::TempDir;

use super::os;

/// So many of the folders above it are mirrored too, for paths such as `../lib`.
const LEVELS_ABOVE: usize = 2;

pub(super) struct Mirror {
    root: TempDir,
    /// The real folder that `root` stands for.
    top: PathBuf,
}

impl Mirror {
    /// The paths are absolute, and the files that are `left_out` lie in or near `folder`.
    pub(super) fn new(folder: &Path, left_out: &[PathBuf]) -> io::Result<Self> {
        let top = folder.ancestors().take(1 + LEVELS_ABOVE).last().unwrap_or(folder).to_owned();
        // The links of Windows cannot lead to another drive.
        let is_on_drive = std::env::temp_dir().components().next() == folder.components().next();
        let nearby = (cfg!(windows) && !is_on_drive).then(|| tempfile::tempdir_in(folder).ok());
        let mirror = Self { root: nearby.flatten().map_or_else(tempfile::tempdir, Ok)?, top };
        let holders = left_out.iter().filter_map(|file| file.parent()).chain([folder]);
        let rebuilt: BTreeSet<_> =
            holders.flat_map(Path::ancestors).filter(|it| it.starts_with(&mirror.top)).collect();
        for folder in &rebuilt {
            fs::create_dir_all(mirror.path_of(folder))?;
            for path in entries(folder) {
                if !rebuilt.contains(&*path) && !left_out.contains(&path) {
                    os::link(&path, &mirror.path_of(&path))?;
                }
            }
        }
        Ok(mirror)
    }

    pub(super) fn path_of(&self, real: &Path) -> PathBuf {
        self.root.path().join(real.strip_prefix(&self.top).unwrap_or(Path::new("")))
    }
}

/// In order of name. A folder that cannot be read has none.
pub(super) fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths = Vec::from_iter(entries.map(|entry| entry.path()));
    paths.sort();
    paths
}
