"""`string`, on text that holds no bid."""

import string

from ..language import as_it_is, plain_type

as_it_is("string", "Template capwords")
plain_type(string.Template)
