"""A function, a property, and the verdict that it must get."""

import pytest
from small_auctions import (
    ENGINES,
    FAULTY,
)
from support import verdict


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", FAULTY)
def test_each_engine_alone_refutes(name, engine):
    function, prop, options = FAULTY[name]
    assert verdict(function, prop, engine=engine, **options) == "refuted"
