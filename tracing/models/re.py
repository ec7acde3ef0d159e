"""`re`, on text that holds no bid."""

import re

from ..language import CONSTANT_TYPES, as_it_is, plain_type

as_it_is("re", "compile escape findall finditer fullmatch match search split sub")
plain_type(re.Pattern, re.Match)
CONSTANT_TYPES.update([re.Pattern, re.RegexFlag])
