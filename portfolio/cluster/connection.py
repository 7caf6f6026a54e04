"""Reaching a cluster, without ever waiting on it past a deadline."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from portfolio.deadline import Deadline
from portfolio.errors import ClusterError, MissingExtraError, printable
from portfolio.version import build

try:
    from distributed import Client
except ImportError:
    raise MissingExtraError("a cluster", "cluster") from None

SECONDS_TO_CONNECT = 4
SECONDS_TO_ANSWER = 8
SECONDS_TO_CLOSE = 1
SECONDS_BETWEEN_CENSUSES = 2
# This is source text, since a node that lacks this release could not unpickle our functions.
# Looking up `solve` shows whether the node's engines load.
BUILD_THERE = "(p := __import__('portfolio')).solve and p.__version__, p.version.source_hash()"

T = TypeVar("T")


class Cluster(NamedTuple):
    client: Any
    cores: dict[str, int]
    """The number of cores, by each node's address."""


def in_background(function: Callable[..., T], *arguments: Any, **keywords: Any) -> Future[T]:
    """Calls it on a daemon thread, so that a call to a frozen node cannot hold up the exit."""
    future: Future[T] = Future()

    def call() -> None:
        try:
            future.set_result(function(*arguments, **keywords))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=call, name="portfolio-cluster", daemon=True).start()
    return future


def explain(error: BaseException) -> str:
    if isinstance(error, TypeError) and "ssl_context" in str(error):
        return "Dask has no TLS key; name it in DASK_DISTRIBUTED__COMM__TLS__{CA_FILE,CLIENT__CERT}"
    return printable(str(error).partition("\n")[0] or type(error).__name__)


@contextmanager
def connected(target: Any, deadline: Deadline, warn: Callable[[str], None]) -> Iterator[Cluster]:
    """`target` is an address, a scheduler file, or a `Client`, which is left open."""
    if isinstance(target, Client):
        if target.asynchronous:
            raise TypeError("cluster must be a Client that is not asynchronous")
        yield Cluster(target, _nodes(target, deadline, warn))
        return
    if not isinstance(target, str | os.PathLike):
        raise TypeError(f"cluster must be an address or a Client, not {type(target).__name__}")
    client = _connect(os.fspath(target), deadline)
    try:
        yield Cluster(client, _nodes(client, deadline, warn))
    finally:
        wait([in_background(client.close)], SECONDS_TO_CLOSE)


def _connect(place: str, deadline: Deadline) -> Any:
    is_file = os.path.isfile(place)  # noqa: PTH113
    # Refuse anything else, since Dask would start a cluster of its own if given no address.
    if not (is_file or ":" in place):
        cause = "is neither a scheduler's address, such as tls://HOST:8786, nor its file"
        raise ClusterError(f"{place!r} {cause}")
    where = {"scheduler_file" if is_file else "address": place}
    attempt = in_background(Client, timeout=SECONDS_TO_CONNECT, set_as_default=False, **where)
    return _result(attempt, deadline, f"cannot reach the scheduler at {printable(place)}")


def _wait(futures: list[Future[Any]], deadline: Deadline) -> None:
    end = time.monotonic() + SECONDS_TO_ANSWER
    while wait(futures, deadline.patience()).not_done and time.monotonic() < end:
        deadline.check()


def _result(future: Future[T], deadline: Deadline, failure: str) -> T:
    _wait([future], deadline)
    if not future.done():
        raise ClusterError(f"{failure}: no answer in {SECONDS_TO_ANSWER} s")
    if error := future.exception():
        raise ClusterError(f"{failure}: {explain(error)}") from error
    return future.result()


def _nodes(client: Any, deadline: Deadline, warn: Callable[[str], None]) -> dict[str, int]:
    cores = _result(in_background(client.nthreads), deadline, "cannot reach the scheduler")
    if not cores:
        raise ClusterError("the cluster has no workers; start some with `dask worker`")
    calls = {node: _ask_for_build(client, node) for node in cores}
    _wait(list(calls.values()), deadline)
    cores = {node: cores[node] for node in sorted(cores) if _is_fit(node, calls[node], warn)}
    if not cores:
        raise ClusterError("no worker of the cluster answers")
    return cores


def _ask_for_build(client: Any, node: str) -> Future[Any]:
    return in_background(client.run, eval, BUILD_THERE, {}, workers=[node])


def _is_fit(node: str, call: Future[Any], warn: Callable[[str], None]) -> bool:
    """Warns of a node that does not answer, and raises for one that has another build."""
    error = call.exception() if call.done() else TimeoutError("no answer")
    if isinstance(error, OSError):
        warn(f"node {node} is left out: {explain(error)}")
    elif isinstance(error, AttributeError):
        raise ClusterError(f"node {node} has an older Portfolio than this, which is {build()}")
    elif error:
        raise ClusterError(f"node {node} cannot import Portfolio: {explain(error)}")
    elif (version := "+".join(call.result().get(node, ()))) != build():
        raise ClusterError(f"node {node} has Portfolio {version}, but this is {build()}")
    return not error


class Newcomers:
    """Watches for nodes that join during a race. It never waits for the scheduler or for them."""

    def __init__(self, cluster: Cluster, warn: Callable[[str], None]) -> None:
        self._client, self._known, self._warn = cluster.client, set(cluster.cores), warn
        self._timer = Deadline(SECONDS_BETWEEN_CENSUSES)
        self._census: Future[dict[str, int]] | None = None
        self._calls: dict[str, tuple[int, Future[Any]]] = {}

    def take(self) -> dict[str, int]:
        """Returns the cores of each new node that is fit to race."""
        if self._census is None and self._timer.passed():
            self._census = in_background(self._client.nthreads)
        if self._census and self._census.done():
            cores = {} if self._census.exception() else self._census.result()
            for node in cores.keys() - self._known:
                self._calls[node] = cores[node], _ask_for_build(self._client, node)
            self._known |= cores.keys()
            self._census, self._timer = None, Deadline(SECONDS_BETWEEN_CENSUSES)
        fit = {}
        for node in sorted(node for node, (_, call) in self._calls.items() if call.done()):
            count, call = self._calls.pop(node)
            try:
                if _is_fit(node, call, self._warn):
                    fit[node] = count
            except ClusterError as error:
                self._warn(f"{error}, so it is left out")
        return fit
