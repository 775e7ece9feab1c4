"""Learning a guide for a domain from its rules alone."""
