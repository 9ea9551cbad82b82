//! Shrinks large failing inputs of many shapes with the `gainsay` command, and counts its calls.
//!
//!     cargo bench --bench shrinking             # three seeds, and one input ten times as large
//!     cargo bench --bench shrinking -- maze     # only the shapes with this in their name
//!
//! Run as `shrinking ROLE SHAPE`, it is a shape's validator, oracle or faulty solution.

mod shapes;

use std::fs::{self, File};
use std::io::{self, Write};
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use serde_json::Value;
use shapes::{SHAPES, Shape};

const TOKENS: usize = 200_000;
const SEEDS: [u64; 3] = [1, 2, 3];
const ROLES: [&str; 3] = ["validator", "oracle", "faulty"];

struct Measured {
    tokens: usize,
    is_finished: bool,
    /// How often each role was started in the whole audit.
    calls: [usize; 3],
    time: Duration,
    peak_kib: u64,
}

fn main() -> io::Result<ExitCode> {
    let arguments: Vec<_> = env::args().skip(1).filter(|word| word != "--bench").collect();
    if let [role, name] = &arguments[..]
        && ROLES.contains(&role.as_str())
    {
        return play(role, name);
    }
    let is_chosen = |shape: &&Shape| {
        arguments.is_empty() || arguments.iter().any(|part| shape.name.contains(part.as_str()))
    };
    println!(
        "| Shape | Witness | Shrunk to | Validator calls | Program runs | Seconds | MiB | Tenfold: time | memory |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    let (mut all, mut misses) = (Vec::new(), 0);
    for shape in SHAPES.iter().filter(is_chosen) {
        let witness = shape.witness.split_ascii_whitespace().count();
        let runs = SEEDS.map(|seed| audit(shape, seed, TOKENS, &[]));
        let runs = runs.into_iter().collect::<io::Result<Vec<_>>>()?;
        let large = audit(shape, SEEDS[0], 10 * TOKENS, &["--shrink-time", "600"])?;
        let size = |run: &Measured| {
            format!("{}{}", run.tokens, if run.is_finished { "" } else { " (cut short)" })
        };
        println!(
            "| {} | {witness} | {} | {} | {} | {:.1} | {} | {:.1}x | {:.1}x |",
            shape.name,
            runs.iter().map(size).collect::<Vec<_>>().join(", "),
            median(runs.iter().map(|run| run.calls[0])),
            median(runs.iter().map(|run| run.calls[2])),
            runs[0].time.as_secs_f64(),
            runs[0].peak_kib / 1024,
            large.time.as_secs_f64() / runs[0].time.as_secs_f64(),
            large.peak_kib as f64 / runs[0].peak_kib as f64,
        );
        misses += runs.iter().filter(|run| run.tokens > 2 * witness).count();
        all.extend(runs);
    }
    let calls = |of: fn([usize; 3]) -> usize| median(all.iter().map(|run| of(run.calls)));
    println!(
        "\n{misses} of {} are over twice their witness. Medians: {} validator calls, {} program runs, {} processes in all.",
        all.len(),
        calls(|calls| calls[0]),
        calls(|calls| calls[2]),
        calls(|calls| calls.iter().sum()),
    );
    Ok(ExitCode::SUCCESS)
}

fn median(values: impl Iterator<Item = usize>) -> usize {
    let mut values: Vec<_> = values.collect();
    values.sort_unstable();
    values.get(values.len() / 2).copied().unwrap_or(0)
}

/// Each start adds a byte to the role's file.
fn play(role: &str, name: &str) -> io::Result<ExitCode> {
    File::options().create(true).append(true).open(role)?.write_all(b".")?;
    let shape = SHAPES.iter().find(|shape| shape.name == name).ok_or(io::ErrorKind::NotFound)?;
    let output = (shape.solve)(&io::read_to_string(io::stdin())?, role == "faulty");
    let Some(output) = output else { return Ok(ExitCode::FAILURE) };
    io::stdout().write_all(output.as_bytes()).map(|()| ExitCode::SUCCESS)
}

fn audit(shape: &Shape, seed: u64, tokens: usize, options: &[&str]) -> io::Result<Measured> {
    let folder = tempfile::tempdir()?;
    let path = |name: &str| folder.path().join(name);
    fs::write(path("large.in"), (shape.generate)(seed, tokens))?;
    fs::copy(env::current_exe()?, path("shape"))?;
    let [validator, oracle, _] = ROLES.map(|role| format!("./shape {role} {}", shape.name));
    let started = Instant::now();
    let mut audit = Command::new(env!("CARGO_BIN_EXE_gainsay"))
        .args([
            "audit",
            "--json",
            "--input",
            "large.in",
            "--oracle",
            &oracle,
            "--validator",
            &validator,
        ])
        .args(options)
        .args(["--", "./shape", "faulty", shape.name])
        .current_dir(&folder)
        .stdout(File::create(path("report"))?)
        .stderr(Stdio::null())
        .spawn()?;
    let mut peak_kib = 0;
    while audit.try_wait()?.is_none() {
        peak_kib = peak_resident_kib(audit.id()).unwrap_or(peak_kib);
        thread::sleep(Duration::from_millis(5));
    }
    let time = started.elapsed();

    let report: Value = serde_json::from_slice(&fs::read(path("report"))?)?;
    let example = &report["counterexample"];
    let input = example["input"].as_str().unwrap_or_default();
    let [right, faulty] = [false, true].map(|is_faulty| (shape.solve)(input, is_faulty));
    assert!(right.is_some() && right != faulty, "{} does not fail on {input:?}", shape.name);
    Ok(Measured {
        tokens: input.split_ascii_whitespace().count(),
        is_finished: example["shrink_finished"] == true,
        calls: ROLES.map(|role| fs::read(path(role)).map_or(0, |bytes| bytes.len())),
        time,
        peak_kib,
    })
}

/// Of the process alone, without its children. Only Linux tells.
fn peak_resident_kib(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    line.split_whitespace().next()?.parse().ok()
}
