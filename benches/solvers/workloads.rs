//! Full-size inputs from a fixed seed. They owe nothing to the harness's generators.

use std::fmt::Write;

use fastrand::Rng;

pub struct Workload {
    pub name: &'static str,
    pub problem: &'static str,
    pub datasets: u32,
    pub input: String,
}

const AMPLE: u64 = 100_000_000;
/// About two average lots.
const TIGHT: u64 = 500_000;

pub fn all() -> Vec<Workload> {
    let rng = &mut Rng::with_seed(1);
    let walk = |rng: &mut Rng, last: u64| (last * rng.u64(970..=1030) / 1000).clamp(100, 99_999);
    let wild = |rng: &mut Rng, _| rng.u64(1..=99_999);
    vec![
        fund("fund, ample cash, random walks", rng, AMPLE, 1000, walk),
        fund("fund, ample cash, wild prices", rng, AMPLE, 1000, wild),
        fund("fund, tight cash, random walks", rng, TIGHT, 1000, walk),
        fund("fund, tight cash, wild prices", rng, TIGHT, 1000, wild),
        fund("fund, lots of up to 20,000 shares", rng, AMPLE, 20_000, wild),
        exams(rng),
        robbery(rng),
    ]
}

fn fund(
    name: &'static str,
    rng: &mut Rng,
    dollars: u64,
    most_shares: u64,
    next: fn(&mut Rng, u64) -> u64,
) -> Workload {
    let (datasets, mut input) = (20, String::new());
    for _ in 0..datasets {
        writeln!(input, "{dollars}.00 100 8 8").unwrap();
        for stock in 'A'..='H' {
            writeln!(input, "{stock} {} 8", rng.u64(1..=most_shares)).unwrap();
            let mut price = rng.u64(1_000..=90_000);
            for day in 1..=100 {
                price = next(rng, price);
                write!(
                    input,
                    "{}.{:02}{}",
                    price / 100,
                    price % 100,
                    if day < 100 { ' ' } else { '\n' }
                )
                .unwrap();
            }
        }
    }
    Workload { name, problem: "fund", datasets, input }
}

fn exams(rng: &mut Rng) -> Workload {
    let datasets = 20_000;
    let mut input = format!("{datasets}\n");
    for _ in 0..datasets {
        input += "10 100\n";
        for _ in 0..10 {
            let mut course = [(); 10].map(|()| rng.u32(1..=40));
            course.sort_unstable_by(|first, second| second.cmp(first));
            writeln!(input, "{}", course.map(|hours| hours.to_string()).join(" ")).unwrap();
        }
    }
    Workload { name: "exams", problem: "exams", datasets, input }
}

fn robbery(rng: &mut Rng) -> Workload {
    let datasets = 5;
    let mut input = format!("{datasets}\n");
    for _ in 0..datasets {
        input += "1000 20 50 1000000\n";
        for _ in 0..50 {
            let [a, b, c] = [(); 3].map(|()| rng.u64(1..=1_000_000_000));
            writeln!(input, "1 {a} {b} {c}").unwrap();
        }
    }
    Workload { name: "robbery", problem: "robbery", datasets, input }
}
