"""Runs ten checks on an idle machine and beside four busy processes, and compares the results."""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import page
from subjects import ROOT

BUSY_PROCESSES = 4
HARD = "benchmarks/hard_faults.py"
CHECKS = (
    "first-price --bidders 2",
    "second-price --bidders 4 --property truthful",
    "golden-ratio --bidders 3 --property ratio",
    "golden-ratio --bidders 3 --property ratio --ratio 1.6",
    "uniform-price --bidders 3 --property ratio --ratio 1.9 --engine smt",
    "random-sampling --bidders 3 --property ratio --ratio 4",
    "clinching --bidders 2 --property truthful --profiles 10",
    "examples/charged_beyond_cash.py:charged_beyond_cash_fixed --bidders 3 --property monotone",
    f"{HARD}:two_sums_tie_at_once --bidders 3 --property feasible",
    f"{HARD}:two_rare_coins --bidders 3 --property truthful --engine search --profiles 10",
)
COMPARED = ("property", "verdict", "cases", "cells", "counterexample", "worst", "cut_short")


def run(check: str) -> tuple[list[dict[str, object]], float]:
    command = [sys.executable, "-m", "bidproof", "check", *check.split()]
    command += ["--no-cache", "--no-save", "--format", "json"]
    started = time.monotonic()
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)
    seconds = time.monotonic() - started
    print(f"{check}: exit {done.returncode}, {page.seconds(seconds)}", flush=True)
    results = json.loads(done.stdout)["results"]
    return [{key: result[key] for key in COMPARED} for result in results], seconds


@contextmanager
def busy_machine() -> Iterator[None]:
    spin = [sys.executable, "-c", "while True: pass"]
    processes = [subprocess.Popen(spin) for _ in range(BUSY_PROCESSES)]
    try:
        yield
    finally:
        for process in processes:
            process.kill()
            process.wait()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--page", type=Path, default=page.DEFAULT, help="write the table into it")
    file = parser.parse_args().page
    if not file.is_file() or not page.has_section(file, "load"):
        parser.error(f"{file} is no page with the marker comments of load")
    idle = [run(check) for check in CHECKS]
    with busy_machine():
        busy = [run(check) for check in CHECKS]
    rows = []
    for check, (results, seconds), (again, busy_seconds) in zip(CHECKS, idle, busy, strict=True):
        verdicts = ", ".join(dict.fromkeys(str(result["verdict"]) for result in results))
        cases = sum(result["cases"] for result in results)
        times = page.seconds(seconds), page.seconds(busy_seconds)
        rows.append(
            [f"`{check}`", verdicts, f"{cases:,}", *times, "yes" if again == results else "NO"]
        )
    table = page.table(["check", "verdicts", "cases", "idle", "busy", "the same"], rows)
    text = f"{table}\n\n{page.caption('python benchmarks/load.py', ('z3-solver', 'hypothesis'))}"
    print(f"\n{text}")
    page.rewrite(file, "load", text)
    return 0 if all(row[-1] == "yes" for row in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
