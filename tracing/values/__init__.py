"""What traced code holds in place of numbers, text, dicts, sets and anything unknown."""
