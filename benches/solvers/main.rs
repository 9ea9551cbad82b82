//! Each solver beside its textbook baseline: whole processes, in CPU time, with plans.
//!
//!     cargo bench --bench solvers

mod baselines;
mod workloads;

use std::path::Path;
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

use criterion::{Criterion, SamplingMode, Throughput};
use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};
use gainsay::{Layout, check_output};

/// Set to a problem's name, this makes the benchmark act as that baseline.
const BASELINE: &str = "GAINSAY_BASELINE";

fn main() -> io::Result<()> {
    if let Ok(problem) = env::var(BASELINE) {
        print!("{}", baselines::solve(&problem, &io::read_to_string(io::stdin())?));
        return Ok(());
    }
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    let folder = tempfile::tempdir()?;
    let (input, output) = (folder.path().join("in"), folder.path().join("out"));
    let mut summary = String::from(
        "| Workload | Datasets | Baseline | gainsay | Ratio |\n|---|---|---|---|---|\n",
    );

    for workload in workloads::all() {
        fs::write(&input, &workload.input)?;
        let mut baseline = Command::new(env::current_exe()?);
        baseline.env(BASELINE, workload.problem);
        let mut gainsay = Command::new(env!("CARGO_BIN_EXE_gainsay"));
        gainsay.args(["solve", workload.problem]);

        let mut group = criterion.benchmark_group(workload.name);
        group
            .sampling_mode(SamplingMode::Flat)
            .throughput(Throughput::Elements(workload.datasets.into()));
        let medians = [("baseline", baseline), ("gainsay", gainsay)].map(|(name, mut command)| {
            let mut times = Vec::new();
            group.bench_function(name, |bencher| {
                bencher.iter_custom(|runs| {
                    (0..runs)
                        .map(|_| cpu_time(&mut command, &input, &output))
                        .inspect(|time| times.push(*time))
                        .sum()
                });
            });
            times.sort();
            times
                .get(times.len() / 2)
                .inspect(|_| assert_right(&workload, &output))
                .map(|time| *time / workload.datasets)
        });
        group.finish();
        if let [Some(slow), Some(fast)] = medians {
            let (name, datasets, ratio) =
                (workload.name, workload.datasets, slow.div_duration_f64(fast));
            summary +=
                &format!("| {name} | {datasets} | {slow:.2?} | {fast:.2?} | {ratio:.1}x |\n");
        }
    }
    println!("\nMedian CPU time for each dataset:\n\n{summary}");
    Ok(())
}

fn assert_right(workload: &workloads::Workload, output: &Path) {
    let check = match workload.problem {
        "fund" => check_output::<Fund>,
        "exams" => check_output::<Exams>,
        _ => check_output::<Robbery>,
    };
    check(&workload.input, fs::read(output).unwrap(), Layout::Strict).unwrap();
}

fn cpu_time(command: &mut Command, input: &Path, output: &Path) -> Duration {
    let before = children_cpu_time();
    command.stdin(fs::File::open(input).unwrap()).stdout(fs::File::create(output).unwrap());
    assert!(command.status().unwrap().success());
    children_cpu_time() - before
}

#[cfg(unix)]
fn children_cpu_time() -> Duration {
    // SAFETY: `rusage` is plain integers, and `getrusage` writes only to it. The standard library
    // does not report CPU time.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    let duration =
        |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    duration(usage.ru_utime) + duration(usage.ru_stime)
}

#[cfg(not(unix))]
fn children_cpu_time() -> Duration {
    panic!("measuring CPU time needs a Unix system")
}
