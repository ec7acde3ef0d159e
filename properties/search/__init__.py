"""The search engine: plain draws, Hypothesis, and sweeps of one number at a time."""
