"""`itertools`."""

import itertools

from ..language import as_it_is, plain_type

as_it_is(
    "itertools",
    "accumulate batched chain combinations combinations_with_replacement compress count cycle "
    "dropwhile filterfalse groupby islice pairwise permutations product repeat starmap takewhile "
    "tee zip_longest",
)
plain_type(itertools.chain)
