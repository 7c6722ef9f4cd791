"""Runs the recipes for Spark in docs/data-sets.md in local mode, and checks where each line went."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import schemaglot
from pyspark import SparkConf, SparkContext
from pyspark.sql import SparkSession
from pyspark.sql.functions import udf

EXAMPLES = Path(__file__).parent.parent / "docs" / "examples"
sys.path.insert(0, str(EXAMPLES))

from spark_filter import sort_lines


def check_column(spark: SparkContext, source: Path, binary: str) -> None:
    schema = schemaglot.load(EXAMPLES / "order.medea")
    is_valid = udf(lambda text: text is not None and schema.is_valid_json(text), "boolean")
    orders = SparkSession(spark).read.text(str(source)).repartition(2)
    counts = dict(orders.withColumn("is_valid", is_valid("value")).groupBy("is_valid").count().collect())
    command = [binary, "validate", str(EXAMPLES / "order.medea"), str(source), "--summary"]
    summary = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    if not summary.endswith(f": {counts[True]} valid, {counts[False]} invalid\n"):
        sys.exit(f"the column gives {counts}, and the command {summary}")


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
        check_column(spark, source, binary)
    print(f"{len(good)} lines kept and {len(bad)} rejected, as expected")


if __name__ == "__main__":
    main(sys.argv[1])
