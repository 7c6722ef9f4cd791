"""Time the Python module against `jsonschema-rs`, `corvus-json-schema-rs` and `teleport`.

usage: python_module.py DIR    with `data`, `schemas` and `configs` in it
"""

import json
import math
import random
import statistics
import sys
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from timeit import timeit
from typing import Any

import corvus_json_schema_rs
import jsonschema_rs
import schemaglot
import teleport  # type: ignore[import-untyped]

ROUNDS = 15
SAMPLE_SECONDS = 0.01
Contestant = Callable[[], object]


def each(check: Callable[[Any], object], documents: Sequence[object]) -> Contestant:
    return lambda: deque(map(check, documents), 0)


def race(*contestants: Contestant) -> list[float]:
    """The median seconds of each. They take turns in a random order."""
    timings: list[list[float]] = [[] for _ in contestants]
    passes = [math.ceil(SAMPLE_SECONDS / timeit(contestant, number=1)) for contestant in contestants]
    for _ in range(ROUNDS):
        for index in random.sample(range(len(contestants)), len(contestants)):
            timings[index].append(timeit(contestants[index], number=passes[index]) / passes[index])
    return [statistics.median(own) for own in timings]


def ratios(data: Path, schema_file: Path) -> list[float]:
    """Our lead over the faster peer from text and on values, and over `teleport` if the set has a schema that it reads."""
    ours = schemaglot.load(schema_file, formats=False)
    definition = json.loads(schema_file.read_text())
    on_values = jsonschema_rs.validator_for(definition, validate_formats=False)
    on_text = jsonschema_rs.JsonTextValidator(definition, validate_formats=False)
    corvus = corvus_json_schema_rs.compile(definition, assert_format=False)
    texts = data.read_bytes().splitlines() if data.suffix == ".jsonl" else [data.read_bytes()]
    texts = [text for text in texts if ours.is_valid_json(text) and on_text.is_valid(text)]
    values = list(map(json.loads, texts))
    found = []
    for checks, documents in [
        ((ours.is_valid_json, on_text.is_valid, corvus.is_valid_json), texts),
        ((ours.is_valid, on_values.is_valid, corvus.is_valid), values),
    ]:
        seconds = race(*(each(check, documents) for check in checks))
        found.append(min(seconds[1:]) / seconds[0])
    if (teleport_file := schema_file.with_name(f"{data.stem}.teleport.json")).exists():
        own, old = schemaglot.load(teleport_file), teleport.t(json.loads(teleport_file.read_text()))
        seconds = race(each(own.is_valid, values), each(old.contains, values))
        found.append(seconds[1] / seconds[0])
    return found


def check_often(schema: schemaglot.Schema, data: Path) -> None:
    each(schema.is_valid_json, [data.read_bytes()] * 400)()


def gains_of_two(data: Path, schema_file: Path) -> list[float]:
    """What two threads gain over one, and what two processes do, which is the most that the machine allows."""
    work = partial(check_often, schemaglot.load(schema_file))
    with ProcessPoolExecutor(2) as processes, ThreadPoolExecutor(2) as threads:
        # The processes start here, before there is any thread to copy.
        list(processes.map(work, [data] * 2))
        one, *two = race(
            each(work, [data] * 2),
            lambda: list(threads.map(work, [data] * 2)),
            lambda: list(processes.map(work, [data] * 2)),
        )
    return [one / seconds for seconds in two]


def gain_on_many(data: Path, schema_file: Path) -> float:
    """Our one call on a million small texts, against the faster peer in a loop."""
    definition, lines = json.loads(schema_file.read_text()), data.read_text().splitlines()
    # Each is an object of its own, as in a real column.
    texts = [line + " " for _ in range(1_000_000 // len(lines) + 1) for line in lines][:1_000_000]
    ours, *peers = race(
        partial(schemaglot.load(schema_file, formats=False).are_valid_json, texts),
        each(jsonschema_rs.JsonTextValidator(definition, validate_formats=False).is_valid, texts),
        each(corvus_json_schema_rs.compile(definition, assert_format=False).is_valid_json, texts),
    )
    return min(peers) / ours


def main() -> None:
    warnings.simplefilter("ignore", schemaglot.SchemaWarning)
    folder = Path(sys.argv[1])
    sets = [(data, folder / f"schemas/{data.stem}.schema.json") for data in sorted(folder.glob("data/*.json*"))]
    sets += [(data, data.with_suffix(".schema.json")) for data in sorted(folder.glob("configs/*.jsonl"))]
    rows = {data.stem: ratios(data, schema_file) for data, schema_file in sets}
    columns = [[row[index] for row in rows.values() if index < len(row)] for index in range(3)]
    rows |= {"geometric mean": list(map(statistics.geometric_mean, columns)), "worst": list(map(min, columns))}
    print("| data | text, vs the faster peer | values, vs the faster peer | values, vs teleport |\n| --- | --- | --- | --- |")
    for name, row in rows.items():
        print(f"| {name} | {' | '.join(f'{ratio:.2f}x' for ratio in row)} |")
    small = next(it for it in sets if it[0].suffix == ".jsonl")
    print(f"On a million texts of {small[0].stem}, one call gives {gain_on_many(*small):.2f}x the faster peer in a loop")
    threads, processes = gains_of_two(*sets[0])
    print(f"On {sets[0][0].stem}, two threads give {threads:.2f}x one, and two processes {processes:.2f}x")


if __name__ == "__main__":
    main()
