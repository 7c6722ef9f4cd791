"""Runs the recipe in docs/examples/spark_filter.py in local mode, and checks where each line went."""

import os
import sys
import tempfile
from pathlib import Path

from pyspark import SparkConf, SparkContext

EXAMPLES = Path(__file__).parent.parent / "docs" / "examples"
sys.path.insert(0, str(EXAMPLES))

from spark_filter import sort_lines


def main(binary: str) -> None:
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    os.environ["PYSPARK_PYTHON"] = sys.executable
    os.environ["PYTHONPATH"] = str(EXAMPLES)
    conf = SparkConf().setMaster("local[2]").set("spark.ui.enabled", "false").set("spark.driver.host", "127.0.0.1")
    good = [f'{{"id": {n}, "status": "paid", "items": [{{"sku": "caf\u00e9", "quantity": 1}}]}}' for n in range(100_000)]
    bad = [f'{{"id": {n}, "status": "lost"' for n in range(1_000)]
    with SparkContext(conf=conf) as spark, tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "orders.jsonl")
        source.write_text("\n".join(sorted(good + bad)) + "\n", encoding="utf-8")
        kept, rejected = sort_lines(spark.textFile(str(source), 4), binary, str(EXAMPLES / "order.medea"))
        if sorted(kept.collect()) != sorted(good) or sorted(rejected.collect()) != sorted(bad):
            sys.exit("some lines went astray")
    print(f"{len(good)} lines kept and {len(bad)} rejected, as expected")


if __name__ == "__main__":
    main(sys.argv[1])
