import re

import pytest
from support import ROOT, cli, cli_json

from bidproof import PHI, Profile, at_most, optimum
from bidproof.exact import real
from bidproof.loading.targets import mechanism_of
from bidproof.mechanisms.auctions import golden_ratio, random_sampling, random_sampling_tuned
from bidproof.mechanisms.lottery import lottery_of
from bidproof.paper import baselines, public_budgets, sharper, welfare
from bidproof.paper.audit import THEOREMS, audit, claims, conclusion, exit_code
from bidproof.paper.checks import expected_welfare, for_all, lemma_on_average, prove
from bidproof.paper.crowds import equal_bidders_ratio
from bidproof.paper.text import audit_text
from bidproof.results.exit_codes import ExitCode

# Left to `bidproof audit`: each takes seconds.
SLOW = {
    *("golden-feasible", "golden-truthful", "golden-monotone", "golden-budgets"),
    *("golden-ratio-bound", "sampling-feasible", "sampling-truthful", "sampling-budgets"),
    *("vickrey-part", "split-optimum", "sampling-lemma", "sampling-ratio", "non-monotone"),
    *("indivisible-units", "approximate-truthful", "approximate-factor", "demand-oracles"),
    *("uniform-price-theorem", "clinching-theorem", "tuned-theorem", "worse-than-22"),
    *("sharper-joined", "demand-welfare"),
}
CLAIMS = {claim.id: claim for _, claim in claims()}


@pytest.mark.parametrize("name", [name for name in CLAIMS if name not in SLOW])
def test_a_quick_claim_gets_its_verdict(name):
    found = CLAIMS[name].check()
    assert found.verdict == CLAIMS[name].expected, found.evidence


@pytest.mark.parametrize(("tenths", "verdict"), [(3, "proved"), (9, "refuted")])
def test_a_lemma_about_expected_welfare_is_decided_by_the_prover(tenths, verdict):
    @lemma_on_average
    def reaches(trial):
        [bid] = trial.profile.bids
        yield at_most(bid.liquid_value(real(1)) * tenths / 10, expected_welfare(trial))

    found = prove("random-sampling", reaches, bidders="1", parameters={"mu": 1}, engine="smt")
    assert found.verdict == verdict, found.evidence


def test_every_false_statement_has_a_correction():
    refuted = {name for name, claim in CLAIMS.items() if claim.expected == "refuted"}
    assert refuted == {claim.corrects for claim in CLAIMS.values()} - {None}
    assert refuted == {name for name, claim in CLAIMS.items() if claim.weight}
    assert len(CLAIMS) == len(claims()) and CLAIMS.keys() >= SLOW


def test_an_entry_fee_is_no_witness_against_the_revenue_lemma():
    assert CLAIMS["revenue-as-written"].expected == "proved"
    found = prove(public_budgets.entry_fee, "truthful", bidders="1", budgets="private")
    assert found.verdict == "refuted"


def test_the_witness_for_falling_values_is_priced_by_the_true_optimum():
    # OPT is 100 + 1/4. Bidder 1 gets all of the markup branch, and half of the split one.
    # In the sampling branch they get half of the good, unless bidder 2 is in the other group.
    ratio = (100 + real(1) / 4) / (real(5) / 21 + real(10) / 21 / 2 + real(2) / 7 / 4)
    assert ratio == real(8421) / 46
    assert "8421/46" in CLAIMS["non-monotone-as-written"].check().evidence


def test_the_theorems_are_said_to_stand_only_once_they_are_checked():
    record = [
        {"id": name, "verdict": claim.expected, "expected": claim.expected, "weight": claim.weight}
        for name, claim in CLAIMS.items()
    ]
    assert conclusion(record) == (
        "Both main theorems stand. Each of these has a repair: "
        "1 error, 1 omission, 2 unstated conditions, 3 slips, 1 loose remark."
    )
    assert conclusion([entry for entry in record if entry["id"] != min(THEOREMS)]) is None
    assert conclusion([*record[:-1], record[-1] | {"verdict": "unknown"}]) is None


def with_default(monkeypatch, auction, position, value):
    defaults = list(auction.__defaults__)
    defaults[position] = real(value)
    monkeypatch.setattr(auction, "__defaults__", tuple(defaults))


def fails(name):
    return exit_code(audit([name])) is ExitCode.REFUTED


@pytest.mark.parametrize(("position", "value"), [(0, 0.31), (1, 1.1), (2, 0.7)])
def test_another_parameter_of_the_auction_fails_the_audit(monkeypatch, position, value):
    with_default(monkeypatch, random_sampling.random_sampling, position, value)
    assert fails("final-polynomial")


@pytest.mark.parametrize(("position", "value"), [(0, 0.45), (1, 1.01), (2, 0.65), (2, 0.71)])
def test_another_parameter_of_the_preset_fails_the_audit(monkeypatch, position, value):
    with_default(monkeypatch, random_sampling_tuned.random_sampling_tuned, position, value)
    assert fails("tuned-bound")


@pytest.mark.parametrize(
    ("module", "name"), [(golden_ratio, "golden-ratio-bound"), (public_budgets, "case-one")]
)
def test_another_constant_than_phi_fails_the_audit(monkeypatch, module, name):
    monkeypatch.setattr(module, "PHI", PHI + 0.001)
    assert fails(name)


def test_the_improved_constants_are_the_best_that_the_algebra_gives():
    tuned, paper = random_sampling_tuned.random_sampling_tuned, random_sampling.random_sampling
    assert sharper.within(tuned, real(16.4), sharper.rising_price).verdict == "refuted"
    assert sharper.within(paper, real(23.33), sharper.fixed_price).verdict == "refuted"

    def own_analysis(alpha):
        guarantee = welfare.papers_guarantee(alpha, real(0.315), real(1.001), real(5) / 7)
        yield at_most(1 / real(31.3), guarantee)

    assert for_all(own_analysis).verdict == "refuted"


@pytest.mark.parametrize(("ratio", "verdict"), [(1.333, "proved"), (4 / 3, "refuted")])
def test_the_lower_bound_holds_for_a_given_ratio_below_four_thirds_only(ratio, verdict):
    def statement(x1, x2, y1, y2, z1, z2):
        return baselines.falls_short(real(ratio), real(10**4), [x1, x2, y1, y2, z1, z2])

    assert for_all(statement).verdict == verdict


def test_premises_that_nothing_meets_prove_nothing():
    def vacuous(x):
        if x * x < 0:
            yield at_most(1, 0)

    assert for_all(vacuous).verdict == "unknown"


def test_counting_equal_bidders_agrees_with_listing_every_split():
    profile = Profile.of([5] * 5, [1] * 5)
    lottery = lottery_of(mechanism_of("random-sampling"), profile)
    reached = lottery.expect(lambda outcome: profile.liquid_welfare(outcome.allocation))
    ratio = optimum(profile.values, profile.budgets) / reached
    assert equal_bidders_ratio(random_sampling.random_sampling, 5) == ratio


@pytest.mark.parametrize(
    ("verdict", "expected", "code"),
    [
        ("refuted", "refuted", 0),
        ("refuted", "proved", 1),
        ("proved", "refuted", 1),
        ("tested", "refuted", 1),
        ("tested", "proved", 3),
        ("unknown", "proved", 3),
    ],
)
def test_exit_codes(verdict, expected, code):
    data = {"claims": [{"verdict": verdict, "expected": expected}], "interrupted": False}
    assert exit_code(data) == code


def test_the_command_prints_the_claims_asked_for():
    code, data = cli_json("audit", "--claim", "case-one", "--claim", "sampling-as-written")
    assert (code, data["format"]) == (0, 1)
    assert [claim["verdict"] for claim in data["claims"]] == ["proved", "refuted"]
    assert "promises 459/560 and the branch gives 1/7" in audit_text(data, all_evidence=False)
    assert all(name in str(data["trusted"]) for name in ("Myerson", "Chebyshev"))


def test_the_report_holds_the_claims(tmp_path):
    pytest.importorskip("matplotlib")
    done = cli("audit", "--claim", "revenue-bound", "--report", "audit.html")
    assert done.returncode == 0, done.stderr
    assert CLAIMS["revenue-bound"].id in (tmp_path / "audit.html").read_text(encoding="utf-8")


def test_an_unknown_claim_is_refused_with_a_hint():
    done = cli("audit", "--claim", "case-on")
    assert done.returncode == 2 and "case-one" in done.stderr and not done.stdout


def test_the_docs_give_each_claim_with_its_verdict():
    page = (ROOT / "docs" / "audit.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `([\w-]+)` \|.*\| (proved|refuted|tested) \|", page, re.MULTILINE)
    assert dict(rows) == {name: claim.expected for name, claim in CLAIMS.items()}
