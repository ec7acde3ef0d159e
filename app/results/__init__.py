"""Verdicts and exit codes, which every output and command shares."""
