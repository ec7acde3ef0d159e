from support import verdict


def test_a_fault_beyond_linear_valuations_is_refuted():
    def half_at_half_the_price(valuations):
        return [0.5], [valuations[0](1) / 2]

    assert verdict(half_at_half_the_price, "individually-rational", 1) == "refuted"
    assert (
        verdict(half_at_half_the_price, "individually-rational", 1, valuations="linear") == "proved"
    )
