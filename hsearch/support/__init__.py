"""Helpers that know nothing of searching: errors, reading and writing files, timing, and facts about the system."""
