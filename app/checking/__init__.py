"""A check: check.py takes it from the loaded mechanism to the report."""
