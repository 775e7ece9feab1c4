"""Searches that keep every state, and expand the most promising one next."""
