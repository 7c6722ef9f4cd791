"""Check a repository that is built from a corpus of real schemas, in one run of `validate --auto`.

usage: repository.py BINARY CORPUS [--time]

With --time it also races `check-jsonschema`, which must be installed beside this Python.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Group = dict[str, Any]
PREFIX = "https://example.invalid/"
OPTIONS = ["--catalog", "catalog.json", "--resources", f"{PREFIX}=schemas"]


def build(root: Path, groups: list[Group], copies: int = 1) -> dict[str, bool]:
    """Write the schemas, a catalog and the examples, and give the verdict that each file should get."""
    verdicts, entries = {}, []
    (root / "schemas").mkdir(parents=True)
    for group in groups:
        name = group["name"]
        (root / "schemas" / f"{name}.json").write_text(next(iter(group["files"].values())))
        entries.append({"name": name, "fileMatch": [f"files/{name}/*"], "url": f"{PREFIX}{name}.json"})
        (root / "files" / name).mkdir(parents=True)
        for index, case in enumerate(group["cases"] * copies):
            path = f"files/{name}/{index}{case.get('suffix', '.json')}"
            text = case["json"]
            (root / path).write_bytes(text.encode())
            verdicts[path] = case["valid"]
            # An example may name a schema on the web, and a file's own word comes before the catalog.
            if "$schema" in text or "#:schema" in text:
                with (root / "schemaglot.toml").open("a") as rules:
                    rules.write(f'[[files]]\nmatch = "{path}"\nschema = "schemas/{name}.json"\ndialect = "json-schema"\n')
    (root / "catalog.json").write_text(json.dumps({"schemas": entries}))
    return verdicts


def check_verdicts(binary: str, root: Path, verdicts: dict[str, bool]) -> None:
    command = [binary, "validate", "--auto", "files", "--format", "json", *OPTIONS]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True, check=False)
    findings = [json.loads(line) for line in done.stdout.splitlines()]
    refused = {finding["file"] for finding in findings if finding["severity"] == "error"}
    wrong = [path for path, is_valid in verdicts.items() if is_valid == (path in refused)]
    print(f"{len(verdicts) - len(wrong)} of {len(verdicts)} files get the verdict of the corpus")
    if wrong or done.returncode != 1:
        sys.exit(f"status {done.returncode}; wrong: {wrong[:10]}")


def seconds(work: Callable[[], object], rounds: int) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(rounds))


def race(binary: str, top: Path, groups: list[Group]) -> None:
    def run(command: list[str], root: str) -> None:
        subprocess.run(command, cwd=top / root, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=False)

    def ours(root: str) -> float:
        return seconds(lambda: run([binary, "validate", "--auto", "files", *OPTIONS], root), 5)

    def theirs() -> None:
        peer = str(Path(sys.executable).with_name("check-jsonschema"))
        for group in groups:
            files = [str(path) for path in (top / "whole/files" / group["name"]).iterdir()]
            run([peer, "--disable-formats", "*", "--schemafile", f"schemas/{group['name']}.json", *files], "whole")

    build(top / "tenfold", groups, 10)
    build(top / "small", [group | {"cases": group["cases"][:1]} for group in groups[:: len(groups) // 20][:20]])
    whole, peer = ours("whole"), seconds(theirs, 1)
    print(f"one run: {whole:.2f} s; check-jsonschema for each schema: {peer:.0f} s, {peer / whole:.0f} times as long")
    print(f"ten times the files: {ours('tenfold') / whole:.1f} times as long")
    print(f"20 files with 20 schemas: {1000 * ours('small'):.0f} ms")


def main() -> None:
    binary = str(Path(sys.argv[1]).resolve())
    groups = [json.loads(line) for line in Path(sys.argv[2]).read_text().splitlines()]
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder, "whole")
        check_verdicts(binary, root, build(root, groups))
        if "--time" in sys.argv:
            race(binary, Path(folder), groups)


if __name__ == "__main__":
    main()
