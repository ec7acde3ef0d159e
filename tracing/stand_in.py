"""What every `rng` shares. Each takes the place of a library's generator, in untouched runs too.

So the untouched function cannot show where an `rng` differs from the library. The library has the
last word here instead: a call that has no model ends the proof, and is then answered by a real
generator that one coin seeds.
"""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import Any, TypeVar, cast

from bidproof.exact import InputError
from bidproof.exact.escapes import escape

from .run import is_traced

F = TypeVar("F", bound=Callable[..., Any])

_ADVICE = "draw as docs/reference.md describes under 'Coins'"
_ABOUT_ITS_STATE = {"getstate", "setstate", "get_state", "set_state", "bit_generator"}


class Unmodelled(Exception):
    """The library may take these arguments, but the model does not."""


def modelled(model: F) -> F:
    """For a method that answers the library's method of that name from the coins."""
    name = model.__name__

    def method(self: StandIn, /, *args: Any, **options: Any) -> Any:
        if self._is_rehearsed and not is_traced():
            self._rehearse(name, args, options)
        try:
            return model(self, *args, **options)
        except (Unmodelled, InputError):
            answer = self._sampled
        except (TypeError, ValueError, IndexError, OverflowError) as error:
            # With no frame of the model's own, the arguments did not fit its parameters.
            is_misfit = error.__traceback__ is not None and error.__traceback__.tb_next is None
            if is_traced() and not is_misfit:
                raise
            answer = self._with_other_parameters if is_misfit else self._sampled
        return answer(name, args, options)

    return cast(F, method)


class StandIn:
    _is_rehearsed = False  # An untouched run tries each call on the library first, for its errors.
    _own: Any = None  # The real generator that has taken over.

    def _generator(self, seed: Any) -> Any:
        """The library's own."""
        raise NotImplementedError

    def _successor(self, seed: int) -> Any:
        """One of those that can make all later draws."""
        return self._generator(seed)

    def _spare(self) -> Any:
        """One of those, whose draws count for nothing."""
        raise NotImplementedError

    def _seed_from_a_coin(self) -> int:
        raise NotImplementedError

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """For code that tests its `rng` with `isinstance`."""
        return type(self._spare())

    def _rehearse(self, name: str, args: tuple[Any, ...], options: dict[str, Any]) -> None:
        if name == "shuffle":
            args, options = tuple(map(copy.copy, args)), copy.deepcopy(options)
        getattr(self._spare(), name)(*args, **options)

    def _sampled(self, name: str, args: tuple[Any, ...], options: dict[str, Any]) -> Any:
        if is_traced():
            escape(f"this call of `{name}` is not modelled", _ADVICE)
        return getattr(self._generator(self._seed_from_a_coin()), name)(*args, **options)

    def _with_other_parameters(
        self, name: str, args: tuple[Any, ...], options: dict[str, Any]
    ) -> Any:
        return self._sampled(name, args, options)

    def _without_a_model(self, name: str) -> Any:
        """An attribute that the library's generator has."""
        if name == "seed":
            return self._reseed
        if name in _ABOUT_ITS_STATE:
            return getattr(self._hand_over(f"`{name}`"), name)
        return lambda *args, **options: self._sampled(name, args, options)

    def _reseed(self, *args: Any, **options: Any) -> None:
        # Without a seed the library would take one from the system, which no run could repeat.
        is_given = any(each is not None for each in (*args, *options.values()))
        generator = self._hand_over("`seed`", 0 if is_given else None)
        if is_given:
            generator.seed(*args, **options)

    def _hand_over(self, what: str, seed: int | None = None) -> Any:
        """Coins have no state to set or to share, so a real generator makes all later draws."""
        if is_traced():
            escape(
                f"{what} reaches into the state of `rng`",
                "only draw from it, and leave seeding to the caller",
            )
        if self._own is None:
            self._own = self._successor(self._seed_from_a_coin() if seed is None else seed)
            names = (name for name in dir(self._own) if name[0] != "_" and name != "seed")
            vars(self).update({name: getattr(self._own, name) for name in names})
        return self._own

    def __copy__(self) -> Any:
        return copy.copy(self._hand_over("a copy"))

    def __deepcopy__(self, memo: dict[int, Any]) -> Any:
        return copy.deepcopy(self._hand_over("a copy"), memo)
