"""Calls the example server with the Python package's client: auth, `@select_` and bytes.

usage: telepact_client.py SERVER
"""

import asyncio
import subprocess
import sys
import urllib.request
from typing import Any

from telepact import Client, Message, Serializer


async def check(url: str, offers_binary: bool) -> None:
    async def adapter(message: Message, serializer: Serializer) -> Message:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(url, serializer.serialize(message), timeout=10) as response:
            return serializer.deserialize(response.read())

    options = Client.Options()
    options.use_binary = offers_binary
    options.always_send_json = not offers_binary
    client = Client(adapter, options)

    async def call(headers: dict[str, Any], name: str, **arguments: Any) -> dict[str, Any]:
        return (await client.request(Message(dict(headers), {name: arguments}))).body

    auth = {"@auth_": {"Token": {"secret": "open sesame"}}}
    assert await call({}, "fn.ping_") == {"Ok_": {}}
    for stranger in [{}, {"@auth_": {"Token": {"secret": "guess"}}}]:
        assert "ErrorUnauthenticated_" in await call(stranger, "fn.list")
    assert await call(auth, "fn.add", title="", attachment=b"") == {"ErrorNoTitle": {}}
    assert await call(auth, "fn.add", title="Map", attachment=b"\x00\xff") == {"Ok_": {}}
    note = {"author": "Ada", "title": "Map", "attachment": b"\x00\xff", "marks": []}
    assert (await call(auth, "fn.list"))["Ok_"]["notes"][-1] == note
    for field, value in note.items():
        selected = await call(auth | {"@select_": {"struct.Note": [field]}}, "fn.list")
        assert selected["Ok_"]["notes"][-1] == {field: value}


def main() -> None:
    with subprocess.Popen([sys.argv[1]], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            url = server.stdout.readline().strip()
            for offers_binary in [False, True]:
                asyncio.run(check(url, offers_binary))
        finally:
            server.kill()
    print("The Python client's calls all get the right answers.")


if __name__ == "__main__":
    main()
