"""Runs tasks in local processes or on Dask, and knows nothing of what a task does."""
