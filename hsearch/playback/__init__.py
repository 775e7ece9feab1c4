"""Shows a solution step by step: as text, and as a page that plays it."""
