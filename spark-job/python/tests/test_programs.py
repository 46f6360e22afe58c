"""Whole programs: the docs' examples, and new processes that have only the jar."""

import os
import re
import subprocess
import sys

import pytest

DOUBLER = """
from pyspark.ml import Transformer
from pyspark.ml.util import DefaultParamsReadable, DefaultParamsWritable

class Doubler(Transformer, DefaultParamsReadable, DefaultParamsWritable):
    def _transform(self, data):
        return data.withColumn("rating", 2 * data.rating)
"""

LOADER = """
import sys
from pyspark.ml import PipelineModel
from pyspark.sql import SparkSession

data = SparkSession.builder.getOrCreate().sql("SELECT 1 AS user, 2 AS item, 0d AS rating")
for path in sys.argv[1:]:
    print(PipelineModel.load(path).transform(data).first().prediction)
"""


def submit(jar, folder, *program):
    from pyspark.find_spark_home import _find_spark_home

    command = [os.path.join(_find_spark_home(), "bin", "spark-submit"), "--master", "local[2]"]
    command += ["--conf", "spark.ui.enabled=false", "--jars", jar, "--py-files", jar, *program]
    environment = {**os.environ, "PYSPARK_PYTHON": sys.executable}
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=400
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_pipelines_load_in_a_new_process(ml, spark, jar, ratings, tmp_path, monkeypatch):
    from pyspark.ml import Pipeline

    (tmp_path / "doubler.py").write_text(DOUBLER)
    (tmp_path / "loader.py").write_text(LOADER)
    monkeypatch.syspath_prepend(tmp_path)
    from doubler import Doubler

    cell = spark.sql("SELECT 1 AS user, 2 AS item, 0d AS rating")
    expected = []
    for name, before in (("jvm", []), ("mixed", [Doubler()])):
        fitted = Pipeline(stages=[*before, ml.MatrixCompletion()]).fit(ratings)
        fitted.save(str(tmp_path / name))
        expected.append(fitted.transform(cell).first().prediction)
    assert expected[1] == pytest.approx(2 * expected[0])
    printed = submit(jar, tmp_path, "loader.py", "jvm", "mixed")
    assert [float(line) for line in re.findall(r"(?m)^-?\d\.\d+$", printed)] == expected


def test_the_documented_example_runs(spark, project, tmp_path):
    page = (project / "docs" / "api.md").read_text()
    code = "\n".join(re.findall(r"(?ms)^```python\n(.*?)^```", page))
    names = {"spark": spark}
    exec(code.replace('"data/', f'"{project}/data/').replace('"out/', f'"{tmp_path}/'), names)
    assert names["model"].rank == 4
    assert len(set(names["search"].avgMetrics)) == 2
    assert names["best"].transform(names["test"]).columns == ["user", "item", "prediction"]
