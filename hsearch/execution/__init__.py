"""Work on other processes and machines: sending plugins there, and Dask."""
