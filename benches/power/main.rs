//! How quickly each engine finds the planted faults, and how small it makes them.
//!
//!     cargo bench --bench power -- [ENGINE...] [--seeds=N] [--seconds=N] [--only=TEXT] [--verbose]
//!
//! The engines are `audit`, `program`, `quickcheck`, `libfuzzer` and `uniform`. A fault counts as
//! found only if every seed finds it within the budget.

mod engines;
#[path = "../../tests/planted/programs/mod.rs"]
#[allow(dead_code)]
mod programs;
mod uniform;

use std::sync::Mutex;
use std::time::Duration;
use std::{env, io, thread};

use engines::{Engine, Hit};
use programs::Planted;

/// Followed by `problem/name`, this makes the benchmark act as that faulty program.
const PLANTED: &str = "--be=";

fn main() -> io::Result<()> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let option = |name: &str| arguments.iter().find_map(|argument| argument.strip_prefix(name));
    let mut faults = programs::all();
    if let Some(name) = option(PLANTED) {
        let fault = faults.iter().find(|fault| full_name(fault) == name).expect("no such fault");
        print!("{}", (fault.run)(&io::read_to_string(io::stdin())?));
        return Ok(());
    }
    faults.retain(|fault| {
        option("--only=").unwrap_or("").split(',').any(|text| full_name(fault).contains(text))
    });
    let seeds =
        option("--seeds=").map_or(10, |seeds| seeds.parse().expect("--seeds takes a number"));
    let budget = Duration::from_secs(
        option("--seconds=")
            .map_or(10, |seconds| seconds.parse().expect("--seconds takes a number")),
    );
    let mut engines: Vec<_> = Engine::ALL
        .into_iter()
        .filter(|engine| arguments.iter().any(|word| word == engine.name()))
        .collect();
    if engines.is_empty() {
        engines = Engine::ALL.to_vec();
    }

    let mut summary = "| Engine | Found | Median time | Slowest | Median cases | Median size | Worst size | Over 1.25 |\n".to_owned();
    summary += "|---|---|---|---|---|---|---|---|\n";
    for engine in engines {
        let results = measure(engine, &faults, seeds, budget, option("--verbose").is_some());
        let found: Vec<_> = results.iter().filter(|(_, hits)| hits.len() as u64 == seeds).collect();
        let hits =
            || found.iter().flat_map(|(fault, hits)| hits.iter().map(move |hit| (*fault, hit)));
        let sizes =
            || hits().filter_map(|(fault, hit)| Some(hit.tokens? * 100 / tokens(&fault.witness)));
        let ratio = |percent: Option<usize>| {
            percent
                .map_or("-".to_owned(), |percent| format!("{}.{:02}", percent / 100, percent % 100))
        };
        summary += &format!(
            "| {} | {} of {} | {:.1?} | {:.2?} | {} | {} | {} | {} of {} |\n",
            engine.name(),
            found.len(),
            faults.len(),
            median(hits().map(|(_, hit)| hit.time)).unwrap_or_default(),
            hits().map(|(_, hit)| hit.time).max().unwrap_or_default(),
            median(hits().map(|(_, hit)| hit.cases)).unwrap_or_default(),
            ratio(median(sizes())),
            ratio(sizes().max()),
            sizes().filter(|&percent| percent > 125).count(),
            sizes().count(),
        );
    }
    println!("\n{summary}");
    Ok(())
}

/// Prints a line for each fault. Engines that use one core run several faults at once.
fn measure(
    engine: Engine,
    faults: &[Planted],
    seeds: u64,
    budget: Duration,
    verbose: bool,
) -> Vec<(&Planted, Vec<Hit>)> {
    let (queue, results) = (Mutex::new(faults.iter()), Mutex::new(Vec::new()));
    let next = || queue.lock().unwrap().next();
    let work = || {
        while let Some(fault) = next() {
            let hits: Vec<_> =
                (1..=seeds).map_while(|seed| engine.hunt(fault, seed, budget)).collect();
            println!("{}", line(engine, fault, &hits, seeds));
            if let Some(worst) = hits.iter().max_by_key(|hit| hit.tokens).filter(|_| verbose) {
                println!("{}", worst.input.lines().take(30).collect::<Vec<_>>().join("\n"));
            }
            results.lock().unwrap().push((fault, hits));
        }
    };
    let workers = if engine.uses_every_core() {
        1
    } else {
        thread::available_parallelism().map_or(1, usize::from)
    };
    thread::scope(|scope| (0..workers).for_each(|_| drop(scope.spawn(work))));
    results.into_inner().unwrap()
}

fn line(engine: Engine, fault: &Planted, hits: &[Hit], seeds: u64) -> String {
    let start = format!("{:10} {:44}", engine.name(), full_name(fault));
    if (hits.len() as u64) < seeds {
        return format!("{start} MISSED by seed {}", hits.len() + 1);
    }
    let times = || hits.iter().map(|hit| hit.time);
    format!(
        "{start} median {:>9.1?} slowest {:>9.1?} cases {:>6} tokens {:>5} witness {:>5}",
        median(times()).unwrap_or(Duration::ZERO),
        times().max().unwrap_or(Duration::ZERO),
        median(hits.iter().map(|hit| hit.cases)).unwrap_or(0),
        hits.iter()
            .filter_map(|hit| hit.tokens)
            .max()
            .map_or("-".to_owned(), |most| most.to_string()),
        tokens(&fault.witness),
    )
}

fn full_name(fault: &Planted) -> String {
    format!("{}/{}", fault.problem, fault.name)
}

fn tokens(text: &str) -> usize {
    text.split_ascii_whitespace().count()
}

fn median<T: Ord>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut values: Vec<_> = values.collect();
    values.sort();
    let middle = values.len() / 2;
    values.into_iter().nth(middle)
}
