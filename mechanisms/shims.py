"""While a mechanism runs, stands in for the library functions that would lose its numbers."""

from __future__ import annotations

import builtins
import math
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from fractions import Fraction
from typing import Any

from bidproof.exact import Real, real
from bidproof.exact.escapes import escape, note_rounding
from bidproof.exact.number import Number

from . import argsort, trust
from .bidset import Arbitrary, BidSet, holds_symbols, ignoring_order
from .global_draws import NumpyDraws
from .rng import Rng
from .survey import Survey

_MISSING = object()


class _StandIn(type):
    """Calls go to `make`; in every other way the class passes for `original`."""

    original: Any
    make: Any

    def __call__(cls, *args: Any, **options: Any) -> Any:
        return cls.make(*args, **options)

    def __instancecheck__(cls, item: object) -> bool:
        return _isinstance(item, cls.original)

    def __getattr__(cls, name: str) -> Any:
        return getattr(cls.original, name)

    def __getitem__(cls, item: Any) -> Any:
        return cls.original[item]

    def __eq__(cls, other: object) -> bool:
        return bool(cls.original == getattr(other, "original", other))

    def __hash__(cls) -> int:
        return hash(cls.original)


def _stand_in(original: type, make: Callable[..., Any]) -> _StandIn:
    return _StandIn(original.__name__, (), {"original": original, "make": staticmethod(make)})


def _inspected(item: object, what: str) -> None:
    """The answer would differ between plain and exact numbers."""
    if isinstance(item, Real):
        note_rounding()
    elif isinstance(item, Number):
        escape(f"{what} tells one kind of number from another", "test for (int, float) together")


def _isinstance(item: object, kinds: Any) -> bool:
    options = kinds if isinstance(kinds, tuple) else getattr(kinds, "__args__", (kinds,))
    kinds = tuple(k.original if type(k) is _StandIn else k for k in options)
    if isinstance(item, BidSet):
        return isinstance(set(), kinds)
    if not isinstance(item, Number):
        return isinstance(item, kinds)
    as_int, as_float, as_fraction = (isinstance(x, kinds) for x in (1, 1.0, Fraction(1)))
    if as_int != as_float or as_fraction and not as_float or isinstance(item, kinds) > as_float:
        _inspected(item, "isinstance")
    return as_float or isinstance(item, kinds)


def _type(*args: Any, **options: Any) -> Any:
    if len(args) == 1:
        _inspected(args[0], "type()")
        if isinstance(args[0], BidSet | set | Fraction):  # Their classes have stand-ins.
            _inspected(real(0), "type()")
    return type(*args, **options)


def _fraction(*args: Any) -> Any:
    if not any(isinstance(arg, Number) for arg in args):
        return Fraction(*args)
    return real(args[0]) / args[1] if len(args) == 2 else args[0]


def _finiteness_test(original: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda x: original(0.0 if isinstance(x, Number) else x)


class Shims:
    def __init__(self, survey: Survey) -> None:
        self._rng: Any = None
        self._arbitrary: Arbitrary | None = None
        self._namespaces = {id(namespace) for namespace, _ in survey.globals_used}
        self._survey = survey
        self._for_floats = self._patches([*self._draw_shims(), *self._order_shims()])
        # Another target may have brought a module of the same name since.
        self._for_floats += [(sys.modules, *entry) for entry in survey.imported.items()]
        self._for_all = self._for_floats + self._patches(self._number_shims())

    @contextmanager
    def installed(self, rng: Rng, arbitrary: Arbitrary | None, floats: bool) -> Iterator[None]:
        patches = self._for_floats if floats else self._for_all
        self._rng, self._arbitrary = rng, arbitrary
        saved = [namespace.get(name, _MISSING) for namespace, name, _ in patches]
        try:
            for namespace, name, shim in patches:
                namespace[name] = shim
            with (
                argsort.as_method(arbitrary) if self._survey.code.sorts_by_method else nullcontext()
            ):
                yield
        finally:
            for (namespace, name, shim), before in zip(patches, saved, strict=True):
                if namespace.get(name) is shim:
                    namespace[name] = before
                    if before is _MISSING:
                        del namespace[name]

    def _patches(self, shims: Iterable[tuple[Any, str, Any]]) -> list[tuple[Any, str, Any]]:
        """Where the code reaches each original: as a module's attribute, or as its own global."""
        patches = []
        for module, name, shim in shims:
            original = getattr(module, name)
            if name in self._survey.code.attributes and not isinstance(original, type):
                patches += [] if module is builtins else [(vars(module), name, shim)]
            patches += [
                (namespace, used, shim)
                for namespace, used in self._survey.globals_used
                if trust.global_value(namespace, used) is original
            ]
        return patches

    def _draw_shims(self) -> Iterator[tuple[Any, str, Any]]:
        if not self._survey.draws_globally or self._survey.has_own_randomness:
            return
        for module, names in trust.CONTROLLED_DRAWS.items():
            for name in names if module in sys.modules else ():
                yield sys.modules[module], name, self._drawing(name, module != "random")

    def _drawing(self, name: str, as_numpy: bool) -> Callable[..., Any]:
        def draw(*args: Any, **options: Any) -> Any:
            return getattr(NumpyDraws(self._rng) if as_numpy else self._rng, name)(*args, **options)

        return draw

    def _order_shims(self) -> Iterator[tuple[Any, str, Any]]:
        if "numpy" in sys.modules:
            yield sys.modules["numpy"], "argsort", argsort.as_function(lambda: self._arbitrary)

    def _number_shims(self) -> Iterator[tuple[Any, str, Any]]:
        yield builtins, "isinstance", _isinstance
        yield builtins, "type", _stand_in(type, _type)
        yield sys.modules["fractions"], "Fraction", _stand_in(Fraction, _fraction)
        for name in ("isfinite", "isinf", "isnan"):
            yield math, name, _finiteness_test(getattr(math, name))
        if self._survey.names("set"):
            yield builtins, "set", _stand_in(set, self._set)
            for name in ("sorted", "min", "max", "sum"):
                yield builtins, name, ignoring_order(name)
        if "numpy" in sys.modules:
            for name, fill in (("zeros", 0), ("empty", math.nan), ("ones", 1), ("full", None)):
                yield sys.modules["numpy"], name, self._array_maker(name, fill)

    def _set(self, items: Iterable[Any] = ()) -> Any:
        if self._arbitrary is not None:
            return BidSet(items, self._arbitrary)
        members = list(items)  # A curve is being traced, if anything, and any one order will do.
        has_symbols = any(map(holds_symbols, members))
        return BidSet(members, lambda count: 0) if has_symbols else set(members)

    def _array_maker(self, name: str, fill: float | None) -> Callable[..., Any]:
        """An array that would hold floats holds exact numbers instead."""
        numpy = sys.modules["numpy"]
        original, full = getattr(numpy, name), numpy.full

        def make(*args: Any, **options: Any) -> Any:
            array = original(*args, **options)
            if array.dtype != float or id(sys._getframe(1).f_globals) not in self._namespaces:
                return array
            if fill is not None:
                return full(array.shape, Number._coerce(fill), dtype=object)
            return numpy.frompyfunc(Number._coerce, 1, 1)(array)

        return make
