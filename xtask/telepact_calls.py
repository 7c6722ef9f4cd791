"""Seeded calls between the Python package and us, in each encoding and in each direction.

usage: telepact_calls.py PEER SCHEMAGLOT SCHEMA [CALLS]

Halfway through each run the server gets a schema with one more key, so the client must renegotiate.
"""

import asyncio
import base64
import json
import random
import subprocess
import sys
import tempfile
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from telepact import Client, FunctionRouter, Message, Serializer, Server, TelepactSchema

MODES = ["json", "binary", "packed"]
INTEGERS = [0, -1, -33, 127, 128, 65536, -(2**31) - 1, 2**53 + 1, 2**63 - 1, -(2**63)]


def text(rng: random.Random) -> str:
    return "".join(rng.choices('ab "\\\n\x00é€😀', k=rng.choice([0, 3, 31, 32, 300])))


def place(rng: random.Random) -> dict[str, Any]:
    label = {"label!": text(rng)} if rng.random() < 0.5 else {}
    return {"x": rng.choice(INTEGERS), "y": rng.choice([rng.random(), 1e300, 2.0, 7])} | label


def item(rng: random.Random) -> dict[str, Any]:
    states = [{"New": {}}, {"Sent": {"to": place(rng)}}, {"Lost": {"why": rng.choice([None, "x"])}}]
    optional = {"tags!": [None, text(rng)], "stops!": [place(rng) for _ in range(rng.randrange(3))]}
    return {
        "id": rng.choice(INTEGERS),
        "name": text(rng),
        "isNew": rng.random() < 0.5,
        "data": rng.randbytes(rng.choice([0, 1, 2, 3, 256])),
        "place": place(rng),
        "state": rng.choice(states),
    } | {key: value for key, value in optional.items() if rng.random() < 0.5}


def load(rng: random.Random) -> dict[str, Any]:
    return {
        "items": [item(rng) for _ in range(rng.choice([0, 1, 2, 3, 3, 17]))],
        "counts": {key: rng.choice(INTEGERS) for key in rng.sample(["id", "a", "", "é"], 2)},
        "seal": rng.choice([None, rng.randbytes(4)]),
    }


def note(seen: Counter[str], request: bytes, response: bytes) -> None:
    seen["binary requests"] += request.startswith(b"\x92")
    seen["binary responses"] += response.startswith(b"\x92")
    seen["renegotiations"] += b"IncompatibleBinaryEncoding" in response


def report(name: str, mode: str, calls: int, seen: Counter[str]) -> None:
    print(f"{name}, {mode}: {calls} calls give equal values, with {dict(seen)}", flush=True)
    if mode == "json":
        assert seen.total() == 0
    else:
        # Their client sends JSON for a few calls after a change, while it offers both tables.
        assert seen["renegotiations"] == 1 and seen["binary requests"] >= calls - 10
        assert seen["binary responses"] >= calls


@contextmanager
def serving(command: list[str]) -> Iterator[HTTPConnection]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout is not None
            url = process.stdout.readline().split()[-1]
            yield HTTPConnection(urlsplit(url).netloc, timeout=30)
        finally:
            process.kill()


async def call_ours(name: str, commands: list[list[str]], mode: str, calls: int) -> None:
    seen: Counter[str] = Counter()

    async def adapter(message: Message, serializer: Serializer) -> Message:
        request = serializer.serialize(message)
        connection.request("POST", "/api", request)
        response = connection.getresponse().read()
        note(seen, request, response)
        return serializer.deserialize(response)

    options = Client.Options()
    options.use_binary, options.always_send_json = mode != "json", mode == "json"
    client, rng = Client(adapter, options), random.Random(0)
    headers = {"@pac_": True} if mode == "packed" else {}
    for command in commands:
        with serving(command) as connection:
            for _ in range(calls // 2):
                fields = {"load": load(rng)}
                if name == "mock":
                    stub = {"stub": {"fn.echo": fields, "->": {"Ok_": fields}}, "count!": 1}
                    written = json.dumps(stub, default=lambda it: base64.b64encode(it).decode())
                    for body in [{"fn.clearStubs_": {}}, {"fn.createStub_": json.loads(written)}]:
                        assert (await client.request(Message({}, body))).body == {"Ok_": {}}
                # The client turns bytes into text in the very message that it is given.
                answer = await client.request(Message(dict(headers), {"fn.echo": deepcopy(fields)}))
                assert answer.body == {"Ok_": fields}, (fields, answer.body)
    report(f"their client, our {name}", mode, calls, seen)


def their_server(schema: Path) -> Server:
    async def echo(name: str, request: Message) -> Message:
        return Message({}, {"Ok_": request.body[name]})

    options = Server.Options()
    options.auth_required = False
    return Server(TelepactSchema.from_json(schema.read_text()), FunctionRouter({"fn.echo": echo}), options)


def call_theirs(peer: str, schemas: list[Path], mode: str, calls: int) -> None:
    seen: Counter[str] = Counter()
    servers, loop = [their_server(it) for it in schemas], asyncio.new_event_loop()
    turns = (servers[turn >= calls // 2] for turn in range(2 * calls))

    class Handler(BaseHTTPRequestHandler):
        protocol_version, disable_nagle_algorithm = "HTTP/1.1", True

        def do_POST(self) -> None:
            request = self.rfile.read(int(self.headers["content-length"]))
            response = loop.run_until_complete(next(turns).process(request)).bytes
            note(seen, request, response)
            self.send_response_only(200)
            self.send_header("content-length", str(len(response)))
            self.end_headers()
            self.wfile.write(response)

    with HTTPServer(("127.0.0.1", 0), Handler) as http:
        threading.Thread(target=http.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{http.server_port}/api"
        subprocess.run([peer, schemas[0], url, mode, str(calls)], check=True)
        http.shutdown()
    report("our client, their server", mode, calls, seen)


def main() -> None:
    peer, command, schema = sys.argv[1:4]
    calls = int(sys.argv[4]) if len(sys.argv) > 4 else 10_000
    with tempfile.TemporaryDirectory() as folder:
        changed = Path(folder, "changed.telepact.json")
        changed.write_text(Path(schema).read_text().replace('"label!"', '"added!": "string", "label!"'))
        schemas = [Path(schema), changed]
        servers = [[peer, str(it)] for it in schemas]
        mocks = [[command, "mock", str(it), "--port", "0", "--stubs-only"] for it in schemas]
        for mode in MODES:
            asyncio.run(call_ours("server", servers, mode, calls))
            asyncio.run(call_ours("mock", mocks, mode, calls))
            call_theirs(peer, schemas, mode, calls)


if __name__ == "__main__":
    main()
