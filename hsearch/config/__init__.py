"""Turns what users write into objects: expressions, plugin files, TOML files and folders of instances."""
