"""Runs plain Python on lists of unknown length. What it does not list ends the proof."""
