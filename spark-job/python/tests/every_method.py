"""A program that uses all of rankfill.ml, and writes what it got as JSON.

Usage: every_method.py FOLDER NOTEBOOK. The session is SPARK_REMOTE's, or else a classic one that is
started without the jar.
"""

import gc
import json
import os
import runpy
import sys
import warnings

from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.evaluation import RankingEvaluator, RegressionEvaluator
from pyspark.ml.tuning import CrossValidator, ParamGridBuilder
from pyspark.sql import SparkSession

from rankfill.ml import ALS, MatrixCompletion, MatrixCompletionModel

folder, notebook = sys.argv[1:]
builder = SparkSession.builder.config("spark.sql.shuffle.partitions", "2")
if "SPARK_REMOTE" not in os.environ:
    builder = builder.master("local[2]").config("spark.ui.enabled", "false")
spark = builder.getOrCreate()
found = {}
warned = []
warnings.simplefilter("always", UserWarning)
warnings.showwarning = lambda message, *rest: warned.append(str(message))


def keep(name, frame):
    rows = sorted(
        (row.asDict(True) for row in frame.collect()), key=lambda row: str(list(row.values())[:2])
    )
    found[name] = {"types": frame.dtypes, "rows": rows}


def ratings_model():
    ratings = spark.sql(
        """SELECT concat('u', u.id) AS who, int(i.id) AS item,
                  3 + sin(u.id) * cos(3 * i.id) + cos(2 * u.id) * sin(i.id)
                    + hash(u.id, i.id) / 2e10 AS rating
           FROM range(0, 60, 1, 1) u, range(0, 40, 1, 1) i WHERE pmod(hash(i.id, u.id), 2) = 0"""
    )
    kinds = spark.range(42).selectExpr("int(id) AS item", "array(concat('k', id % 3)) AS kinds")
    stage = ALS(
        userCol="who", regParam=0.1, clipMax=4.0, maxRank=4, itemFeatures=kinds.filter("item < 41")
    )
    model = stage.setStdDevCol("sd").fit(ratings)
    summary = model.summary
    found["facts"] = [
        model.rank,
        model.mean,
        summary.stopReason,
        summary.totalIterations,
        summary.rankPenalty,
    ]
    found["report"] = [
        "rank 2" in summary.html,
        json.loads(summary.json)["users"],
        model.getUserCol(),
    ]
    pairs = spark.createDataFrame(
        [("u1", 2), ("u2", 99), ("new", 3), ("u3", 41)], "who string, item int"
    )
    keep("predictions", model.transform(pairs))
    keep("dropped", model.transform(pairs, {model.coldStartStrategy: "drop"}).select(pairs.who))
    keep("history", summary.history)
    keep("path", summary.lambdaPath)
    keep("singular", summary.singularValues)
    keep("factors", model.itemFactors)
    keep("vectors", model.vectors("users"))
    keep("lists", model.recommendForAllUsers(2, ratings, kinds.filter("item < 20")))
    keep("subset", model.copy().setPopularFallback(True).recommendForUserSubset(pairs, 2))
    keep("candidates", model.rankCandidates(ratings.filter("who = 'u1'"), 2))
    keep("forItems", model.recommendForItemSubset(pairs, 2, ratings))
    keep("similar", model.similarItems(2, pairs))
    keep("baskets", model.similarToBaskets(ratings.filter("who = 'u1'"), 2))
    twin = ratings.filter("who = 'u5'").selectExpr("'new' AS who", "item", "rating")
    keep("folded", model.foldIn(twin).transform(pairs))
    keep("updated", model.update(twin).transform(pairs))
    keep("placed", model.withFeatures(itemFeatures=kinds).transform(pairs))
    model.clear(model.stdDevCol)
    model.save(folder + "/model")
    keep("loaded", MatrixCompletionModel.load(folder + "/model").transform(pairs))
    plain = ALS(userCol="who", seed=3)
    plain.save(folder + "/stage")
    found["seed"] = MatrixCompletion.load(folder + "/stage").getSeed()
    Pipeline(stages=[plain]).fit(ratings).save(folder + "/pipeline")
    keep("pipeline", PipelineModel.load(folder + "/pipeline").transform(pairs))
    grid = ParamGridBuilder().addGrid(plain.rank, [1, 2]).addGrid(plain.alpha, [5.0]).build()
    evaluator = RegressionEvaluator(labelCol="rating")
    search = CrossValidator(
        estimator=plain, estimatorParamMaps=grid, evaluator=evaluator, numFolds=2, seed=1
    )
    found["best"] = search.fit(ratings).bestModel.rank


def events_model():
    events = spark.sql(
        """SELECT u.id AS user, i.id AS item,
                  date_add('2024-01-01', pmod(hash(i.id, u.id), 200)) AS day
           FROM range(0, 90, 1, 1) u, range(0, 45, 1, 1) i
           WHERE u.id % 3 = i.id % 3 AND pmod(hash(u.id, i.id), 10) < 6"""
    )
    training, test = events.filter("day < '2024-06-01'"), events.filter("day >= '2024-06-01'")
    model = MatrixCompletion(implicitPrefs=True, timeCol="day", maxRank=3, rankingLength=5).fit(
        training
    )
    keep("metrics", model.rankingMetrics(test, 5, training))
    found["ndcg"] = RankingEvaluator(metricName="ndcgAtK", k=5).evaluate(model.transform(test))
    keep(
        "reasons",
        model.setExplain(True)
        .setExcludeKnown(True)
        .recommendForUserSubset(test.filter("user < 5"), 2),
    )


ratings_model()
events_model()
runpy.run_path(notebook)
with open(folder + "/found.json", "w") as file:
    json.dump({"results": found, "warnings": warned}, file)

# Models that only the last garbage collection frees must not keep Python from exiting.
tiny = spark.range(0, 36, 1, 1).selectExpr("id % 6 AS user", "id div 6 AS item", "id AS rating")
cycle = [MatrixCompletion().fit(tiny) for _ in range(3)]
gc.collect()
cycle.append(cycle)
del cycle
