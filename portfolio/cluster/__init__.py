"""Races and benches on a Dask cluster. Dask provides the membership, transport and queue."""
