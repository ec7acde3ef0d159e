"""Proves, from its source, that a function treats every profile as it treats the sorted one.

Take two runs: one on any profile, and one on the same bids in falling order of value, with tied
bidders in their old order. Each expression gets a *relation* between its values in the two runs. If
the result is a list that follows the bidders, the function is a ranked rule. Code that fits no rule
here is proved on all profiles instead.
"""
