"""`datetime`, without the clock and the machine's time zone."""

import datetime

from ..language import CONSTANT_TYPES, plain_type
from ..values.base import class_model, on_constants

_TYPES = ("date", "datetime", "time", "timedelta", "timezone")
for _name in _TYPES:
    _kind = getattr(datetime, _name)
    class_model(f"datetime.{_name}", on_constants(_kind))
    plain_type(_kind, without="astimezone fromtimestamp now timestamp today utcnow")
    CONSTANT_TYPES.add(_kind)
