"""`logging`. A message is passed on unless it holds a symbolic bid."""

from __future__ import annotations

import logging
from collections.abc import Callable
from typing import Any

from ..language import CONVERSIONS, model, register
from ..run import Unspecified, current
from ..syntax import formatted, modulo
from ..values.base import Model

_LEVELS = {
    "debug": logging.DEBUG,
    "info": logging.INFO,
    "warning": logging.WARNING,
    "error": logging.ERROR,
    "exception": logging.ERROR,
    "critical": logging.CRITICAL,
}


def _at_level(level: int) -> Callable[..., None]:
    def method(self: Logger, message: Any, *args: Any, **options: Any) -> None:
        self.log(level, message, *args, **options)

    return method


class Logger(Model):
    _real = logging.Logger

    def __init__(self, logger: logging.Logger) -> None:
        self._logger = logger

    def _has(self, name: str) -> bool:
        return hasattr(self._logger, name)

    name = property(lambda self: self._logger.name)

    def log(self, level: int, message: Any, *args: Any, **options: Any) -> None:
        if not self._logger.isEnabledFor(level):
            return
        if not options.keys() <= {"exc_info", "extra", "stack_info", "stacklevel"}:
            raise TypeError("a logger got an unexpected keyword argument")
        extra = dict.fromkeys(options.get("extra") or ())
        self._logger.makeRecord("", level, "", 0, "", (), None, extra=extra)  # It may refuse a key.
        try:
            text = formatted(message, ord("s"), "")
            text = modulo(text, args) if args and isinstance(text, str) else text
        except Exception:
            return
        if isinstance(text, str):
            self._logger.log(level, text)

    def isEnabledFor(self, level: int) -> bool:
        return bool(current().pick(2, Unspecified.LOG_LEVEL))

    def setLevel(self, level: Any) -> None:
        logging.Logger("").setLevel(level)

    def getChild(self, suffix: str) -> Logger:
        return Logger(self._logger.getChild(suffix))

    def __deepcopy__(self, memo: object) -> Logger:
        return self


for _name, _level in _LEVELS.items():
    setattr(Logger, _name, _at_level(_level))
    register(f"logging.{_name}", getattr(Logger(logging.root), _name))
register("logging.log", Logger(logging.root).log)
model("logging.getLogger")(lambda name=None: Logger(logging.getLogger(name)))
model("logging.basicConfig")(lambda **options: None)
CONVERSIONS[logging.Logger] = CONVERSIONS[logging.RootLogger] = Logger
