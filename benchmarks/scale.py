"""Time and memory at real sizes: python benchmarks/scale.py [SWISS_TABLE]

Times are the least of several runs. Each figure of memory is the peak of a process of its own.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import bidproof

BIDDERS = 1_000_000
# Values lie between 1 and 2, so the sum of the budgets decides how many win.
MARKETS = {"few winners": 1e4, "half win": 4.8, "nearly all win": 1.65, "tied values": 4.8}
SWISS = ("--value-column", "pb", "--quantity-column", "qb", "--supply-column", "quotatot")


def market(kind: str, count: int = BIDDERS) -> tuple[np.ndarray, np.ndarray]:
    chance = np.random.default_rng(0)
    values, budgets = chance.uniform(1, 2, count), chance.uniform(0.5, 1.5, count)
    return values.round(2) if kind == "tied values" else values, budgets * MARKETS[kind] / count


def least_time(work: Callable[[], object], repeats: int = 7) -> float:
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def process(*arguments: object) -> tuple[float, float]:
    """The seconds and the peak megabytes of a Python process."""
    started = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise SystemExit(f"{' '.join(command)} ended with {child.returncode}")
    return time.perf_counter() - started, usage.ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )


def in_memory(kind: str, megabytes: float) -> None:
    values, budgets = market(kind)
    sort = least_time(lambda: np.argsort(values))
    seconds = least_time(lambda: bidproof.run("golden-ratio", values, budgets))
    winners = np.count_nonzero(bidproof.run("golden-ratio", values, budgets).allocation)
    print(
        f"  {kind:15} {winners:>9,} winners  {seconds * 1000:4.0f} ms = "
        f"{seconds / sort:3.1f} argsorts of {sort * 1000:.0f} ms  {megabytes:.0f} MB"
    )


def write_table(path: Path, count: int) -> None:
    with path.open("w") as file:
        file.write("name,value,budget\n")
        pairs = enumerate(zip(*market("half win", count), strict=True))
        file.writelines(f"b{k},{value:.6f},{budget:.12f}\n" for k, (value, budget) in pairs)


def from_file(folder: Path) -> None:
    tables = [folder / f"{count}.csv" for count in (BIDDERS // 10, BIDDERS)]
    for table in tables:
        write_table(table, int(table.stem))
    for form in ("text", "csv", "json"):
        (small, _), (large, megabytes) = (
            min(process("-m", "bidproof", "run", "golden-ratio", t, "--format", form) for _ in "12")
            for t in tables
        )
        print(
            f"  {form:5} {small:4.1f} s, then {large:4.1f} s: "
            f"{large / small:4.1f} times  {megabytes:.0f} MB"
        )


def swiss(source: Path, folder: Path) -> None:
    header, *lines = source.read_text().splitlines()
    largest = folder / "largest.csv"
    largest.write_text("\n".join([header, *(line for line in lines if line.startswith("30692,"))]))
    for title, table in (("the largest auction", largest), ("all 40", source)):
        flags = *SWISS, "--group-by", "auction", "--arithmetic", "exact", "--format", "json"
        print(
            f"  {title}: {process('-m', 'bidproof', 'run', 'golden-ratio', table, *flags)[0]:.1f} s"
        )


def main() -> None:
    # A child's peak starts from its parent's, so these come before this process has grown.
    peaks = {kind: process(__file__, "--once", kind)[1] for kind in MARKETS}
    with tempfile.TemporaryDirectory() as folder:
        print(f"golden-ratio from CSV to the output, {BIDDERS // 10:,} then {BIDDERS:,} bidders")
        from_file(Path(folder))
        if len(sys.argv) > 1:
            print("golden-ratio in exact arithmetic on the Swiss table")
            swiss(Path(sys.argv[1]), Path(folder))
    print(f"bidproof.run('golden-ratio') on {BIDDERS:,} bidders, with payments and the optimum")
    for kind, megabytes in peaks.items():
        in_memory(kind, megabytes)
    values, budgets = market("half win")
    seconds = least_time(lambda: bidproof.run("sampled-prices", values, budgets, seed=1))
    print(f"random-sampling's costliest branch, sampled-prices: {seconds * 1000:.0f} ms")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--once"]:
        bidproof.run("golden-ratio", *market(sys.argv[2]))
    else:
        main()
