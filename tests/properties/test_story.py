from support import result, verdict


def kth_price(values, k=1):
    return [0, 0], [0 * sorted(values)[k], 0]


def test_a_ranged_parameter_that_is_used_as_an_index_points_to_whole():
    story = result(kth_price, "well-defined", for_all="k=0..1").counterexample.story
    assert "--whole" in story
    assert verdict(kth_price, "well-defined", for_all="k=0..1", whole=True) == "proved"
