"""The proof engine: traces a function into cells, closes each with z3, and writes certificates."""
