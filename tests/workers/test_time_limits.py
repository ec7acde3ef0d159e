import os

from support import result, verdict

import bidproof


def spins(values):
    while True:
        try:
            pass
        except BaseException:
            continue


def test_an_endless_loop_ends_in_a_result_that_names_its_line():
    report = bidproof.check(spins, bidders=2, time_limit=2)
    assert {found.verdict for found in report} == {"unknown"}
    assert "test_time_limits.py:" in report[-1].reason
    assert report.exit_code == 3


def test_a_loop_inside_c_and_a_dying_process_end_in_a_result():
    assert verdict(lambda values: [sum(range(10**12))], "feasible", 1, time_limit=1) == "unknown"
    died = result(lambda values: os._exit(7), "feasible", 1, engine="search")
    assert (died.verdict, died.reason) == ("unknown", "a worker process died (exit code 7)")
