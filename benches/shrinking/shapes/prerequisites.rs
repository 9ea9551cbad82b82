//! Format: `n`, then for each task a line `d k p1 ... pk`: its duration, from 1 to 10^6, and its k
//! distinct prerequisites, 1-based. There is no cycle.
//! Question: the earliest time by which all tasks are done, when any number can run at once.
//! Fault: tasks are handled in the input's order, as if prerequisites always came first.

use super::common::{MAX_COUNT, Random, Reader, line_of, put, require};

const MAX_DURATION: usize = 1_000_000;

/// The fault needs two tasks and one prerequisite.
pub const WITNESS: &str = "2\n1 1 2\n1 0\n";

#[derive(Clone, Default)]
struct Task {
    duration: usize,
    needs: Vec<usize>,
}

pub fn draw(random: &mut Random, tokens: usize) -> String {
    let count = tokens.div_ceil(3);
    let order = random.permutation(count);
    let mut tasks = vec![Task::default(); count];
    for (rank, label) in order.iter().enumerate() {
        let wanted = random.within(0..=4).min(rank);
        let mut needs: Vec<_> = (0..wanted).map(|_| order[random.below(rank)]).collect();
        needs.sort_unstable();
        needs.dedup();
        random.shuffle(&mut needs);
        tasks[label - 1] = Task { duration: random.within(1..=MAX_DURATION), needs };
    }
    let mut text = line_of([count]);
    for Task { duration, needs } in tasks {
        put(&mut text, [duration, needs.len()].into_iter().chain(needs));
    }
    text
}

/// A task with its prerequisites made 0-based.
fn read_task(reader: &mut Reader, count: usize) -> Option<Task> {
    let numbers = reader.list(0..=MAX_COUNT)?;
    let (&[duration, stated], labels) = numbers.split_first_chunk()?;
    require((1..=MAX_DURATION).contains(&duration) && stated == labels.len())?;
    require(labels.iter().all(|label| (1..=count).contains(label)))?;
    let mut needs: Vec<_> = labels.iter().map(|label| label - 1).collect();
    needs.sort_unstable();
    needs.dedup();
    (needs.len() == stated).then_some(Task { duration, needs })
}

/// An order with prerequisites first, or `None` if there is a cycle.
fn working_order(tasks: &[Task]) -> Option<Vec<usize>> {
    let mut waiting = vec![0_u32; tasks.len()];
    tasks.iter().flat_map(|task| &task.needs).for_each(|&need| waiting[need] += 1);
    let mut order: Vec<_> = (0..tasks.len()).filter(|&task| waiting[task] == 0).collect();
    for next in 0..tasks.len() {
        for &need in &tasks[*order.get(next)?].needs {
            waiting[need] -= 1;
            order.extend((waiting[need] == 0).then_some(need));
        }
    }
    order.reverse();
    Some(order)
}

pub fn solve(input: &str, is_faulty: bool) -> Option<String> {
    let mut reader = Reader::new(input);
    let count = reader.count()?;
    let tasks: Vec<_> = (0..count).map(|_| read_task(&mut reader, count)).collect::<Option<_>>()?;
    let mut order = working_order(&tasks)?;
    if is_faulty {
        order.sort_unstable();
    }
    let mut finishes = vec![0; count];
    for task in order {
        let start = tasks[task].needs.iter().map(|&need| finishes[need]).max().unwrap_or(0);
        finishes[task] = start + tasks[task].duration;
    }
    reader.finish(line_of(finishes.iter().max()))
}
