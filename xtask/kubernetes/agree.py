"""Compare verdicts and speed with a real API server, on sampled and changed manifests.

usage: agree.py BINARY TOOLS CORPORA [SEED]

TOOLS has `etcd` and `kube-apiserver`. CORPORA has `kubernetes/real.jsonl`, for its definitions.
"""

import copy
import json
import random
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import probes
import server
from probes import Json

CHANGED = 5_000
TIMED = 10_000
CONNECTIONS = 4


class Case(NamedTuple):
    group: str
    path: str
    text: str


def case(group: str, definition: Json, original: Json, manifest: Json) -> Case:
    spec, metadata = definition["spec"], manifest.get("metadata")
    namespace = metadata.get("namespace") if isinstance(metadata, dict) else None
    is_plain = isinstance(namespace, str) and namespace.isascii() and namespace.replace("-", "").isalnum()
    scope = f"namespaces/{namespace if is_plain else 'default'}/" if spec["scope"] == "Namespaced" else ""
    return Case(group, f"/apis/{original['apiVersion']}/{scope}{spec['names']['plural']}", json.dumps(manifest))


def places(value: Any) -> list[tuple[Any, Any]]:
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else []
    return [place for key in keys for place in [(value, key), *places(value[key])]]


def changed(manifest: Json, chance: random.Random) -> Json:
    """The same with one part removed, repeated, replaced or added. The header stays, since it is in the address."""
    result = copy.deepcopy(manifest)
    every = [it for it in places(result) if it[0] is not result or it[1] not in ("apiVersion", "kind")]
    holder, key = chance.choice(every)
    match chance.randrange(6):
        case 0:
            del holder[key]
        case 1 if isinstance(holder, list):
            holder.append(holder[key])
        case 1:
            holder[chance.choice(["extra", "name", "type"])] = holder[key]
        case 2:
            other, other_key = chance.choice(every)
            holder[key] = copy.deepcopy(other[other_key])
        case _:
            holder[key] = chance.choice(probes.STRINGS if isinstance(holder[key], str) else probes.OTHERS)
    return result


def our_refusals(binary: str, folder: Path, cases: list[Case]) -> tuple[dict[int, str], float]:
    """The first error of each invalid manifest by its index, and how long the command took."""
    (folder / "m.jsonl").write_text("".join(f"{it.text}\n" for it in cases))
    start = time.perf_counter()
    run = subprocess.run([binary, "validate", "crds", "m.jsonl", "--format", "json"], cwd=folder, capture_output=True, check=False)
    seconds = time.perf_counter() - start
    assert run.returncode in (0, 1), run
    errors = [it for it in map(json.loads, run.stdout.splitlines()) if it["severity"] == "error"]
    return {it["line"] - 1: it["message"] for it in reversed(errors)}, seconds


def their_refusals(client: server.Client, cases: list[Case]) -> tuple[dict[int, str], float]:
    def share(first: int) -> dict[int, str]:
        own, indices = client.another(), range(first, len(cases), CONNECTIONS)
        return {it: said for it in indices if (said := own.refusal(cases[it].path, cases[it].text))}

    start = time.perf_counter()
    with ThreadPoolExecutor(CONNECTIONS) as pool:
        found = {index: said for part in pool.map(share, range(CONNECTIONS)) for index, said in part.items()}
    return found, time.perf_counter() - start


def main(binary: str, tools: str, corpora: str, seed: str = "1") -> int:
    real = [json.loads(it) for it in (Path(corpora) / "kubernetes/real.jsonl").read_text().splitlines()]
    chance, probe = random.Random(seed), probes.definition()
    cases = [case("probes", probe, it, it) for it in probes.manifests()]
    originals: list[tuple[Json, Json]] = []
    with tempfile.TemporaryDirectory() as name, server.running(Path(tools)) as client:
        folder = Path(name)
        (folder / "crds").mkdir()
        (folder / "crds/probe.json").write_text(json.dumps(probe))
        client.define(probe)
        for entry in real:
            definition, file = json.loads(entry["files"]["schema.json"]), folder / f"crds/{entry['name']}.json"
            file.write_text(json.dumps(definition))
            client.define(definition)
            sample = [binary, "sample", str(file), "--seed", seed, "--count", "40"]
            samples = [json.loads(it) for it in subprocess.check_output(sample).splitlines()]
            written = [json.loads(it["json"]) for it in entry["cases"] if it["valid"] and it["suffix"] == ".json"]
            cases += [case("samples", definition, it, it) for it in samples]
            originals += [(definition, it) for it in samples + written]
        cases += [case("changed", kind, it, changed(it, chance)) for kind, it in chance.choices(originals, k=CHANGED)]
        # The server holds back creates for five seconds after a definition is new.
        time.sleep(6)
        (ours, _), (theirs, _) = our_refusals(binary, folder, cases), their_refusals(client, cases)
        timed = [case("timed", kind, it, it) for kind, it in chance.choices(originals, k=TIMED)]
        (_, our_time), (_, their_time) = our_refusals(binary, folder, timed), their_refusals(client, timed)

    differing = sorted(ours.keys() ^ theirs.keys())
    for index in differing:
        print(cases[index].text[:600], f"  ours: {ours.get(index)}", f"  server: {theirs.get(index, 'None')[:500]}", sep="\n")
    for group in ("samples", "changed", "probes"):
        own = {index for index, it in enumerate(cases) if it.group == group}
        print(f"{group}: {len(own)}, of which the server refuses {len(own & theirs.keys())}; {len(own & set(differing))} differ")
    print(f"{TIMED} manifests: {our_time:.2f} s, and the server {their_time:.1f} s; {their_time / our_time:.0f}x")
    return int(len(differing) * 1000 > len(cases))


if __name__ == "__main__":
    sys.exit(main(str(Path(sys.argv[1]).resolve()), *sys.argv[2:]))
