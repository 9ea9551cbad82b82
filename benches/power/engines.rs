//! One hunt for one planted fault, by each engine.

use std::path::Path;
use std::process::Command;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use std::{env, fs};

use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};
use gainsay::{Audit, Layout, Problem, Program, Property, Report, check_output, print};

use crate::programs::Planted;
use crate::uniform::{Noise, Uniform};
use crate::{PLANTED, full_name, tokens};

#[derive(Clone, Copy)]
pub enum Engine {
    /// The default audit of a function in this process.
    Audit,
    /// The default audit of a separate program. Only the first seed is shrunk.
    Program,
    /// The quickcheck property: one dataset a test, on one core. Only the first seed is shrunk.
    Quickcheck,
    /// The `planted` fuzz target, on one core, from an empty corpus. It is not shrunk.
    Libfuzzer,
    /// The audit's search on one core, with every value drawn evenly. It is not shrunk.
    Uniform,
}

/// The first failure of a hunt.
pub struct Hit {
    pub time: Duration,
    /// Datasets for the audit's search, tests for quickcheck, executions for libFuzzer.
    pub cases: u64,
    pub tokens: Option<usize>,
    pub input: String,
}

impl Engine {
    pub const ALL: [Self; 5] =
        [Self::Audit, Self::Program, Self::Quickcheck, Self::Libfuzzer, Self::Uniform];

    pub fn name(self) -> &'static str {
        ["audit", "program", "quickcheck", "libfuzzer", "uniform"][self as usize]
    }

    pub fn uses_every_core(self) -> bool {
        matches!(self, Self::Audit | Self::Program)
    }

    pub fn hunt(self, fault: &Planted, seed: u64, budget: Duration) -> Option<Hit> {
        let hit = match fault.problem {
            "fund" => self.hunt_in::<Fund>(fault, seed, budget),
            "exams" => self.hunt_in::<Exams>(fault, seed, budget),
            _ => self.hunt_in::<Robbery>(fault, seed, budget),
        };
        hit.filter(|hit| hit.time <= budget)
    }

    fn hunt_in<P: Noise>(self, fault: &Planted, seed: u64, budget: Duration) -> Option<Hit> {
        let audit = Audit::new().seed(seed).time(budget);
        let search_only = audit.clone().shrink_time(Duration::ZERO);
        match self {
            Self::Audit => hit(audit.function::<P>(&fault.run).unwrap(), true),
            Self::Uniform => {
                hit(search_only.jobs(1).function::<Uniform<P>>(&fault.run).unwrap(), false)
            }
            Self::Program => {
                let words = [
                    env::current_exe().unwrap().into_os_string(),
                    format!("{PLANTED}{}", full_name(fault)).into(),
                ];
                let audit = if seed == 1 { audit } else { search_only };
                hit(audit.program::<P>(&Program::new(words).unwrap()).unwrap(), seed == 1)
            }
            Self::Quickcheck => quickcheck::<P>(fault, seed, budget),
            Self::Libfuzzer => libfuzzer(fault, seed, budget),
        }
    }
}

fn hit(report: Report, was_shrunk: bool) -> Option<Hit> {
    let example = report.counterexample?;
    let tokens = was_shrunk.then_some(example.tokens);
    Some(Hit { time: report.search_time, cases: report.datasets, tokens, input: example.input })
}

fn quickcheck<P: Problem>(fault: &Planted, seed: u64, budget: Duration) -> Option<Hit> {
    let name = full_name(fault);
    let fault = crate::programs::all().into_iter().find(|fault| full_name(fault) == name)?;
    let (started, ended) = (Instant::now(), Arc::new(OnceLock::new()));
    let time = ended.clone();
    let falsified = Property::<P>::new().seed(seed).tests(u64::MAX).holds(move |instance| {
        let input = print::<P>(std::slice::from_ref(instance));
        let outcome = match ended.get() {
            None if started.elapsed() > budget => Err("out of time".to_owned()),
            // Once nothing fails any more, shrinking ends.
            Some(&time) if time > budget || seed > 1 => Ok(()),
            _ => check_output::<P>(&input, (fault.run)(&input), Layout::Lenient)
                .map(drop)
                .map_err(|why| why.to_string()),
        };
        outcome.inspect_err(|_| _ = ended.set(started.elapsed()))
    });
    let falsified = falsified.err()?;
    Some(Hit {
        time: *time.get()?,
        cases: falsified.tests,
        tokens: (seed == 1).then(|| tokens(&falsified.input)),
        input: falsified.input,
    })
}

fn libfuzzer(fault: &Planted, seed: u64, budget: Duration) -> Option<Hit> {
    static TARGET: OnceLock<std::path::PathBuf> = OnceLock::new();
    let target = TARGET.get_or_init(|| {
        let built = Command::new("cargo").args(["fuzz", "build", "-s", "none", "planted"]).status();
        assert!(
            built.is_ok_and(|status| status.success()),
            "the libfuzzer engine needs cargo-fuzz"
        );
        let platforms =
            fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/target")).unwrap();
        platforms
            .map(|entry| entry.unwrap().path().join("release/planted"))
            .find(|path| path.exists())
            .unwrap()
    });
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(target);
    command.current_dir(folder.path()).env("GAINSAY_PLANTED", full_name(fault));
    command.args([format!("-seed={seed}"), format!("-max_total_time={}", budget.as_secs())]);
    let started = Instant::now();
    let run = command.args(["-print_final_stats=1", "-len_control=0"]).output().unwrap();
    let log = String::from_utf8_lossy(&run.stderr);
    let cases = log.lines().find_map(|line| {
        line.strip_prefix("stat::number_of_executed_units:")?.trim().parse().ok()
    })?;
    (!run.status.success()).then(|| Hit {
        time: started.elapsed(),
        cases,
        tokens: None,
        input: String::new(),
    })
}
