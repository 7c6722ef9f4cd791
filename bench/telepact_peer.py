"""Prints the median seconds that the Python package's server takes for a request, or its client for a response.

usage: telepact_peer.py server|client SCHEMA MESSAGE
"""

import asyncio
import json
import statistics
import sys
import time
from collections.abc import Awaitable, Callable
from pathlib import Path

from telepact import Client, FunctionRouter, Message, Serializer, Server, TelepactSchema

ROUNDS = 15
SECONDS_PER_ROUND = 0.05


async def save(name: str, request: Message) -> Message:
    return Message({}, {"Ok_": request.body[name]})


async def serving(schema: str, request: bytes) -> Callable[[], Awaitable[object]]:
    options = Server.Options()
    options.auth_required = False
    server = Server(TelepactSchema.from_json(schema), FunctionRouter({"fn.save": save}), options)
    response = (await server.process(request)).bytes
    assert response[0] == request[0] and b"Error" not in response, response
    return lambda: server.process(request)


async def calling(_: str, response: bytes) -> Callable[[], Awaitable[object]]:
    async def adapter(request: Message, serializer: Serializer) -> Message:
        serializer.serialize(request)
        return serializer.deserialize(response)

    client, body = Client(adapter, Client.Options()), {"fn.save": json.loads(response)[1]["Ok_"]}
    assert "Ok_" in (await client.request(Message({}, body))).body
    return lambda: client.request(Message({}, body))


async def main() -> None:
    prepare = serving if sys.argv[1] == "server" else calling
    call = await prepare(Path(sys.argv[2]).read_text(), Path(sys.argv[3]).read_bytes())
    timings = []
    for _ in range(ROUNDS):
        start, calls = time.perf_counter(), 0
        while time.perf_counter() - start < SECONDS_PER_ROUND:
            await call()
            calls += 1
        timings.append((time.perf_counter() - start) / calls)
    print(statistics.median(timings))


if __name__ == "__main__":
    asyncio.run(main())
