"""Shows what `run`, `compare` and `check --on` found, as text, JSON and CSV."""
