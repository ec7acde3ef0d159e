"""The exceptions that bidproof raises."""


class BidproofError(Exception):
    """The root of every error that bidproof raises on purpose."""


class InputError(BidproofError, ValueError):
    """Bad usage or input. The message names the cause and the place."""


class Undecided(BidproofError):
    """Two numbers agree to the highest precision tried, and nothing shows that they are equal."""
