"""Prints the median seconds that the Python package's server takes for a request.

usage: telepact_peer.py SCHEMA REQUEST
"""

import asyncio
import statistics
import sys
import time
from pathlib import Path

from telepact import FunctionRouter, Message, Server, TelepactSchema

ROUNDS = 15
SECONDS_PER_ROUND = 0.05


async def save(name: str, request: Message) -> Message:
    return Message({}, {"Ok_": request.body[name]})


async def main() -> None:
    options = Server.Options()
    options.auth_required = False
    schema = TelepactSchema.from_json(Path(sys.argv[1]).read_text())
    server, request = Server(schema, FunctionRouter({"fn.save": save}), options), Path(sys.argv[2]).read_bytes()
    response = (await server.process(request)).bytes
    assert response[0] == request[0] and b"Error" not in response, response
    timings = []
    for _ in range(ROUNDS):
        start, calls = time.perf_counter(), 0
        while time.perf_counter() - start < SECONDS_PER_ROUND:
            await server.process(request)
            calls += 1
        timings.append((time.perf_counter() - start) / calls)
    print(statistics.median(timings))


if __name__ == "__main__":
    asyncio.run(main())
