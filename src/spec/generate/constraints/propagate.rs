//! The propagators: how each kind of rule narrows the current ranges.

use super::network::{Propagator, WatchedClause};
use super::range::{ANY, Range};
use super::solver::{AxisState, Conflict, Narrowable, RangeSolver, Truth};
use crate::spec::model::expr::Operator;
use crate::spec::model::{AxisId, Clause, Comparison, Kind, NameId, ROOT, TotalId};

pub(super) fn run(solver: &mut RangeSolver<'_>, id: usize) -> Result<(), Conflict> {
    match &solver.network.propagators[id] {
        Propagator::Clause(watched) => clause(solver, watched),
        Propagator::Total(id) => total(solver, *id),
        Propagator::Distinct(id) => distinct(solver, *id),
        Propagator::Monotone(id) => monotone(solver, *id),
    }
}

fn enforce(
    solver: &mut RangeSolver<'_>,
    clause: &Clause,
    scope: Narrowable,
) -> Result<(), Conflict> {
    let Comparison { relation, sides } = &clause.comparison;
    (0..2).try_for_each(|side| {
        let other = solver.range(&sides[1 - side]);
        if other.is_empty() {
            return Err(Conflict);
        }
        let wanted = other.compared(*relation, side == 0).unwrap_or_else(|| {
            other.value().map_or(ANY, |value| solver.range(&sides[side]).without(value))
        });
        solver.narrow(&sides[side], wanted, scope)
    })
}

fn clause(solver: &mut RangeSolver<'_>, watched: &WatchedClause) -> Result<(), Conflict> {
    let WatchedClause { clause, path, uses_index } = watched;
    let (mut applies, mut maybe_empty) = (solver.has(clause.presence), Vec::new());
    let has_its_line = applies == Truth::Yes;
    for &axis in path.iter().filter(|&&axis| !solver.is_open(axis)) {
        let count = solver.count(axis);
        if count.most == 0 || solver.states[axis] == AxisState::Closed {
            return Ok(());
        }
        if count.least == 0 {
            applies = applies.min(Truth::Maybe);
            maybe_empty.push(axis);
        }
    }
    let mut sides = clause.comparisons().flat_map(|it| &it.sides);
    if applies == Truth::No
        || (*uses_index && !sides.all(|side| solver.has_elements(side)))
        || !clause.guards.iter().all(|guard| solver.is_certain(guard))
    {
        return Ok(());
    }
    if applies == Truth::Yes {
        enforce(solver, clause, Narrowable::All)?;
        let ends =
            if *uses_index && !solver.is_open(clause.axis) { &[false, true][..] } else { &[] };
        return ends.iter().try_for_each(|&is_last| {
            solver.index_at_last = Some(is_last);
            let outcome = enforce(solver, clause, Narrowable::Open);
            solver.index_at_last = None;
            outcome
        });
    }
    // The clause may not apply. If it cannot hold, the one axis that may be empty must be empty.
    let outcome = enforce(solver, clause, Narrowable::Own(clause.axis, clause.presence));
    match (outcome, &maybe_empty[..]) {
        (Err(Conflict), &[axis]) if has_its_line => narrow_count(solver, axis, Range::at_most(0)),
        _ => Ok(()),
    }
}

/// Narrows the axis's number of turns, unless it is on a line of a `one of:` that may be absent.
fn narrow_count(solver: &mut RangeSolver<'_>, axis: AxisId, range: Range) -> Result<(), Conflict> {
    let axis = &solver.model.axes[axis];
    let is_present = solver.has(axis.presence) == Truth::Yes;
    if is_present { solver.narrow(&axis.count, range, Narrowable::All) } else { Ok(()) }
}

/// Whether the axis has not started yet, and every axis around it is sure to have a turn.
fn is_ahead(solver: &RangeSolver<'_>, axis: AxisId) -> bool {
    let is_sure = |&outer: &AxisId| {
        solver.is_open(outer)
            || (solver.states[outer] == AxisState::Pending && solver.count(outer).least > 0)
    };
    let outer = std::iter::successors(Some(axis), |&axis| {
        (axis != ROOT).then(|| solver.model.axes[axis].parent)
    });
    solver.states[axis] == AxisState::Pending && outer.skip(1).all(|outer| is_sure(&outer))
}

fn distinct(solver: &mut RangeSolver<'_>, id: usize) -> Result<(), Conflict> {
    let distinct = &solver.network.distincts[id];
    if !is_ahead(solver, distinct.span[0]) {
        return Ok(());
    }
    let options = |&name: &NameId| {
        let (letters, own) = (solver.value_count(name), &solver.model.names[name]);
        if !matches!(own.kind, Kind::Letter { .. }) || distinct.span.last() == Some(&own.axis) {
            return letters;
        }
        let lengths = Range::new(0, 128).nearest(solver.count(own.axis));
        let longer = if letters == 1 { solver.count(own.axis).size() } else { 0 };
        (lengths.least..=lengths.most)
            .fold(0, |sum: i128, length| sum.saturating_add(letters.saturating_pow(length as u32)))
            .max(longer)
    };
    let tuples = distinct.names.iter().map(options).fold(1, i128::saturating_mul);
    solver.narrow(&distinct.turns, Range::at_most(tuples), Narrowable::All)
}

fn monotone(solver: &mut RangeSolver<'_>, id: usize) -> Result<(), Conflict> {
    let monotone = &solver.network.monotones[id];
    let ((first, gap), axis, stride) = (monotone.steps[0], monotone.axis, monotone.stride());
    let room = monotone.oriented(solver.ranges[monotone.last()].minus(solver.ranges[first]));
    let is_own = solver.model.names[first].axis == axis;
    if stride == 0 || !room.is_finite() || !is_ahead(solver, axis) || !is_own {
        return Ok(());
    }
    narrow_count(solver, axis, Range::at_most((room.most + gap).max(0) / stride))
}

/// What one turn of the axis `span[level]` may contribute to the total.
pub(crate) fn contribution(solver: &RangeSolver<'_>, id: TotalId, level: usize) -> Range {
    let total = &solver.model.totals[id];
    match (total.span.get(level + 1), solver.has(total.presence)) {
        (Some(&inner), _) => {
            repeated(solver, id, solver.count(inner), contribution(solver, id, level + 1))
        }
        (None, Truth::No) => Range::only(total.identity()),
        (None, Truth::Maybe) => solver.range(&total.term).hull(Range::only(total.identity())),
        (None, Truth::Yes) => solver.range(&total.term),
    }
}

fn repeated(solver: &RangeSolver<'_>, id: TotalId, count: Range, each: Range) -> Range {
    let nothing = Range::only(solver.model.totals[id].identity());
    match solver.model.totals[id].operator {
        _ if count.most == 0 || each.is_empty() => nothing,
        Operator::Add => count.times(each),
        _ if count.least == 0 => each.hull(nothing),
        _ => each,
    }
}

/// The total without the current turn: the finished turns plus what later ones may contribute.
/// Also the level in its span of the first axis that is not open.
fn rest(solver: &RangeSolver<'_>, id: TotalId) -> (Range, usize) {
    let total = &solver.model.totals[id];
    let (mut rest, mut level) = (Range::only(solver.so_far[id]), 0);
    while let Some(&AxisState::Open(left)) = total.span.get(level).map(|&axis| &solver.states[axis])
    {
        rest = rest.apply(
            total.operator,
            repeated(solver, id, Range::only(left as i128), solver.per_turn[id][level]),
        );
        level += 1;
    }
    (rest, level)
}

fn total(solver: &mut RangeSolver<'_>, id: TotalId) -> Result<(), Conflict> {
    let (total, variable) = (&solver.model.totals[id], solver.network.total_variable(id));
    let around = solver.model.around(&total.span);
    if solver.states[around] == AxisState::Closed
        || !(solver.is_open(around) || is_ahead(solver, total.span[0]))
    {
        return Ok(());
    }
    let (rest, level) = rest(solver, id);
    let pending = total.span.get(level).filter(|&&axis| solver.states[axis] == AxisState::Pending);
    let each = contribution(solver, id, level.min(total.span.len() - 1));
    let current = match pending {
        Some(&axis) => repeated(solver, id, solver.count(axis), each),
        None if level == total.span.len() => each,
        None => Range::only(total.identity()),
    };
    solver.set(variable, rest.apply(total.operator, current))?;

    let wanted = solver.ranges[variable].inverse(total.operator, rest, true);
    let scope = Narrowable::Own(total.span[total.span.len() - 1], total.presence);
    let Some(&axis) = pending else {
        let is_due = level == total.span.len() && solver.has(total.presence) == Truth::Yes;
        return if is_due { solver.narrow(&total.term, wanted, Narrowable::All) } else { Ok(()) };
    };
    if total.operator == Operator::Max || (each.least >= 0 && solver.range(&total.term).least >= 0)
    {
        // A conflict can wait: the count is narrowed below, and each turn checks its own term.
        let _ = solver.narrow(&total.term, Range::at_most(wanted.most), scope);
    }
    if total.operator == Operator::Add && !each.is_empty() {
        let is_needed = wanted.least > 0 && each.most > 0;
        let needed = if is_needed { (wanted.least + each.most - 1) / each.most } else { 0 };
        let count = wanted.inverse(Operator::Multiply, each, true).meet(Range::at_least(needed));
        narrow_count(solver, axis, count)?;
    }
    Ok(())
}
