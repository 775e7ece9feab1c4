"""Runs work in other processes and on other machines, for benchmarks and long searches alike.

The caller sends what all its work shares once, as a shipment (`shipping`), and then many small orders. A worker refuses
a shipment if its installed packages differ from the sender's (`sources`). There are three ways to run orders:

- `local_pool` runs each in one of several worker processes (`worker`) on this machine;
- `cluster_pool` runs each in such a process on a Dask cluster;
- `cluster` runs brief orders in the threads of Dask's own workers, for one search that is spread over them.

The last two reach Dask through `connection`.
"""
