"""A user's file of auctions, for the tests that run the command."""

import re
from pathlib import Path

AUCTIONS = """
import os
import bidproof

print("noise while importing")


def second(values):
    print("noise while running")
    winner = values.index(max(values))
    shares = [int(i == winner) for i in range(len(values))]
    return shares, [x * sorted(values)[-2] for x in shares]


@bidproof.mechanism(properties=["truthful"], bidders=2)
def mine(values):
    shares, payments = second(values)
    return shares, [x * v for x, v in zip(shares, values)]  # fault


def floating(values):
    return [(values[0] ** 0.25 < 0) * 1, 0]


def foreign(bids, reserve):
    pass


os.write(1, b"noise from below Python")
"""
QUICK = ("--bidders", "2", "--profiles", "4", "--jobs", "1")


def fix():
    Path("mechanisms.py").write_text(
        re.sub(r"return .*  # fault", "return shares, payments", AUCTIONS)
    )
