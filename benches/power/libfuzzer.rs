//! Runs the `planted` fuzz target.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::Instant;

use crate::engines::{Hit, Hunt};
use crate::full_name;

static TARGET: LazyLock<PathBuf> = LazyLock::new(|| {
    let built = Command::new("cargo").args(["fuzz", "build", "-s", "none", "planted"]).status();
    assert!(built.is_ok_and(|status| status.success()), "the libfuzzer engine needs cargo-fuzz");
    let platforms = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/target"));
    let mut targets = platforms.unwrap().map(|entry| entry.unwrap().path().join("release/planted"));
    targets.find(|path| path.exists()).unwrap()
});

pub fn search(hunt: Hunt<'_>) -> Option<Hit> {
    let folder = tempfile::tempdir().unwrap();
    let target = || {
        let mut command = Command::new(&*TARGET);
        command.current_dir(&folder).env("GAINSAY_PLANTED", full_name(hunt.fault));
        command.env("RUST_BACKTRACE", "0");
        command
    };
    let mut fuzz = target();
    fuzz.arg(format!("-seed={}", hunt.seed));
    fuzz.arg(format!("-max_total_time={}", hunt.budget.as_secs()));
    fuzz.args(["-print_final_stats=1", "-len_control=0", "-exact_artifact_path=crash"]);
    let started = Instant::now();
    let run = fuzz.output().unwrap();
    let time = started.elapsed();
    if run.status.success() {
        return None;
    }

    let log = String::from_utf8_lossy(&run.stderr);
    let executions =
        log.lines().find_map(|line| line.strip_prefix("stat::number_of_executed_units:"));
    let cases = executions.expect("libFuzzer prints its count").trim().parse().unwrap();
    // This is what `cargo fuzz fmt` does.
    target().arg("crash").env("RUST_LIBFUZZER_DEBUG_PATH", "input").output().unwrap();
    Some(Hit { time, cases, input: fs::read_to_string(folder.path().join("input")).unwrap() })
}
