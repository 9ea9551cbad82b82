//! Fund Management: the loop over datasets.

mod dataset;
mod greedy;
mod mistakes;
mod output;
mod portfolios;
mod pruning;
mod solver;
mod witnesses;

pub use mistakes::Mistake;
pub use witnesses::{LONG, SHORT};

use super::text::Tokens;
use Mistake::*;
use dataset::Dataset;

/// What the fund does on one day. Stocks are numbered from zero.
#[derive(Clone, Copy, PartialEq)]
enum Move {
    Hold,
    Buy(u8),
    Sell(u8),
}

pub fn run(input: &str, mistake: Mistake) -> String {
    let room = match mistake {
        OnlyFirstDataset => 1,
        RoomFor100Datasets => 100,
        RoomFor1000Datasets => 1000,
        _ => usize::MAX,
    };
    let mut tokens = Tokens::new(input);
    let mut answers = Vec::new();
    let (mut names, mut graph, mut shape, mut best) = (Vec::new(), Vec::new(), (0, 0), 0);
    while !tokens.at_end() && answers.len() < room {
        let data = Dataset::read(&mut tokens, mistake);
        if mistake != NamesNotCleared {
            names.clear();
        }
        names.extend(data.stocks.iter().map(|stock| stock.name));
        if mistake != PortfoliosReused || shape != (data.stocks.len(), data.cap) {
            shape = (data.stocks.len(), data.cap);
            graph = portfolios::build(&data, mistake);
        }
        let (cash, plan) = match mistake {
            GreedySingleTrade => greedy::single_trade(&data),
            GreedyOneLotAtOnce => greedy::one_lot_at_once(&data),
            _ => solver::solve(&data, &graph, answers.len() + 1, mistake),
        };
        best = if mistake == BestNotReset { best.max(cash) } else { cash };
        answers.push(output::answer(best, plan, &names, mistake));
    }
    answers.join("\n")
}
