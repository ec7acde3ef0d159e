"""`types`."""

import types

from ..language import as_it_is, plain_type

as_it_is("types", "MappingProxyType SimpleNamespace")
plain_type(types.SimpleNamespace)
