"""The corpora in `SCHEMAGLOT_CORPORA`, from text, from Python values, and through a pickle."""

import base64
import json
import os
import pickle
from decimal import Decimal
from pathlib import Path

import pytest
import schemaglot

FOLDER = os.environ.get("SCHEMAGLOT_CORPORA")
PATTERNS = ["*.jsonl", "jtd/*.jsonl", "json-schema/*.jsonl", "notations/*.jsonl"]
CORPORA = [path for pattern in PATTERNS for path in sorted(Path(FOLDER).glob(pattern))] if FOLDER else []


def as_bytes(content):
    return content.encode() if isinstance(content, str) else base64.b64decode(content["base64"])


def as_value(text):
    """It raises `ValueError` where Python's values cannot hold all that the text says."""

    def number(token):
        if Decimal(repr(float(token))) != Decimal(token):
            raise ValueError(token)
        return float(token)

    def members(pairs):
        if len(dict(pairs)) < len(pairs):
            raise ValueError(pairs)
        return dict(pairs)

    return json.loads(text.decode(), parse_float=number, object_pairs_hook=members)


def warmed(schema):
    """The engine takes a faster way after its first 256 values, which a group is too small to reach."""
    for _ in range(256):
        schema.is_valid(None)
    return schema


def options_of(group, corpus):
    flags, options = iter(group.get("options", [])), {"dialect": group["dialect"], "resources": {}}
    for flag in flags:
        if flag == "--resources":
            prefix, folder = next(flags).replace("{corpora}", str(corpus.parent)).split("=")
            options["resources"][prefix] = folder
        else:
            options[flag.removeprefix("--").removeprefix("no-")] = not flag.startswith("--no-")
    return options


@pytest.mark.filterwarnings("ignore::schemaglot.SchemaWarning")
@pytest.mark.parametrize("corpus", CORPORA, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_corpus(corpus, tmp_path):
    wrong, texts, values = [], 0, 0
    for number, line in enumerate(corpus.read_text().split("\n")[:-1]):
        group, folder = json.loads(line), tmp_path / str(number)
        folder.mkdir()
        for name, content in group["files"].items():
            (folder / name).write_bytes(as_bytes(content))
        path, options = folder / ("" if group.get("directory") else next(iter(group["files"]))), options_of(group, corpus)
        if not group["compiles"]:
            with pytest.raises(schemaglot.SchemaError):
                schemaglot.load(path, **options)
            continue
        entries = {case.get("type") for case in group["cases"]}
        schemas = {entry: schemaglot.load(path, type=entry, **options) for entry in entries}
        schemas = {entry: warmed(pickle.loads(pickle.dumps(schema))) for entry, schema in schemas.items()}
        for case in group["cases"]:
            schema, text, texts = schemas[case.get("type")], as_bytes(case["json"]), texts + 1
            if "suffix" in case:
                (file := tmp_path / f"document{case['suffix']}").write_bytes(text)
                verdicts = [not list(schema.iter_file_errors(file))]
            else:
                verdicts = [schema.is_valid_json(text)]
                try:
                    verdicts.append(schema.is_valid(as_value(text)))
                    values += 1
                except (ValueError, ArithmeticError, RecursionError):
                    pass
            if set(verdicts) != {case["valid"]}:
                wrong.append((group["name"], text[:100], verdicts))
    print(f"{texts} documents, {values} also as values")
    assert texts and not wrong[:10]
