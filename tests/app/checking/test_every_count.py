"""`--bidders 2+`, from the flag to the certificate."""

import json

import pytest
from support import cli, cli_json

import bidproof
from bidproof.mechanisms.auctions.golden_ratio import golden_ratio
from bidproof.smt.certificates.trees import obligations, seal


def second_price(values):
    order = sorted(range(len(values)), key=lambda i: -values[i])
    shares, payments = [0] * len(values), [0] * len(values)
    shares[order[0]], payments[order[0]] = 1, values[order[1]]
    return shares, payments


def rebate_from_ninety(values):
    shares, payments = second_price(values)
    return shares, [paid - 1 for paid in payments] if len(values) >= 90 else payments


def free_at_one_index(values):
    shares, payments = second_price(values)
    return shares, [0 if i == 57 else paid for i, paid in enumerate(payments)]


def doubled_in_a_flat_crowd(values):
    total = sum(values)
    scale = 2 if total > 200 * max(values) else 1
    return [scale * value / total if total else 0 for value in values]


def by_a_set(values):
    return [1 / len(values) if value in set(values) else 0 for value in values]


def oversold_by_a_set(values):
    return [share * (2 if len(values) > 60 else 1) for share in by_a_set(values)]


def from_three(values):
    return [values[2] / (1 + values[2]) / len(values)] * len(values)


def result(function, prop, bidders="2+", **options):
    options = {"profiles": 4, "jobs": 1, **options}
    report = bidproof.check(function, properties=[prop], bidders=bidders, **options)
    return report.result(prop, bidders)


def test_second_price_is_truthful_for_every_count():
    found = result(second_price, "truthful", engine="smt")
    assert (found.verdict, found.title) == ("proved", "truthful, 2+ bidders")
    assert found.to_json()["bidders"] == "2+" and "any-number" in found.lemmas


def test_the_golden_ratio_holds_for_every_count():
    assert result(golden_ratio, "ratio", "1+", engine="smt").verdict == "proved"


@pytest.mark.parametrize(
    ("function", "prop", "count"),
    [
        (rebate_from_ninety, "no-subsidy", 90),
        (free_at_one_index, "truthful", 58),
        (doubled_in_a_flat_crowd, "feasible", 201),
        (oversold_by_a_set, "feasible", 61),
    ],
)
def test_a_counterexample_has_as_many_bidders_as_it_takes(function, prop, count):
    found = result(function, prop)
    assert found.verdict == "refuted" and len(found.counterexample.profile) == count


def test_without_a_proof_it_names_the_line_and_the_counts_that_are_proved():
    found, line = result(by_a_set, "feasible"), by_a_set.__code__.co_firstlineno + 1
    assert found.verdict == "tested" and f":{line}: a call of `set`" in found.reason
    assert found.reason.endswith("it is proved for 2, 3 and 4 bidders")


def test_the_lowest_count_is_part_of_the_claim():
    assert result(from_three, "well-defined", "3+").verdict == "proved"
    assert result(from_three, "well-defined", "2+").verdict == "refuted"


def test_a_fixed_count_and_an_open_one_are_two_results():
    report = bidproof.check(second_price, properties=["feasible"], bidders="2,2+", jobs=1)
    assert [each.to_json()["bidders"] for each in report] == [2, "2+"]
    assert "2 bidders    2+ bidders" in str(report)


def test_a_certificate_is_rechecked_and_needs_all_of_its_obligations(tmp_path):
    pytest.importorskip("cvc5")
    flags = "--property", "individually-rational", "--bidders", "2+", "--certificate", "proofs"
    code, data = cli_json("check", "second-price", *flags)
    assert (code, data["results"][0]["bidders"]) == (0, "2+")
    done = cli("recheck", "proofs")
    assert done.returncode == 0 and "0 undecided, 0 contradicted" in done.stdout

    [folder] = (tmp_path / "proofs").iterdir()
    manifest = json.loads((folder / "certificate.json").read_text())
    manifest["jobs"][0]["roots"] -= 1
    del manifest["trees"][0]
    for file in folder.glob("*.smt2"):
        file.unlink()
    for name, text in obligations(manifest):
        (folder / name).write_text(text)
    (folder / "certificate.json").write_text(json.dumps(manifest | {"seal": seal(manifest)}))
    done = cli("recheck", "proofs")
    assert done.returncode != 0 and "do not prove the claim" in done.stdout


def rebate_on_tails(values, rng):
    return second_price(values) if rng.choice("HT") == "H" else rebate_from_ninety(values)


def first_price_on_tails(values, rng):
    shares, payments = second_price(values)
    if rng.choice("HT") == "T" and len(values) >= 30:
        return shares, [share * value for share, value in zip(shares, values, strict=False)]
    return shares, payments


def fails_on_tails(values, rng):
    if rng.choice("HT") == "T" and len(values) >= 30:
        return second_price([values[len(values)]])
    return second_price(values)


@pytest.mark.parametrize(
    ("auction", "prop", "bidders"),
    [
        (rebate_on_tails, "no-subsidy", 90),
        (first_price_on_tails, "truthful", 30),
        (fails_on_tails, "well-defined", 30),
    ],
)
def test_an_open_cell_is_tried_on_each_fall_of_the_coins(auction, prop, bidders):
    found = result(auction, prop, engine="smt")
    assert (found.verdict, found.fault) == ("refuted", None)
    assert len(found.counterexample.case.profile) == bidders
