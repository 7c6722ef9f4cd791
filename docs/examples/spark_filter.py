"""Sorts JSON Lines into valid and invalid ones on Spark, with `schemaglot filter` as a pipe stage."""

import shlex

from pyspark import RDD

# A pipe stage has one output, so the rejects follow the valid lines with a mark in front.
# No valid line starts with it.
MARK = "!"
SCRIPT = f"""
rejects=$(mktemp) || exit 2
trap 'rm -f "$rejects"' EXIT
"$0" filter "$1" --jobs 1 --encoding utf-8 --quiet --rejects "$rejects" && sed 's/^/{MARK}/' "$rejects"
"""


def sort_lines(lines: RDD, binary: str, schema: str) -> tuple[RDD, RDD]:
    """The valid lines and the rejects. Both paths must exist on every executor."""
    marked = lines.pipe(shlex.join(["/bin/sh", "-c", SCRIPT, binary, schema]), checkCode=True).cache()
    kept = marked.filter(lambda line: not line.startswith(MARK))
    rejected = marked.filter(lambda line: line.startswith(MARK)).map(lambda line: line[len(MARK) :])
    return kept, rejected
