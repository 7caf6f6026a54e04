"""Races and benches on a Dask cluster. Dask has the membership, the transport and the queue."""
