"""Searches that keep only the best states of each depth."""
