"""A real scheduler, and real workers from `dask worker`, on this machine's loopback address."""

import os
from contextlib import closing

import pytest
from loopback import Loopback


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with closing(Loopback(tmp_path_factory.mktemp("dask"))) as cluster:
        cluster.add_nodes(2)
        cluster.workers = cluster.client.run(os.getpid)
        yield cluster
