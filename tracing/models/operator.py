"""`operator`: each function is the syntax that it names."""

import functools
from collections.abc import Callable
from typing import Any

from .. import syntax
from ..language import as_it_is, model

as_it_is(
    "operator",
    "abs add and_ call concat contains countOf delitem eq floordiv ge getitem gt iadd iand imul "
    "index indexOf invert ior isub itemgetter le length_hint lt matmul mul ne neg not_ or_ pos "
    "setitem sub truth xor",
)
model("operator.truediv")(syntax.divide)
model("operator.mod")(syntax.modulo)
model("operator.pow")(syntax.power)
model("operator.is_")(syntax.is_same)
model("operator.is_not")(syntax.is_other)


@model("operator.itruediv")
def itruediv(a: Any, b: Any) -> Any:
    a /= syntax.divisor(b)
    return a


@model("operator.attrgetter")
def attrgetter(*paths: str) -> Callable[[Any], Any]:
    def get(item: Any) -> Any:
        found = tuple(functools.reduce(syntax.attribute, path.split("."), item) for path in paths)
        return found[0] if len(paths) == 1 else found

    return functools.partial(get)  # Unlike a function, it does not bind as a method.


@model("operator.methodcaller")
def methodcaller(name: str, /, *args: Any, **options: Any) -> Callable[[Any], Any]:
    return functools.partial(lambda item: syntax.attribute(item, name)(*args, **options))
