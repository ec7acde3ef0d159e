"""Every declared fast path, held against the traced exact path."""

import functools
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import bidproof
from bidproof import PHI, InputError
from bidproof.exact import real
from bidproof.mechanisms.arrays import ArrayRng, approximate_optimum, greedy_optimum, ranking
from bidproof.mechanisms.auctions import built_ins
from bidproof.mechanisms.bids import Profile
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.settings import declared
from bidproof.tracing.coins import FixedCoins
from bidproof.tracing.rng import Rng

seeded = functools.partial(settings, derandomize=True, deadline=None, database=None)
amounts = st.integers(0, 6).map(real) | st.integers(1, 400).map(lambda n: real(n) / 20)


@st.composite
def profiles(draw, most=6):
    """With ties and zeros, and often with a value right on the boundary between two cases."""
    count = draw(st.integers(1, most))
    values, budgets = (draw(st.lists(amounts, min_size=count, max_size=count)) for _ in "vb")
    for _ in range(draw(st.integers(0, 2))):
        order = sorted(range(count), key=values.__getitem__, reverse=True)
        rank = draw(st.integers(0, count - 1))
        total = sum(budgets[i] for i in order[: rank + draw(st.integers(0, 1))])
        values[order[rank]] = real(total) / draw(st.sampled_from([PHI, PHI, 1]))
    scale = real(10) ** draw(st.sampled_from([0, 0, -9, 9]))
    return [v * scale for v in values], [b * scale for b in budgets]


def declaring(option):
    return [name for name, f in built_ins().items() if getattr(declared(f), option)]


def floats(numbers):
    return np.array([number.approximate() for number in numbers])


def traced(name, values, budgets, seed=0, **options):
    function = built_ins()[name]
    mechanism = Mechanism(function, declared(function).updated(zero_budgets=True, **options))
    return mechanism.run(Profile.of(values, budgets), FixedCoins(seed=seed))


def test_the_papers_auctions_declare_fast_paths():
    assert "golden-ratio" in declaring("closed_form")
    assert {"golden-ratio", "random-sampling"} <= set(declaring("vectorized"))


@pytest.mark.parametrize("name", declaring("closed_form"))
@seeded(max_examples=80)
@given(profiles())
@example(([real(0), real(0)], [real(1), real(1)]))
@example(([real(3), real(2)], [real(0), real(0)]))
@example(([real(9), real(1), real(1)], [real(1), real(10**18), real(1)]))
def test_closed_form_and_floats_agree_with_tracing(name, profile):
    values, budgets = profile
    slow = traced(name, values, budgets)
    closed = bidproof.run(name, values, budgets, zero_budgets=True)
    size = max(values)
    assert closed.allocation == list(slow.allocation)
    for ours, theirs in zip(closed.payments, slow.payments, strict=True):
        low, high = (ours - theirs).bounds(640)
        assert ours.exact is not None and max(-low, high) <= size / 10**100
    quick = bidproof.run(name, values, budgets, zero_budgets=True, arithmetic="float")
    assert quick.arithmetic == "float"
    assert quick.allocation == pytest.approx(floats(slow.allocation), abs=1e-13)
    assert quick.payments == pytest.approx(floats(slow.payments), abs=1e-13 * size.approximate())
    assert quick.optimum == pytest.approx(closed.optimum.approximate(), rel=1e-13, abs=0)


@pytest.mark.parametrize("name", sorted({*declaring("vectorized")} - {*declaring("closed_form")}))
@seeded(max_examples=80)
@given(profiles(8), st.integers(-5, 10**6), st.data())
def test_a_seed_gives_the_same_sale_in_floats(name, profile, seed, data):
    values, budgets = profile
    choices = {"beta": "1/4", "gamma": "3/2", "mu": "1/5", "optimum": "approximate"}
    known = Mechanism(built_ins()[name]).signature.defaults
    parameters = {k: v for k, v in choices.items() if k in known and data.draw(st.booleans())}
    slow = traced(name, values, budgets, seed, parameters=parameters)
    options = {"seed": seed, "parameters": parameters, "zero_budgets": True}
    quick = bidproof.run(name, values, budgets, arithmetic="float", **options)
    assert quick.draws == bidproof.run(name, values, budgets, **options).draws
    assert quick.allocation == pytest.approx(floats(slow.allocation), abs=1e-12)
    size = max(values).approximate()
    assert quick.payments == pytest.approx(floats(slow.payments), abs=1e-12 * size)


def test_a_bid_exactly_at_a_price_meets_it_in_floats():
    assert 1.1 * 3 > 3.3
    options = {"parameters": {"gamma": "1.1"}, "arithmetic": "float"}
    assert list(bidproof.run("markup-vickrey", [3.3, 3], [9, 9], **options).allocation) == [1, 0]


@pytest.mark.parametrize("top_budget", [0.02, 3, 1000])
def test_floats_keep_their_digits_with_many_bidders(top_budget):
    chance = np.random.default_rng(5)
    values = [Fraction(int(n), 10) for n in chance.integers(10, 200, 300)]
    budgets = [Fraction(int(n), 1000) for n in chance.integers(1, top_budget * 1000, 300)]
    exact, quick = (
        bidproof.run("golden-ratio", values, budgets, arithmetic=a) for a in ("exact", "float")
    )
    assert quick.allocation == pytest.approx(floats(exact.allocation), rel=1e-11, abs=1e-15)
    assert quick.payments == pytest.approx(floats(exact.payments), rel=1e-10, abs=1e-15)


@seeded(max_examples=100)
@given(profiles(8))
def test_the_optima_on_arrays(profile):
    values, budgets = profile
    order = ranking(floats(values))
    assert list(order) == sorted(range(len(values)), key=values.__getitem__, reverse=True)
    ranked = floats(values)[order], floats(budgets)[order]
    for ours, theirs in (
        (greedy_optimum(*ranked), bidproof.optimum(values, budgets)),
        (approximate_optimum(*ranked), bidproof.approximate_optimum(values, budgets)),
    ):
        assert ours == pytest.approx(theirs.approximate(), rel=1e-13, abs=0)


def test_bulk_draws_read_the_same_coins():
    one_by_one, in_bulk = Rng(FixedCoins(seed=7)), ArrayRng(7)
    assert one_by_one.random() == in_bulk.random()
    assert [one_by_one.choice(range(7)) for _ in range(500)] == list(in_bulk.picks(range(7), 500))
    assert one_by_one.random() == in_bulk.random()


def test_seeded_coins_are_even_and_unrelated():
    first, second = (ArrayRng(seed).picks("ST", 100_000) for seed in (0, 1))
    for flips in (first, first ^ second, first[1:] ^ first[:-1]):
        assert abs(flips.mean() - 0.5) < 0.006


def shares_in_proportion(values, reserve=0):
    total = sum(values) + reserve + 1
    return [v / total for v in values]


def test_a_users_mechanism_can_declare_both_paths():
    def on_arrays(values):
        return values / (values.sum() + 1), np.full(len(values), 7.0)

    def closed(values):
        return shares_in_proportion(values), [7] * len(values)

    def rule(values, reserve=0):
        return shares_in_proportion(values, reserve)

    rule = bidproof.mechanism(payments="myerson", vectorized=on_arrays, closed_form=closed)(rule)
    assert bidproof.run(rule, [1, 2]).payments == [7, 7]
    large = bidproof.run(rule, np.ones(3000))
    assert large.arithmetic == "float" and large.revenue == 21_000
    # Neither path knows of `reserve`, so setting it goes back to the function.
    assert bidproof.run(rule, [1, 2], parameters={"reserve": 1}).revenue < 1
    # The fast paths overcharge, but a check reads the function alone.
    options = {"properties": ["individually-rational"], "bidders": 2, "jobs": 1, "profiles": 4}
    assert bidproof.check(rule, engine="search", **options)[0].verdict == "tested"


def test_a_closed_form_that_contradicts_the_function_is_refused():
    with pytest.raises(InputError, match="bidder 1 the share 1/4, but its `closed_form` says 1"):
        bidproof.run(shares_in_proportion, [1, 2], closed_form=lambda values: ([1, 0], [0, 0]))


@pytest.mark.parametrize("answer", [None, [1], ([1, 0], [np.nan, 0]), "ab"])
def test_a_bad_vectorized_result_is_refused(answer):
    with pytest.raises(InputError, match="`vectorized` path"):
        bidproof.run(
            shares_in_proportion, [1, 2], vectorized=lambda values: answer, arithmetic="float"
        )


def test_a_wrapper_does_not_inherit_the_fast_paths():
    original = built_ins()["golden-ratio"]

    @functools.wraps(original)
    def halved(values, budgets):
        return [x / 2 for x in original(values, budgets)]

    whole, half = (bidproof.run(f, [4, 2], [1, 3]) for f in (original, halved))
    assert half.revenue.decimal(25) == (whole.revenue / 2).decimal(25)


def test_other_settings_turn_the_fast_paths_off():
    function = built_ins()["golden-ratio"]
    slow = Mechanism(function, replace(declared(function), min_value=real(1)))
    expected = slow.run(Profile.of([4, 2], [1, 3])).payments
    assert bidproof.run(function, [4, 2], [1, 3], min_value=1).payments == list(expected)
    assert list(expected) != bidproof.run(function, [4, 2], [1, 3]).payments
