"""Times the real `bidproof check` command, start-up included, with nothing cached."""

import os
import shlex
import signal
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from processes import Attempt

VERDICTS = {0: "proved", 1: "refuted", 3: "undecided"}
LIMITS_FOR_A_CHECK = 2


@dataclass(frozen=True)
class Check(Attempt):
    megabytes: float  # The peak resident size of the largest process, workers included.


def check(arguments: list[str], limit: float) -> Check:
    command = [sys.executable, "-m", "bidproof", "check", *arguments]
    command += ["--no-cache", "--no-save", "--require", "proof", "--time-limit", str(limit)]
    started = time.monotonic()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    # The limit is for each result, and a whole check has many.
    timer = threading.Timer(LIMITS_FOR_A_CHECK * limit + 2, os.kill, (process.pid, signal.SIGINT))
    timer.start()
    _, status, usage = os.wait4(process.pid, 0)
    timer.cancel()
    seconds = time.monotonic() - started
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in VERDICTS and seconds <= limit:
        raise subprocess.CalledProcessError(process.returncode, command)
    verdict = VERDICTS[process.returncode] if seconds <= limit else "timed out"
    if seconds > limit and process.returncode == 0:
        verdict = "proved late"
    return Check(verdict, seconds, usage.ru_maxrss / 2 ** (20 if sys.platform == "darwin" else 10))


def prove(target: str, prop: str, bidders: int | str, limit: float) -> Check:
    """`target` may end in flags."""
    flags = ["--property", prop, "--bidders", str(bidders), "--engine", "smt"]
    return check([*shlex.split(target), *flags], limit)


def own(name: str) -> str:
    """The target for a function of own_sorting.py."""
    file = Path(__file__).resolve().with_name("own_sorting.py")
    return shlex.quote(f"{file}:{name}") + (" --slots 5,3,1" if name == "slot_vcg" else "")
