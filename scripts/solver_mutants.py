#!/usr/bin/env python3
"""Plants faults in the tuned solvers, and counts what fuzzing and the audit each catch.

    scripts/solver_mutants.py [PROBLEM...]

It works on a copy of the last commit, runs no unit test, and needs cargo-mutants and cargo-fuzz.
Results go to mutants.out/solvers.json as they come. A second run tries only the mutants that one
of the two has missed, unless --again is given.
"""

import argparse
import json
import os
import re
import subprocess
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OUT = ROOT / "mutants.out"
SOLVERS = {
    "fund": "src/problems/fund/solver/*.rs",
    "exams": "src/problems/exams/solver.rs",
    "robbery": "src/problems/robbery/solver/*.rs",
}
FUZZ_TARGETS = ("vs_oracle", "vs_reference")
# Every mutant is a new build, so builds are incremental, in units too many to be merged.
UNITS = "4096"
BUILD_ENV = {"CARGO_INCREMENTAL": "1", "CARGO_PROFILE_RELEASE_CODEGEN_UNITS": UNITS}
BUILD_FUZZ = f"cargo fuzz build -s none --codegen-units {UNITS} --target-dir fuzz/target"
BUILD_AUDIT = "cargo build --release --target-dir target/full"
# This one is made in a fraction of the time, and runs far slower. It tries the same inputs in the
# same order, so what it finds in a short audit, the full build finds in the default one.
BUILD_ROUGH = "CARGO_PROFILE_RELEASE_LTO=off cargo build --release --target-dir target/rough"
ROUGH_SECONDS = 2
# An audit that has not ended by then hangs in the solver.
AUDIT_LIMIT = 20
# A mutant may allocate without end.
MEMORY_KIB = 8_000_000

FINDING = "finding"
MISSED = "missed"
UNVIABLE = "does not build"


@dataclass(frozen=True)
class Mutant:
    name: str
    file: str
    # Each is a line and a column, counted from 1.
    start: tuple[int, int]
    end: tuple[int, int]
    replacement: str

    def applied_to(self, source: str) -> str:
        lines = source.splitlines(keepends=True)
        start, end = (len("".join(lines[: row - 1])) + at - 1 for row, at in (self.start, self.end))
        return source[:start] + self.replacement + source[end:]


def fault(tree: Path, name: str, file: str, old: str, new: str) -> Mutant:
    before, found, _ = (tree / file).read_text().partition(old)
    if not found:
        raise SystemExit(f"{file} no longer has `{old}`, where the fault {name} goes")
    row, column = before.count("\n") + 1, len(before) - before.rfind("\n")
    return Mutant(f"{file}: {name}", file, (row, column), (row, column + len(old)), new)


def mutants_of(tree: Path, problem: str) -> list[Mutant]:
    # The list of paths is part of the test, and gives no answer.
    command = ["cargo", "mutants", "--list", "--json", "--file", SOLVERS[problem]]
    listed = subprocess.check_output([*command, "--exclude-re", r"replace paths\b"], cwd=tree)
    mutants = []
    for entry in json.loads(listed):
        start, end = ((entry["span"][at]["line"], entry["span"][at]["column"]) for at in ("start", "end"))
        mutants.append(Mutant(entry["name"], entry["file"], start, end, entry["replacement"]))
    if problem == "fund":
        # Two kinds that cargo-mutants does not make: stale state, and a guard that forgets a term.
        file = "src/problems/fund/solver/rotated.rs"
        mutants += [
            fault(tree, "last-orbit-uncleared", file, "[..count * ", "[..(count - 1) * "),
            fault(tree, "lanes-too-narrow", file, "max_lots as u64 + 3", "max_lots as u64"),
        ]
    return mutants


def start(command: list[str], folder: Path) -> subprocess.Popen[bytes]:
    limited = ["sh", "-c", f'ulimit -v {MEMORY_KIB} && exec "$@"', "sh", *command]
    return subprocess.Popen(limited, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def outcome_of(command: list[str], folder: Path, limit: int) -> str:
    audit = start(command, folder)
    try:
        return {0: MISSED, 1: FINDING}.get(audit.wait(limit), "no verdict")
    except subprocess.TimeoutExpired:
        audit.kill()
        audit.wait()
        return "hang"


class Bench:
    """A copy of the project, and the two ways to test it."""

    def __init__(self, tree: Path, seeds: range, seconds: int) -> None:
        self.tree, self.seeds, self.seconds = tree, seeds, seconds

    def build(self, *commands: str) -> bool:
        env = {**os.environ, **BUILD_ENV}
        with open(OUT / "build.log", "wb") as log:
            builds = [
                subprocess.Popen(command, shell=True, cwd=self.tree, env=env, stderr=log)
                for command in commands
            ]
            return {build.wait() for build in builds} == {0}

    def audit(self, problem: str, seed: int, folder: Path) -> str:
        options = ["audit", problem, "--seed", str(seed), "--shrink-time", "0.2"]
        rough = [str(self.tree / "target/rough/release/gainsay"), *options]
        if outcome_of([*rough, "--time", str(ROUGH_SECONDS)], folder, 3 * ROUGH_SECONDS) == FINDING:
            return FINDING
        if not self.build(BUILD_AUDIT):
            raise SystemExit(f"only the rough build succeeds; see {OUT}/build.log")
        full = [str(self.tree / "target/full/release/gainsay"), *options]
        return outcome_of(full, folder, AUDIT_LIMIT)

    def fuzz(self, problem: str, seed: int, folder: Path) -> str:
        """The target that fails first, from an empty corpus."""
        options = [f"-seed={seed}", f"-max_total_time={self.seconds}", "-timeout=10"]
        runs = {}
        for target in FUZZ_TARGETS:
            binary = next(self.tree.glob(f"fuzz/target/*/release/{problem}_{target}"))
            runs[target] = start([str(binary), *options], folder)
        while True:
            codes = {target: run.poll() for target, run in runs.items()}
            failed = [target for target, code in codes.items() if code]
            if failed or None not in codes.values():
                break
            time.sleep(0.02)
        for run in runs.values():
            run.kill()
            run.wait()
        return failed[0] if failed else MISSED

    def judge(self, problem: str) -> dict[str, str]:
        """What each makes of the tree as it stands. A miss on any seed is a miss."""
        targets = " && ".join(f"{BUILD_FUZZ} {problem}_{target}" for target in FUZZ_TARGETS)
        if not self.build(BUILD_ROUGH, targets):
            return {"audit": UNVIABLE, "fuzzing": UNVIABLE}
        result = {}
        with tempfile.TemporaryDirectory() as folder:
            for name, engine in (("audit", self.audit), ("fuzzing", self.fuzz)):
                outcomes = sorted({engine(problem, seed, Path(folder)) for seed in self.seeds})
                result[name] = MISSED if MISSED in outcomes else ", ".join(outcomes)
        return result

    def judge_mutant(self, problem: str, mutant: Mutant) -> dict[str, str]:
        file = self.tree / mutant.file
        source = file.read_text()
        file.write_text(mutant.applied_to(source))
        try:
            return self.judge(problem)
        finally:
            file.write_text(source)


def summarise(results: dict[str, dict[str, str]]) -> None:
    built = {name: result for name, result in results.items() if result["audit"] != UNVIABLE}
    print(f"\n{len(results)} mutants, of which {len(built)} build")
    for engine in ("audit", "fuzzing"):
        counts = Counter(result[engine] for result in built.values()).most_common()
        print(f"{engine}:", "; ".join(f"{outcome} {count}" for outcome, count in counts))
    for title, missed_by in (
        ("Missed by the audit alone", ["audit"]),
        ("Missed by fuzzing alone", ["fuzzing"]),
        ("Missed by both, and so perhaps no fault", ["audit", "fuzzing"]),
    ):
        print(f"\n{title}:")
        for name, result in built.items():
            if [engine for engine, outcome in result.items() if outcome == MISSED] == missed_by:
                print(f"    {name}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("problems", nargs="*", metavar="PROBLEM", help=", ".join(SOLVERS))
    parser.add_argument("--only", type=re.compile, default="", help="a pattern for the mutants' names")
    parser.add_argument("--seeds", type=int, default=1, help="how many must all catch a mutant")
    parser.add_argument("--seconds", type=int, default=10, help="of each fuzz target")
    parser.add_argument("--again", action="store_true", help="also try what was caught before")
    arguments = parser.parse_args()
    for problem in set(arguments.problems) - set(SOLVERS):
        parser.error(f"no such problem: {problem}")
    if min(arguments.seeds, arguments.seconds) < 1:
        parser.error("--seeds and --seconds must be at least 1")

    # The copy is kept, for its builds.
    tree, record = OUT / "solvers", OUT / "solvers.json"
    tree.mkdir(parents=True, exist_ok=True)
    for words in ("init -q", "fetch -q ../.. HEAD", "checkout -q --force FETCH_HEAD"):
        subprocess.run(["git", "--git-dir=.git", *words.split()], cwd=tree, check=True)
    known = json.loads(record.read_text()) if record.exists() else {}
    bench = Bench(tree, range(1, arguments.seeds + 1), arguments.seconds)

    # Inlined into the harness, a changed solver would have most of it compiled again.
    for file in (file for pattern in SOLVERS.values() for file in tree.glob(pattern)):
        file.write_text(re.sub(r"(?m)^pub fn ", "#[inline(never)] pub fn ", file.read_text()))

    results = {}
    for problem in arguments.problems or SOLVERS:
        # Otherwise every mutant would count as caught.
        unchanged = Bench(tree, range(1, 2), arguments.seconds).judge(problem)
        if set(unchanged.values()) != {MISSED}:
            raise SystemExit(f"the unchanged {problem} solver gives {unchanged}; see {OUT}/build.log")
        for mutant in mutants_of(tree, problem):
            if not arguments.only.search(mutant.name):
                continue
            result = known.get(mutant.name)
            if arguments.again or result is None or MISSED in result.values():
                result = known[mutant.name] = bench.judge_mutant(problem, mutant)
                record.write_text(json.dumps(known, indent=1))
                print(f"{result['audit']:15}{result['fuzzing']:15}{mutant.name}", flush=True)
            results[mutant.name] = result
    summarise(results)


if __name__ == "__main__":
    main()
