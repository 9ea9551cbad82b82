//! How quickly each engine finds the planted faults, and how small their inputs become.
//!
//!     cargo bench --bench power -- [ENGINE...] [--seeds=N] [--shrunk=N] [--seconds=N] [--only=TEXT]
//!
//! The engines are `audit`, `program`, `quickcheck`, `libfuzzer`, `uniform` and `spec`. A fault counts as
//! found only if every seed finds it within the budget. The findings of the first `--shrunk` seeds
//! are shrunk: by default all for `audit`, and one for the others. `--verbose` shows the largest.

mod engines;
mod from_spec;
mod libfuzzer;
#[path = "../../tests/planted/programs/mod.rs"]
#[allow(dead_code)]
mod programs;
mod summary;
mod uniform;

use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{env, io, thread};

use engines::{Engine, Hunt};
use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};
use gainsay::{Problem, parse};
use programs::Planted;
use summary::Record;

/// Followed by `problem/name`, this makes the benchmark act as that faulty program.
const PLANTED: &str = "--be=";
/// With this, that program takes as long as an ordinary solution.
const UNHURRIED: &str = "--unhurried";

fn main() -> io::Result<()> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let option = |name: &str| arguments.iter().find_map(|argument| argument.strip_prefix(name));
    let number = |name| option(name).map(|text| text.parse::<u64>().expect("a whole number"));
    let mut faults = programs::all();
    if let Some(name) = option(PLANTED) {
        let fault = faults.iter().find(|fault| full_name(fault) == name).expect("no such fault");
        let input = io::read_to_string(io::stdin())?;
        let is_slowed = option(UNHURRIED).is_some();
        print!(
            "{}",
            if is_slowed { at_ordinary_speed(fault, &input) } else { (fault.run)(&input) }
        );
        return Ok(());
    }
    faults.retain(|fault| {
        option("--only=").unwrap_or("").split(',').any(|text| full_name(fault).contains(text))
    });
    let seeds = number("--seeds=").unwrap_or(10);
    let budget = Duration::from_secs(number("--seconds=").unwrap_or(10));
    let is_named = |engine: &Engine| arguments.iter().any(|word| word == engine.name());
    let runs_all = !Engine::ALL.iter().any(is_named);
    let cores = thread::available_parallelism().map_or(1, usize::from);

    let mut table = summary::HEADER.to_owned();
    for engine in Engine::ALL.into_iter().filter(|engine| runs_all || is_named(engine)) {
        let hunt = |fault, seed| Hunt { engine, fault, seed, budget };
        let workers = if engine.uses_every_core() { 1 } else { cores };
        let searched = in_parallel(workers, &faults, |fault| {
            (fault, (1..=seeds).map_while(|seed| hunt(fault, seed).search()).collect::<Vec<_>>())
        });
        let shrunk = number("--shrunk=").unwrap_or(if engine == Engine::Audit { seeds } else { 1 });
        // The audit of a spec shrinks on every core too.
        let workers = if engine == Engine::Spec { 1 } else { cores };
        let records = in_parallel(workers, searched, |(fault, hits)| {
            let found = hits.len() as u64 == seeds;
            let chosen = (1..=shrunk).zip(&hits).filter(|_| found);
            let shrunk = chosen.map(|(seed, hit)| hunt(fault, seed).shrink(hit)).collect();
            let record = Record { fault, found, hits, shrunk };
            println!("{:10} {}", engine.name(), record.line(option("--verbose").is_some()));
            record
        });
        table += &summary::row(engine, &records);
    }
    println!("\n{table}");
    Ok(())
}

/// Keeps a core busy for at least `Problem::cost`: 40 ms for a full-size fund, 47 for a robbery.
fn at_ordinary_speed(fault: &Planted, input: &str) -> String {
    fn cost<P: Problem>(input: &str) -> u64 {
        parse::<P>(input).expect("a valid input").iter().map(P::cost).sum()
    }
    let started = Instant::now();
    let output = (fault.run)(input);
    let cost = Duration::from_micros(match fault.problem {
        "fund" => cost::<Fund>(input),
        "exams" => cost::<Exams>(input),
        _ => cost::<Robbery>(input),
    });
    while started.elapsed() < cost {
        std::hint::spin_loop();
    }
    output
}

/// The results come in any order.
fn in_parallel<T, R: Send>(
    workers: usize,
    items: impl IntoIterator<Item = T, IntoIter: Send>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let queue = Mutex::new(items.into_iter());
    let next = || queue.lock().unwrap().next();
    thread::scope(|scope| {
        let worker = |_| scope.spawn(|| std::iter::from_fn(next).map(&work).collect::<Vec<_>>());
        let workers: Vec<_> = (0..workers).map(worker).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    })
}

fn full_name(fault: &Planted) -> String {
    format!("{}/{}", fault.problem, fault.name)
}

fn tokens(text: &str) -> usize {
    text.split_ascii_whitespace().count()
}
