from fractions import Fraction

from small_auctions import charging

import bidproof
from bidproof.loading.targets import mechanism_of
from bidproof.mechanisms.bids import Bid
from bidproof.mechanisms.valuations import Linear
from bidproof.properties.definitions.individually_rational import individually_rational
from bidproof.properties.search import engine as search
from bidproof.properties.search.effort import Limits


def test_a_breach_found_as_the_search_ends_is_still_simplified(monkeypatch):
    bids = tuple(Bid(Linear(Fraction(n, 977))) for n in (35_111, 8_209, 1, 2))
    monkeypatch.setattr(
        search, "draw_profiles", lambda *_: [(bidproof.Profile(bids[:2]), bids[2:])]
    )
    overcharging = mechanism_of(charging(lambda values, winner, price: values[winner] + 1))

    def values_told(limits):
        found = search.search(overcharging, individually_rational, 2, 1, 0, limits)
        return list(found.simplest.profile.values)

    assert values_told(Limits(until=0, simplifying_until=0)) == [bid.value for bid in bids[:2]]
    assert values_told(Limits(until=0)) == [0, 0]
