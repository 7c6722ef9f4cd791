"""Time the Python module against `jsonschema-rs`, `orjson` and `teleport`.

usage: python_module.py DIR    with `data`, `schemas` and `configs` in it
"""

import json
import random
import statistics
import sys
import time
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import jsonschema_rs
import orjson
import schemaglot
import teleport

ROUNDS = 9
Contestant = Callable[[], object]


def each(check: Callable[[Any], object], documents: Sequence[object]) -> Contestant:
    return lambda: deque(map(check, documents), 0)


def race(*contestants: Contestant) -> list[float]:
    """The median seconds of each. They take turns in a random order."""
    timings: list[list[float]] = [[] for _ in contestants]
    for _ in range(ROUNDS):
        for index in random.sample(range(len(contestants)), len(contestants)):
            start = time.perf_counter()
            contestants[index]()
            timings[index].append(time.perf_counter() - start)
    return [statistics.median(own) for own in timings]


def ratios(data: Path, schema_file: Path) -> list[float]:
    """Our lead from text, on values, and over `teleport` if the set has a schema that it reads."""
    ours = schemaglot.load(schema_file, dialect="json-schema")
    peer = jsonschema_rs.validator_for(json.loads(schema_file.read_text()), validate_formats=False)
    texts = data.read_bytes().splitlines() if data.suffix == ".jsonl" else [data.read_bytes()]
    texts = [text for text in texts if ours.is_valid_json(text) and peer.is_valid(orjson.loads(text))]
    values = list(map(orjson.loads, texts))
    seconds = race(
        each(ours.is_valid_json, texts),
        each(lambda text: peer.is_valid(orjson.loads(text)), texts),
        each(ours.is_valid, values),
        each(peer.is_valid, values),
    )
    found = [seconds[1] / seconds[0], seconds[3] / seconds[2]]
    if (definition := schema_file.with_name(f"{data.stem}.teleport.json")).exists():
        own, old = schemaglot.load(definition), teleport.t(json.loads(definition.read_text()))
        seconds = race(each(own.is_valid, values), each(old.contains, values))
        found.append(seconds[1] / seconds[0])
    return found


def thread_gain(data: Path, schema_file: Path) -> float:
    work = each(schemaglot.load(schema_file).is_valid_json, [data.read_bytes()] * 100)
    with ThreadPoolExecutor(2) as pool:
        one, two = race(lambda: (work(), work()), lambda: list(pool.map(lambda _: work(), range(2))))
    return one / two


def main() -> None:
    warnings.simplefilter("ignore", schemaglot.SchemaWarning)
    folder = Path(sys.argv[1])
    sets = [(data, folder / f"schemas/{data.stem}.schema.json") for data in sorted(folder.glob("data/*.json*"))]
    sets += [(data, data.with_suffix(".schema.json")) for data in sorted(folder.glob("configs/*.jsonl"))]
    rows = {data.stem: ratios(data, schema_file) for data, schema_file in sets}
    columns = [[row[index] for row in rows.values() if index < len(row)] for index in range(3)]
    rows |= {"geometric mean": list(map(statistics.geometric_mean, columns)), "worst": list(map(min, columns))}
    print("| data | text, vs orjson and jsonschema-rs | values, vs jsonschema-rs | values, vs teleport |\n| --- | --- | --- | --- |")
    for name, row in rows.items():
        print(f"| {name} | {' | '.join(f'{ratio:.2f}x' for ratio in row)} |")
    print(f"Two threads against one, on {sets[0][0].stem}: {thread_gain(*sets[0]):.2f}x")


if __name__ == "__main__":
    main()
