"""Gives the same requests to our server and to the Python package's, and compares the responses.

usage: telepact_differential.py REPLAY CORPORA

The requests are the corpora's, and mutations of them. A response that differs must fall under one
of the rulings in docs/server.md.
"""

import asyncio
import base64
import copy
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from telepact import FunctionRouter, Message, Server, TelepactSchema
from telepact.internal.generation.GenerateContext import GenerateContext
from telepact.RandomGenerator import RandomGenerator

SELECT_FIELD = re.compile(r"""[a-zA-Z!]"?: *"?_ext\.Select_""")
MUTATIONS = 6
VALUES: list[Any] = [None, True, 1, 1.5, 2**63, "", "x", "AA==", [], [1], {}, {"x": {}}]


def as_json(value: Any) -> str:
    return json.dumps(value, default=lambda it: base64.b64encode(it).decode(), separators=(",", ":"), ensure_ascii=False)


def containers(value: Any) -> Iterator[Any]:
    if isinstance(value, (list, dict)):
        yield value
        for part in value.values() if isinstance(value, dict) else value:
            yield from containers(part)


def mutated(value: Any, rng: random.Random) -> Any:
    value = copy.deepcopy(value)
    place = rng.choice(list(containers(value)))
    keys = list(place) if isinstance(place, dict) else list(range(len(place)))
    if keys and rng.random() < 0.3:
        del place[rng.choice(keys)]
    elif keys and rng.random() < 0.8:
        place[rng.choice(keys)] = copy.deepcopy(rng.choice(VALUES))
    elif isinstance(place, dict):
        place[rng.choice(["x", "@x", "@id_"])] = copy.deepcopy(rng.choice(VALUES))
    return value


class Peer:
    """The Python server for one schema. Its handlers give `answer`, or fail if that is None."""

    def __init__(self, path: Path, rng: random.Random) -> None:
        self.schema, self.rng = TelepactSchema.from_directory(str(path)), rng
        self.answer: Any = None
        self.crashed = False
        options = Server.Options()
        options.auth_required, options.on_auth, options.on_error = False, self.authenticate, self.note
        names = [name for name in self.schema.parsed if name.startswith("fn.") and not name.endswith("->")]
        self.server = Server(self.schema, FunctionRouter({name: self.handle for name in names}), options)

    def authenticate(self, headers: dict[str, Any]) -> dict[str, Any]:
        if len(as_json(headers["@auth_"]).encode()) % 5 == 0:
            raise ValueError("refused")
        return {}

    def note(self, error: Any) -> None:
        self.crashed |= error.kind not in ("handler", "validation", "parse")

    async def handle(self, name: str, request: Message) -> Message:
        return Message({}, copy.deepcopy(self.answer) if self.answer is not None else self.fail())

    def fail(self) -> Any:
        raise ValueError("it fails")

    def example(self, type_name: str, function: str) -> Any:
        generator = RandomGenerator(0, 2)
        generator.set_seed(self.rng.randrange(1, 2**31))
        return self.schema.parsed[type_name].generate_random_value(None, False, [], GenerateContext(True, True, True, function, generator))

    def exchanges(self, text: bytes) -> Iterator[tuple[bytes, Any]]:
        """The request itself and some mutations, each with what its handler is to answer."""
        try:
            message = json.loads(text)
            (name,) = message[1]
            results = [self.example(name + ".->", name) for _ in range(8)]
            message[0].keys()
        except (ValueError, LookupError, TypeError, AttributeError):
            yield text, None
            return
        result = next((it for it in results if "Ok_" in it), results[0])
        yield text, result
        for _ in range(MUTATIONS):
            headers: dict[str, Any] = {"@id_": 7, "@unsafe_": True, "@time_": 5}
            fields = list(result.get("Ok_", {}))
            structs = [it for it in self.schema.parsed if it.startswith("struct.") and not it.endswith("_")]
            headers["@select_"] = {"->": {"Ok_": self.rng.sample(fields, len(fields) // 2)}}
            if structs and self.rng.random() < 0.5:
                struct = self.rng.choice(structs)
                headers["@select_"] = {struct: list(self.schema.parsed[struct].fields)[:1]}
            headers = {key: value for key, value in headers.items() if self.rng.random() < 0.4}
            if "union.Auth_" in self.schema.parsed and self.rng.random() < 0.8:
                headers["@auth_"] = self.example("union.Auth_", name)
            request = [message[0] | headers, message[1]]
            answer = self.rng.choice([result, result, self.rng.choice(results), mutated(result, self.rng), None])
            yield as_json(mutated(request, self.rng) if self.rng.random() < 0.4 else request).encode(), answer


def normal(value: Any) -> Any:
    """Without what may differ: the case id, and the order of the cases."""
    if isinstance(value, dict):
        cases = {"cases": sorted(json.dumps(normal(it), sort_keys=True) for it in value["cases"])} if isinstance(value.get("cases"), list) else {}
        return {key: normal(it) for key, it in value.items() if key != "caseId"} | cases
    return [normal(it) for it in value] if isinstance(value, list) else value


def with_joined_docstring(members: dict[str, Any]) -> dict[str, Any]:
    return {key: "\n".join(it) if key == "///" and isinstance(it, list) else it for key, it in members.items()}


def covers(ours: Any, theirs: Any) -> bool:
    """Whether our `@base64_` has every path that theirs has."""
    return ours == theirs or isinstance(ours, dict) and isinstance(theirs, dict) and all(covers(ours.get(key), it) for key, it in theirs.items())


def encodes_a_list(answer: Any, ours: Any) -> bool:
    """Whether we wrote Base64 somewhere for the handler's list of bytes."""
    if isinstance(answer, list) and isinstance(ours, str):
        return all(type(it) is int and 0 <= it < 256 for it in answer) and base64.b64encode(bytes(answer)).decode() == ours
    if isinstance(answer, list) and isinstance(ours, list):
        return any(map(encodes_a_list, answer, ours))
    return isinstance(answer, dict) and isinstance(ours, dict) and any(encodes_a_list(it, ours.get(key)) for key, it in answer.items())


def ruling(request: bytes, answer: Any, ours: Any, theirs: Any, crashed: bool, has_select_field: bool) -> str:
    if crashed:
        return "ruled: the Python server fails, and answers ErrorUnknown_"
    if b"fn.api_" in request and "Ok_" in ours[1] and (b"includeInternal" in request or b"includeExamples" in request or b"Auth_" in as_json(ours).encode()):
        return "ruled: fn.api_ has our own docstrings, and no examples"
    if b"fn.api_" in request and ours == json.loads(as_json(theirs), object_hook=with_joined_docstring):
        return "ruled: fn.api_ gives a docstring as one string"
    if b'"@bin_"' in request:
        return "ruled: JSON only"
    if "Base64String" in as_json(ours):
        return "ruled: Base64 is strict"
    if has_select_field and "ErrorInvalidRe" in as_json(theirs):
        return "ruled: as the type of a field, _ext.Select_ is any object"
    if ours[1] == theirs[1] and ours[0] | {"@base64_": 0} == theirs[0] | {"@base64_": 0} and covers(ours[0].get("@base64_"), theirs[0].get("@base64_", {})):
        return "ruled: @base64_ goes by the schema"
    if encodes_a_list(answer, ours[1]):
        return "ruled: a handler may give bytes as a list"
    return "different"


def main() -> int:
    rng, rows = random.Random(0), []
    with tempfile.TemporaryDirectory() as top:
        lines = [line for path in sorted(Path(sys.argv[2]).glob("telepact-*.jsonl")) for line in path.read_text().splitlines()]
        for index, group in enumerate(map(json.loads, lines)):
            requests = [case["json"] for case in group["cases"] if case.get("type", "request") == "request"]
            if group["dialect"] != "telepact-2026" or not group["compiles"] or not requests:
                continue
            folder = Path(top, str(index))
            folder.mkdir()
            for name, text in group["files"].items():
                (folder / name).write_text(text)
            peer = Peer(folder, rng)
            has_select_field = any(SELECT_FIELD.search(text) for text in group["files"].values())
            for request, answer in (it for text in requests for it in peer.exchanges(text.encode())):
                peer.answer, peer.crashed = answer, False
                response = asyncio.run(peer.server.process(request)).bytes
                theirs = json.loads(response) if response.startswith(b"[") else None
                rows.append((as_json([str(folder), request.hex(), peer.answer]), request, theirs, peer.crashed, has_select_field))
        replay = subprocess.run([sys.argv[1]], input="".join(row[0] + "\n" for row in rows).encode(), stdout=subprocess.PIPE, check=True)
    counts: Counter[str] = Counter()
    for (line, request, theirs, crashed, has_select_field), ours in zip(rows, map(json.loads, replay.stdout.splitlines()), strict=True):
        verdict = "the same" if normal(ours) == normal(theirs) else ruling(request, json.loads(line)[2], ours, theirs, crashed, has_select_field)
        counts[verdict] += 1
        if verdict == "different" and counts[verdict] <= 12:
            print(f"{request[:300]!r}\n  answer {as_json(json.loads(line)[2])[:300]}\n  ours   {as_json(ours)[:400]}\n  theirs {as_json(theirs)[:400]}")
    print(f"{len(rows)} requests:", *(f"{count} {verdict}" for verdict, count in counts.most_common()), sep="\n  ")
    return 1 if counts["different"] or not rows else 0


if __name__ == "__main__":
    sys.exit(main())
