"""Bundle each schema of the JSON Schema suite that has remote references, and let `jsonschema` judge by it alone.

usage: bundles.py BINARY CORPORA
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from jsonschema import Draft202012Validator
from referencing import Registry

REMOTE = re.compile(r'localhost:1234|"\$ref": *"https?://json-schema')


def main() -> None:
    binary, corpora = sys.argv[1], Path(sys.argv[2]).resolve()
    schemas, cases, wrong = 0, 0, []
    for line in (corpora / "json-schema/suite.jsonl").read_text().splitlines():
        group = json.loads(line)
        text = next(iter(group["files"].values()))
        if not group["compiles"] or not REMOTE.search(text):
            continue
        options = [option.replace("{corpora}", str(corpora / "json-schema")) for option in group.get("options", [])]
        with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
            file.write(text)
            file.flush()
            command = [binary, "convert", file.name, "--dialect", group["dialect"], "--to", "json-schema", *options]
            bundle = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        checker = Draft202012Validator.FORMAT_CHECKER if "format" in group["name"] else None
        # With an empty registry it can fetch nothing.
        validator = Draft202012Validator(json.loads(bundle), registry=Registry(), format_checker=checker)
        schemas, cases = schemas + 1, cases + len(group["cases"])
        wrong += [(group["name"], case["json"]) for case in group["cases"] if validator.is_valid(json.loads(case["json"])) != case["valid"]]
    print(f"{schemas} bundles: {cases - len(wrong)} of {cases} documents get the verdict of the suite")
    if wrong or not schemas:
        sys.exit(f"wrong: {wrong[:10]}")


if __name__ == "__main__":
    main()
