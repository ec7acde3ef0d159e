"""Each property stated once; counterexamples, their replay, and the search for them."""
