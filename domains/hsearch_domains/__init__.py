"""The built-in domains, a package for each."""
