//! Evidence of what a fuzz run reached. A corpus is none: it keeps only what adds coverage.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{LazyLock, Mutex};
use std::{env, fs, slice};

use gainsay::{Problem, print};

static FOLDER: LazyLock<Option<PathBuf>> =
    LazyLock::new(|| env::var_os("GAINSAY_REACH").map(PathBuf::from));
static REACHED: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());

/// If `GAINSAY_REACH` names a folder, saves there the first instance in each situation.
pub fn record<P: Problem>(instance: &P::Instance) {
    let Some(folder) = FOLDER.as_ref().map(|folder| folder.join(P::NAME)) else { return };
    let Some(answer) = P::expected(instance) else { return };
    let mut reached = REACHED.lock().unwrap();
    for situation in P::SITUATIONS {
        if !reached.contains(situation.name()) && situation.holds(instance, &answer) {
            reached.insert(situation.name());
            let file = folder.join(format!("{}.in", situation.name()));
            fs::create_dir_all(&folder)
                .and_then(|()| fs::write(&file, print::<P>(slice::from_ref(instance))))
                .unwrap_or_else(|error| panic!("cannot write {}: {error}", file.display()));
        }
    }
}
