import pytest
from small_auctions import second_price
from support import result, verdict

import bidproof


def test_a_solver_without_an_answer_leaves_the_cell_open(monkeypatch):
    from bidproof.smt import backend

    solve = backend.solve

    def never_unsat(*arguments):
        answer = solve(*arguments)
        return answer if isinstance(answer, dict) else backend.NoModel.UNKNOWN

    monkeypatch.setattr(backend, "solve", never_unsat)
    found = result(second_price, "truthful", 3)
    assert (found.verdict, found.reason) == ("tested", "a cell is open: z3 gave no answer in time")


def test_a_fault_at_a_point_with_no_closed_form_is_not_proved():
    assert verdict(lambda values: [1 + (values[0] ** 3 == 2)], "feasible", 1) == "tested"


def test_ranked_rules_assume_no_symmetry_for_own_properties_or_conditions():
    ranked = bidproof.mechanism(ranked=True)(lambda values: [1, 0])
    first_wins = bidproof.define_property("first-wins")(lambda trial: trial.allocation[0] == 1)
    assert verdict(ranked, first_wins, engine="smt") == "refuted"
    unfair = bidproof.mechanism(ranked=True)(lambda values: [1, values[0] > values[1]])
    rising = {"condition": lambda values: values[0] <= values[1], "engine": "smt"}
    assert verdict(unfair, "feasible", **rising) == "refuted"


RANKED_FAULTS = {
    "falls on passing": (lambda values: [0.25, 0.5], "monotone"),
    "falls within a rank": (lambda values: [1 / (1 + values[0]), 0], "monotone"),
    "pays own bid": (lambda values: ([1, 0], [values[0], 0]), "truthful"),
}


@pytest.mark.parametrize("name", RANKED_FAULTS)
def test_ranked_faults_are_refuted(name):
    assert verdict(*RANKED_FAULTS[name], ranked=True, engine="smt") == "refuted"


def test_a_failed_shortcut_refutes_nothing():
    # Passing the tie lowers the share of a rank, yet no bidder's own share ever falls.
    def odd_ties(values):
        return [0, 1] if values[0] == values[1] else [1, 0]

    assert verdict(odd_ties, "monotone", ranked=True, engine="smt") == "proved"
