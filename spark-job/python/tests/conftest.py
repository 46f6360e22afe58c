import os
import pathlib

import pytest

from rankfill import _java

PROJECT = pathlib.Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def project():
    return PROJECT


@pytest.fixture(scope="session")
def jar():
    pytest.importorskip("pyspark", reason="pyspark does not import")
    assert _java.jar().exists(), "Build the jar first: mvn package -DskipTests"
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    return str(_java.jar())


@pytest.fixture(scope="session")
def spark(jar):
    from pyspark.sql import SparkSession

    session = (
        SparkSession.builder.master("local[2]")
        .config("spark.jars", jar)
        .config("spark.driver.extraJavaOptions", "--add-modules=jdk.incubator.vector")
        .config("spark.ui.enabled", "false")
        .config("spark.sql.shuffle.partitions", "2")
        .getOrCreate()
    )
    yield session
    session.stop()


@pytest.fixture(scope="session")
def ml(spark):
    import rankfill.ml

    return rankfill.ml


@pytest.fixture(scope="session")
def ratings(spark):
    """Rank 2, with noise of about 0.01 at most."""
    return spark.sql(
        """SELECT int(u.id) AS user, int(i.id) AS item,
                  sin(u.id) * cos(3 * i.id) + cos(2 * u.id) * sin(i.id)
                    + hash(u.id, i.id) / 2e11 AS rating
           FROM range(60) u, range(50) i WHERE pmod(hash(i.id, u.id), 2) = 0"""
    ).cache()


@pytest.fixture(scope="session")
def model(ml, ratings):
    return ml.MatrixCompletion().fit(ratings)
