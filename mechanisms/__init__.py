"""Bidders, valuations, outcomes, the optimum, Myerson payments and the built-in auctions."""
