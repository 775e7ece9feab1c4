"""Searches that go from both ends until they meet."""
