"""Calls on a test's own Dask ports as a client that lacks their key."""

import asyncio
import ssl

import pytest
from distributed import Security
from distributed.core import rpc
from running import PATIENCE


def ask(address, context, seconds=PATIENCE):
    """Dask tries to connect again and again, for so many seconds."""

    async def call():
        async with rpc(
            address, connection_args={"ssl_context": context}, timeout=seconds
        ) as remote:
            return await remote.identity()

    return asyncio.run(call())


def require_refusal_of_strangers(*addresses):
    """The strangers trust any server, so that it is the server which refuses."""
    trusting = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    with_another_key = Security.temporary().get_connection_args("client")["ssl_context"]
    for context in (trusting, with_another_key):
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        for address in addresses:
            assert address.startswith("tls://127.0.0.1:")
            with pytest.raises(OSError):
                ask(address, context, 0.3)
