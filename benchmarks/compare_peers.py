"""Measures bidproof beside its peers, and writes the tables into docs/benchmarks.md."""

import argparse
import contextlib
import tempfile
import time
from pathlib import Path

import page
import section_hunting
import section_proof
import section_targets
from limits import FULL, QUICK

# Proof comes last: it alone can stop early, to keep the run within its time.
SECTIONS = {"targets": section_targets, "hunting": section_hunting, "proof": section_proof}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=SECTIONS, help="run this section")
    parser.add_argument("--quick", action="store_true", help="small limits; writes no page")
    parser.add_argument("--page", type=Path, help="write the tables into this page instead")
    arguments = parser.parse_args()
    file = arguments.page or (None if arguments.quick else page.DEFAULT)
    names = [name for name in SECTIONS if name in (arguments.only or SECTIONS)]
    if file is not None:
        file = file.resolve()
        if not file.is_file() or not all(page.has_section(file, name) for name in names):
            parser.error(f"{file} is no page with the marker comments of {', '.join(names)}")
    limits, started = QUICK if arguments.quick else FULL, time.monotonic()
    command = " ".join(["python benchmarks/compare_peers.py", *["--quick"] * arguments.quick])
    # The tools leave files in the working folder.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name in names:
            print(f"== {name}, at {time.monotonic() - started:.0f} s", flush=True)
            figures = SECTIONS[name].measure(limits, started + limits.whole_run)
            text = f"{figures}\n\n{page.caption(f'{command} --only {name}')}"
            print(f"\n{text}\n", flush=True)
            if file is not None:
                page.rewrite(file, name, text)
    print(f"Finished in {time.monotonic() - started:.0f} s.")


if __name__ == "__main__":
    main()
