from support import verdict


def test_uniform_price_is_proved():
    assert verdict("uniform-price", "monotone", 4, engine="smt") == "proved"
    assert verdict("uniform-price", "ratio", 2, engine="smt") == "proved"
    assert verdict("uniform-price", "ratio", 2, ratio="1.999") == "refuted"
