"""Mechanisms on given bids: running them, comparing them, and looking for a gainful lie."""
