"""`run` and `compare`, from Python and from the command line."""

import csv
import io
import math
import re
import runpy
from collections import Counter
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from support import ROOT, cli
from table_support import SWISS, Command, column, public_table, saved

import bidproof
from bidproof import PHI, InputError, PiecewiseLinear, Steps, run, sqrt

TWO = "name,value,budget\nAnna,4,1\nBo,2,3\n"


@pytest.fixture
def command(capfd):
    return Command(capfd)


def near(numbers):
    return pytest.approx([float(number) for number in numbers], abs=1e-11)


@pytest.mark.parametrize(
    ("name", "values", "budgets", "allocation", "payments", "welfare", "optimum"),
    [
        ("golden-ratio", [4, 2], [1, 3], [0.309016994375, 0.427050983125],
         [0.687611075893, 0.448565225152], 1.85410196625, 2.5),
        ("golden-ratio", [5, 4, 1], [1, 2, 1], [1 / 3, 2 / 3, 0],
         [0.618764774465, 1.08992795868, 0], 3, 3.3),
        ("golden-ratio", [3, 3, 3], [2, 2, 2], [0.2546440075, 0.2546440075, 0.10874597375],
         [0.733381251898, 0.733381251898, 0.295687150647], 1.85410196625, 3),
        ("golden-ratio", [1], [10], [0.61803398875], [0], 0.61803398875, 1),
        ("random-sampling", [4, 2], [1, 3], [0.261904761905, 0.428571428571],
         [0.042857142857, 0.385341476765], 1.2619047619, 2.5),
        ("random-sampling", [2, 2], [1, 1], [0.380952380952, 0.190476190476],
         [0.134367059292, 0.134367059292], 0.785714285714, 2),
    ],
)  # fmt: skip
def test_reference_values(name, values, budgets, allocation, payments, welfare, optimum):
    result = run(name, values, budgets, expected=True)
    assert result.arithmetic == "exact" and result.optimum == optimum
    assert allocation == near(result.allocation) and payments == near(result.payments)
    assert [welfare] == near([result.liquid_welfare])


def test_at_least_24_digits_against_numerical_integration(command):
    data = command.json("run", "golden-ratio", saved(TWO))
    with mpmath.workdps(50):
        phi = (1 + mpmath.sqrt(5)) / 2

        def share(u):  # Bo's, behind Anna's budget of 1.
            return 1 / phi - 1 / (phi**2 * u)

        payment = 2 * share(2) - mpmath.quad(share, [1 / phi, 2])
        assert abs(mpmath.mpf(data["bidders"][1]["payment"]["decimal"]) - payment) < 1e-29
    assert data["bidders"][0]["allocation"]["exact"] == "(-1 + sqrt(5))/4"


def test_the_papers_tightness_example_runs_exactly(command):
    small = Fraction(1, 1000)
    result = run("golden-ratio", [1, (sqrt(5) - 1) / 2], [small, 1 - small])
    assert result.optimum == small + (1 - small) / PHI
    assert result.liquid_welfare == small + (1 - small) / PHI**2
    table = saved("value,budget\n1,0.001\n(sqrt(5)-1)/2,0.999\n")
    data = command.json("run", "golden-ratio", table)
    assert data["liquid_welfare"]["exact"] == result.liquid_welfare.exact
    assert column(data, "payment") == [payment.exact for payment in result.payments]


def test_a_payment_without_a_closed_form_has_bounds(command):
    Path("rules.py").write_text(
        "def cubes(values):\n    print('hello')\n"
        "    return [v**3 / (2 + sum(w**3 for w in values)) for v in values]\n"
    )
    arguments = "run", "rules.py:cubes", saved("value\n1\n"), "--payments", "myerson"
    data = command.json(*arguments)
    payment = data["bidders"][0]["payment"]
    with mpmath.workdps(60):
        true = mpmath.mpf(1) / 3 - mpmath.quad(lambda u: u**3 / (2 + u**3), [0, 1])
        assert payment["exact"] is None
        assert mpmath.mpf(payment["bounds"][0]) <= true <= mpmath.mpf(payment["bounds"][1])
    assert "no closed form" in command(*arguments)[1]


def test_a_seed_repeats_and_shows_the_coins(command):
    runs = [run("random-sampling", [4, 2, 3], [1, 3, 2], seed=seed) for seed in range(420)]
    counts = Counter(result.draws[0] for result in runs)
    assert 70 < counts["branch: markup-vickrey"] < 130 < 170 < counts["branch: split-vickrey"] < 230
    seed = next(r.seed for r in runs if r.draws[0] == "branch: sampled-prices")
    arguments = "run", "random-sampling", saved(TWO + "Cy,3,2\n"), "--seed", seed
    assert command.json(*arguments)["draws"] == runs[seed].draws
    assert column(command.json(*arguments), "payment") == [p.exact for p in runs[seed].payments]
    assert "branch: sampled-prices\n  partition: " in command(*arguments)[1]


@pytest.mark.parametrize("arithmetic", ["auto", "exact"])
def test_too_many_outcomes_give_a_sample_that_is_never_called_exact(arithmetic):
    result = run(
        "split-vickrey", [1] * 30, [2] * 30, expected=True, samples=200, arithmetic=arithmetic
    )
    data = result.to_json()
    assert (data["expectation"], data["arithmetic"], data["samples"]) == ("sampled", "float", 200)
    first = data["bidders"][0]["allocation"]
    assert first["exact"] is None and data["revenue"]["exact"] is None
    low, high = map(float, first["interval"])
    assert low < 0.5 < high and high - low == pytest.approx(2 * 2.576 * 0.5 / 200**0.5, rel=0.05)
    assert "exact" not in str(result)


def test_parameters(command):
    table = saved(TWO)
    data = command.json("run", "random-sampling", table, "--expected", "--set", "mu=1")
    assert column(data, "allocation") == ["1/6", "1/2"]
    assert "beta must be" in command.refusal("run", "random-sampling", table, "--set", "beta=1")
    assert "did you mean beta" in command.refusal("run", "random-sampling", table, "--set", "bta=1")


def test_general_valuations():
    valuations = [Steps([(0.5, 3)]), PiecewiseLinear([(0.5, 2), (1, 2)])]
    result = run("capped-vickrey", valuations, [5, 5], supply=10)
    assert (result.allocation, result.payments, result.optimum) == ([10, 0], [2, 0], 5)
    assert result.to_json()["bidders"][0]["valuation"] == {"steps": [["0", "0"], ["1/2", "3"]]}
    with pytest.raises(InputError, match="bidder 1 has a general valuation"):
        run("golden-ratio", valuations, [5, 5])


@pytest.mark.parametrize("arithmetic", ["exact", "float"])
@pytest.mark.parametrize(
    ("values", "budgets", "options", "words"),
    [
        ([], [], {}, "no bidders"),
        ([1, 2], [1], {}, "2 values but 1 budgets"),
        ([1, -2], [1, 1], {}, "bidder 2: a value cannot be negative"),
        (np.array([1, np.nan]), [1, 1], {}, "bidder 2: a value must be a finite number"),
        ([1, 2], [1, math.nan], {}, "bidder 2: a budget must be a finite number"),
        ([1, 2], np.array([-1, 1]), {}, "bidder 1: a budget cannot be negative"),
        ([1, {"points": [(0, 1)]}], [1, 1], {}, r"bidder 2: .*v\(0\) must be 0"),
        ("12", [1, 1], {}, "must be a list"),
        ([1], [1], {"supply": 0}, "supply must be above 0"),
        ([1], [1], {"seed": 1, "expected": True}, "choose one"),
        ([1, 5], [1, 1], {"max_value": 3}, "bidder 2 has"),
        ([1], [1], {"suply": 2}, "did you mean supply"),
    ],
)
def test_bad_input_is_refused_by_name(values, budgets, options, words, arithmetic):
    with pytest.raises(InputError, match=words):
        run("golden-ratio", values, budgets, arithmetic=arithmetic, **options)


def test_a_mechanism_that_raises_shows_its_line():
    with pytest.raises(InputError, match=r"raises ZeroDivisionError at .*test_running.py:\d+"):
        run(lambda values: [1 / v for v in values], [0])


@pytest.mark.parametrize("arithmetic", ["exact", "float"])
def test_supply_scales_values_and_shares(arithmetic):
    whole = run("golden-ratio", [4, 2], [1, 3])
    units = run("golden-ratio", [0.04, 0.02], [1, 3], supply=100, arithmetic=arithmetic)
    assert [float(x) * 100 for x in whole.allocation] == near(units.allocation)
    assert [float(p) for p in whole.payments] == near(units.payments)
    assert [2.5, float(whole.sold)] == near([units.optimum, units.share_sold])


def test_a_declared_supply_is_scaled():
    @bidproof.mechanism(supply=3)
    def three_to_the_first(values):
        return [3, 0], [3 * values[1], 0]

    assert run(three_to_the_first, [5, 2]).allocation == [3, 0]
    result = run(three_to_the_first, [5, 2], supply=12)
    assert (result.allocation, result.payments, result.optimum) == ([12, 0], [24, 0], 60)


def test_a_mechanism_without_budgets_is_still_measured_by_them():
    result = run("second-price", [4, 2], [1, 3])
    assert (result.payments, result.liquid_welfare, result.optimum) == ([2, 0], 1, 2.5)
    assert result.over_budget == [0] and "over budget" in str(result)


@pytest.mark.parametrize("arithmetic", ["exact", "float"])
def test_zero_and_missing_budgets(arithmetic):
    result = run("golden-ratio", [9, 4, 2], [0, 1, None], arithmetic=arithmetic)
    assert near(result.payments) == [0, *map(float, run("golden-ratio", [4, 2], [1, 50]).payments)]
    assert "budget of 0" in result.notes[0] and "no limit" in result.notes[1]
    assert result.to_json()["bidders"][2]["budget"] is None
    assert list(run("golden-ratio", [9], [0], arithmetic=arithmetic).allocation) == [0]


def test_the_arithmetic_follows_the_size():
    values = np.arange(1.0, 2002)
    large = run("golden-ratio", values, values)
    assert large.arithmetic == "float" and large.to_json()["revenue"]["exact"] is None
    assert "--format csv" in str(large)
    assert run("second-price", values, values).arithmetic == "exact"
    with pytest.raises(InputError, match="1e100"):
        run("golden-ratio", ["1e400", 1], [1, 1], arithmetic="float")
    with pytest.raises(InputError, match="no `vectorized` path"):
        run("capped-vickrey", [1], [1], arithmetic="float")
    rounded = run(lambda values: [math.log(values[0]) / 2], [2])
    assert rounded.arithmetic == "float" and rounded.payments is None


def test_standard_input_and_an_ascii_locale(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    table = "name;bid;budget\nZoë;4;1\nBo;2,0;3\n"
    done = cli("run", "second-price", "-", "--format", "csv", input=table, encoding="utf-8")
    assert done.stdout.splitlines()[1] == "Zoë,4,1,1,2,true"
    assert "Exact arithmetic" in done.stderr


def test_names_stay_text(command):
    names = ["=1+1", "@SUM(A1)", "a;=2", "\x1b[31mred", "two\nlines", "<script>alert(1)</script>"]
    table = saved("lot,name,value,budget\n" + "".join(f'+1,"{n}",1,1\n' for n in names))
    arguments = "run", "golden-ratio", table, "--group-by", "lot"
    rows = list(csv.reader(io.StringIO(command(*arguments, "--format", "csv")[1])))
    assert [row[1] for row in rows[1:5]] == ["'=1+1", "'@SUM(A1)", "a;'=2", "\\x1b[31mred"]
    assert rows[1][0] == "'+1"
    text = command(*arguments)[1]
    assert "\x1b" not in text and "two\\nlines" in text
    assert [b["name"] for b in command.json(*arguments)["groups"][0]["bidders"]] == names


def test_json_output_is_valid_across_blocks_and_can_be_read_again(command):
    table = saved("value,budget\n" + "".join(f"{k % 97},1\n" for k in range(10_000)))
    assert len(command.json("run", "golden-ratio", table)["bidders"]) == 10_000
    out = command("run", "golden-ratio", saved(TWO), "--supply", "1/3", "--format", "json")[1]
    assert command("run", "golden-ratio", saved(out, "again.json"), "--format", "json")[1] == (
        out.replace('"row": 2', '"row": 1').replace('"row": 3', '"row": 2')
    )


def test_a_table_without_budgets_needs_a_decision(command):
    table = saved("name,value,bugdet\nA,4,1\n")
    assert "--missing-budget unlimited" in command.refusal("run", "golden-ratio", table)
    data = command.json("run", "golden-ratio", table, "--missing-budget", "unlimited")
    assert data["optimum"]["exact"] == "4"
    assert "cannot read it" in command.refusal("run", "golden-ratio", "absent.csv")


def test_compare_takes_the_built_ins_that_need_only_values_and_budgets(command):
    data = command.json("compare", saved(TWO))
    rows = {row["mechanism"]: row for row in data["mechanisms"]}
    assert list(rows) == sorted(rows) and not data["skipped"]
    assert set(rows) >= {
        *("capped-vickrey", "clinching", "first-price", "golden-ratio"),
        *("markup-vickrey", "random-sampling", "random-sampling-tuned", "sampled-prices"),
        *("second-price", "split-vickrey", "uniform-price"),
    }
    assert not set(rows) & {"mcafee", "multi-unit-vcg", "reverse-vickrey", "slot-vcg"}
    assert data["optimum"]["exact"] == "5/2"
    assert rows["random-sampling"]["liquid_welfare"]["exact"] == "53/42"
    assert rows["golden-ratio"]["share_sold"]["exact"] == "(-3 + 2*sqrt(5))/2"
    assert (rows["first-price"]["revenue"]["exact"], rows["first-price"]["over_budget"]) == ("4", 1)


def test_compare_skips_what_cannot_run(command):
    Path("slow.py").write_text("def forever(values):\n    while True:\n        pass\n")
    table = saved("lot,value,budget\na,4,1\na,2,3\nb,1,1\n")
    targets = "slow.py:forever", "golden-ratio", "markup-vickrey"
    flags = "--group-by", "lot", "--time-limit", 1.5, "--set", "gamma=3", "--jobs", 1
    first, second = command.json("compare", table, *targets, *flags)["groups"]
    assert "--time-limit" in first["skipped"][0]["reason"]
    assert "earlier auction" in second["skipped"][0]["reason"]
    assert first["mechanisms"][1]["share_sold"]["exact"] == "0"
    text = command("compare", table, *targets[1:], *flags)[1]
    assert "Over 2 auctions" in text and "lot b: 1 bidder" in text
    assert len(command("compare", table, *targets[1:], *flags, "--format", "csv")[1].split()) == 5


@pytest.mark.parametrize(
    "arguments",
    [("run", "golden-ratio"), ("compare",), ("check", "first-price", "--on")],
    ids=lambda arguments: arguments[0],
)
def test_report_writes_a_page(command, arguments):
    pytest.importorskip("matplotlib")
    table = saved("lot,name,value,budget\na,<i>Anna,4,1\na,Bo,2,3\n")
    assert command(*arguments, table, "--group-by", "lot", "--report", "page.html")[0] in (0, 1)
    page = Path("page.html").read_text()
    assert "&lt;i&gt;Anna" in page and "<i>Anna" not in page
    assert "would overwrite" in command.refusal(*arguments, table, "--report", table)


def test_swiss_auctions():
    from bidproof.loading.targets import mechanism_of
    from bidproof.runs.running import Request, run_on
    from bidproof.tables.layout import Layout
    from bidproof.tables.reading import read_table

    path, recorded = public_table("swiss_quota_bids.csv"), Counter()
    for row in csv.DictReader(path.read_text().splitlines()):
        recorded[row["auction"]] += Fraction(row["pb"]) * Fraction(row["qr"])
    layout = Layout(None, "pb", None, "qb", "quotatot", "auction")
    auctions = read_table(str(path), layout).auctions
    assert len(auctions) == 40
    for bids in auctions:
        exact, quick = (
            run_on(mechanism_of("golden-ratio"), bids, Request(arithmetic=arithmetic))
            for arithmetic in ("exact", "float")
        )
        assert exact.optimum == recorded[bids.group] <= PHI * exact.liquid_welfare
        assert not exact.over_budget
        assert quick.revenue == pytest.approx(exact.revenue.approximate(), rel=1e-12)


def test_both_public_tables_run_as_they_are(command):
    swiss, flags = public_table("swiss_quota_bids.csv"), ("--arithmetic", "float")
    data = command.json("run", "golden-ratio", swiss, *SWISS, "--group-by", "auction", *flags)
    assert sum(len(group["bidders"]) for group in data["groups"]) == 12_400
    data = command.json("run", "golden-ratio", public_table("adwords_bids.csv"), "--supply", 10_000)
    assert len(data["bidders"]) == 663 and column(data, "budget")[3:5] == ["103", "343"]


def test_the_how_to_page_runs_as_typed(command):
    page = (ROOT / "docs" / "tables.md").read_text(encoding="utf-8")
    for source in re.findall(r"(?s)```python\n(.*?)```", page):
        runpy.run_path(saved(source, "example.py"))
    for content, name in re.findall(r"(?m)^printf '(.*)' > (.*)", page):
        saved(content.replace("\\n", "\n"), name)
    for line in re.findall(r"(?m)^bidproof (run .*)", page):
        code, _, complaint = command(*line.split())
        assert code == 0, complaint
