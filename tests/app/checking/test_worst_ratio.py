import os
from fractions import Fraction

import pytest
from support import cli, cli_json

import bidproof
from bidproof.checking.worst_ratio import worst_cases
from bidproof.loading.options import Options
from bidproof.loading.targets import mechanism_of
from bidproof.properties.counterexample import case_from_json
from bidproof.results.exit_codes import ExitCode


def worst(target, bidders=2, time_limit=60, profiles=4, **settings):
    mechanism = mechanism_of(target, bidders=bidders, **settings)
    [found] = worst_cases(mechanism, Options(time_limit=time_limit, profiles=profiles, jobs=1))
    return found


def equal_shares(values):
    return [Fraction(1, len(values))] * len(values)


@pytest.mark.parametrize(
    ("name", "bound"), [("golden-ratio", bidproof.PHI), ("uniform-price", 2), ("clinching", 2)]
)
def test_it_comes_within_a_thousandth_of_the_known_ratio(name, bound):
    found = worst(name)
    assert bound * 0.999 <= found.point.ratio <= bound
    assert found.status is ExitCode.OK


def test_the_reported_ratio_is_that_of_the_reported_bids():
    code, data = cli_json("worst-case", "uniform-price", "--bidders", 2, "--profiles", 4)
    [entry] = data["results"]
    profile = case_from_json(entry).profile
    shares = mechanism_of("uniform-price").run(profile).allocation
    ratio = bidproof.optimum(profile.values, profile.budgets) / profile.liquid_welfare(shares)
    assert (code, entry["ratio"]["exact"]) == (0, ratio.exact)


def test_a_mechanism_need_not_claim_a_ratio():
    found = worst(equal_shares, bidders=3)
    assert (found.point.ratio, found.status) == (3, ExitCode.OK)


def test_a_claim_that_is_too_good_is_refuted():
    found = worst("uniform-price", ratio="1.999")
    assert found.point.ratio > 1.999 and found.status is ExitCode.REFUTED


def test_a_narrow_window_is_found():
    def dips(values):
        return [0.1 if 7 < values[0] < 7.000001 else 1]

    assert worst(dips, bidders=1).point.ratio == 10


def test_the_domain_is_kept():
    found = worst(equal_shares, min_value=1, max_value=3, whole=True)
    assert (found.point.ratio, sorted(found.point.profile.values)) == (1.5, [1, 3])


def test_coins_count_by_their_exact_expectation():
    def lottery(values, rng):
        winner = rng.randrange(len(values))
        return [int(i == winner) for i in range(len(values))]

    assert worst(lottery).point.ratio == 2


def test_no_welfare_at_all_has_no_finite_ratio():
    entry = worst(lambda values: [int(value > 5) / 2 for value in values]).to_json()
    assert (entry["unbounded"], entry["ratio"]) == (True, None)


def test_an_exception_is_reported_beside_the_ratio():
    found = worst(lambda values: [value / sum(values) for value in values])
    assert "ZeroDivisionError" in found.crash[1] and found.status is ExitCode.REFUTED
    assert abs(found.point.ratio - (1 + bidproof.sqrt(2)) / 2) < 1e-5


def hangs(values):
    while True:
        pass


def dies(values):
    os._exit(7)


@pytest.mark.parametrize(("function", "said"), [(hangs, "time limit"), (dies, "exit code 7")])
def test_a_function_that_never_returns_is_inconclusive(function, said):
    found = worst(function, time_limit=1)
    assert found.status is ExitCode.INCONCLUSIVE and said in " ".join(found.notes)


def test_a_function_that_dies_on_some_bids_still_gets_a_ratio():
    found = worst(
        lambda values: dies(values) if values[0] > 10**4 else equal_shares(values), profiles=8
    )
    assert found.point is not None and "exit code 7" in " ".join(found.notes)


def test_what_the_mechanism_prints_stays_out_of_the_json(tmp_path):
    (tmp_path / "loud.py").write_text(
        "print('loading')\ndef rule(values):\n    print('hello')\n    return [0.5] * len(values)\n"
    )
    code, data = cli_json("worst-case", "loud.py:rule", "--bidders", "1-2", "--profiles", 2)
    assert (code, [entry["ratio"]["exact"] for entry in data["results"]]) == (0, ["2", "2"])


def test_bad_input_is_refused():
    done = cli("worst-case", "golden-ratio", "--time-limit", 0)
    assert done.returncode == 2 and "time limit" in done.stderr and not done.stdout
