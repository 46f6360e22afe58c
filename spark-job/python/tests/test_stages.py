import json
import math
import os
import pathlib

import pytest


def predictions(model, data):
    return [row.prediction for row in model.transform(data).collect()]


def test_a_fit_finds_the_rank_and_the_gaps(spark, model):
    cells = [(user, item) for user in range(5) for item in range(5)]
    truth = [math.sin(u) * math.cos(3 * i) + math.cos(2 * u) * math.sin(i) for u, i in cells]
    assert model.rank == 2
    data = spark.createDataFrame(cells, "user int, item int")
    assert predictions(model, data) == pytest.approx(truth, abs=0.02)
    assert model.userFactors.count() == 60
    assert len(model.itemFactors.first().features) == 2


@pytest.mark.parametrize("kind", ["estimator", "fitted", "loaded"])
def test_params_are_those_of_the_java_stage(ml, model, kind, tmp_path):
    stage = ml.MatrixCompletion() if kind == "estimator" else model
    if kind == "loaded":
        model.save(str(tmp_path / "model"))
        stage = ml.MatrixCompletionModel.load(str(tmp_path / "model"))
    java = stage._java_obj
    assert {p.name: p.doc for p in stage.params} == {p.name(): p.doc() for p in java.params()}
    assert {p.name: value for p, value in stage.extractParamMap().items()} == {
        p.name(): java.getOrDefault(p) for p in java.params() if java.hasDefault(p)
    }


def test_connect_has_a_true_copy_of_the_params(ml):
    stage = ml.MatrixCompletion()
    expected = {param.name: {"doc": param.doc} for param in stage.params}
    for param, default in stage.extractParamMap().items():
        expected[param.name]["default"] = default
    copy = pathlib.Path(ml.__file__).with_name("params.json")
    if os.environ.get("RANKFILL_WRITE_PARAMS"):
        copy.write_text(json.dumps(expected, indent=2) + "\n")
    assert json.loads(copy.read_text()) == expected, "Run this test with RANKFILL_WRITE_PARAMS=1."


def test_the_params_of_als_are_accepted_with_one_warning_each(ml, model, ratings):
    from pyspark.ml.recommendation import ALS

    theirs = ALS()
    unused = {
        param.name: theirs.getOrDefault(param)
        for param in theirs.params
        if param.name not in [own.name for own in ml.ALS().params]
    }
    assert len(unused) == 8
    with pytest.warns(UserWarning) as caught:
        stage = ml.ALS(**unused).setRegParam(0.5)
        fitted = stage.fit(ratings, {stage.alpha: 40.0})
    assert [str(each.message).partition(" has no effect: ")[0] for each in caught] == list(unused)
    assert stage.getRegParam() == 0.5
    assert predictions(fitted, ratings) == predictions(model, ratings)


def test_params_reach_the_fit(ml, ratings):
    stage = ml.MatrixCompletion(userCol="who", seed=7, maxRank=1).setStdDevCol("sd")
    data = ratings.selectExpr("concat('u', user) AS who", "item", "rating")
    with pytest.warns(UserWarning, match="rank reached its limit"):
        fitted = stage.fit(data)
    assert fitted.rank == 1
    assert fitted.transform(data).columns == ["who", "item", "rating", "prediction", "sd"]
    assert stage.fit(data, {stage.maxRank: 5}).rank == 2


def test_bad_params_are_refused(ml, ratings):
    with pytest.raises(TypeError, match="regParams"):
        ml.MatrixCompletion(regParams=0.1)
    with pytest.raises(Exception, match="solver"):
        ml.MatrixCompletion(solver="als").fit(ratings)


def test_unknown_ids_are_warned_of(model, ratings):
    with pytest.warns(UserWarning, match="knows NO user"):
        model.transform(ratings.selectExpr("user + 1000 AS user", "item"))


def test_recommendations(model, ratings):
    rated = {(row.user, row.item) for row in ratings.collect()}
    lists = model.recommendForAllUsers(3, exclude=ratings).collect()
    found = {(row.user, best.item) for row in lists for best in row.recommendations}
    assert len(found) == 180 and not found & rated
    one = ratings.limit(1)
    assert model.recommendForAllItems(2).count() == 50
    assert len(model.recommendForUserSubset(one, 99).first().recommendations) == 50
    assert len(model.recommendForItemSubset(one, 4, ratings).first().recommendations) == 4
    assert model.similarItems(2, one).count() == 1


def test_fold_in(model, ratings):
    own = ratings.filter("user = 5")
    twin = own.selectExpr("500 AS user", "item", "rating")
    assert predictions(model.foldIn(twin), twin) == pytest.approx(predictions(model, own), abs=0.01)


def test_fold_in_treats_repeats_as_the_model_says(model, ratings):
    twin = ratings.filter("user = 5").selectExpr("500 AS user", "item", "rating")
    with pytest.raises(Exception, match="duplicates is set to fail"):
        model.copy().setDuplicates("fail").foldIn(twin.union(twin))


def test_implicit_feedback_with_attributes(ml, spark):
    from pyspark.ml.evaluation import RankingEvaluator

    clicks = spark.sql(
        """SELECT u.id AS user, i.id AS item FROM range(90) u, range(45) i
           WHERE u.id % 3 = i.id % 3 AND pmod(hash(u.id, i.id), 10) < 6"""
    )
    training = clicks.filter("pmod(hash(item, user), 4) > 0")
    test = clicks.subtract(training)
    genres = spark.range(48).selectExpr("id", "array(concat('g', id % 3)) AS genres")
    stage = ml.MatrixCompletion(implicitPrefs=True, maxRank=3, itemFeatures=genres.limit(45))
    fitted = stage.copy().fit(training)

    ours, popularity = fitted.rankingMetrics(test, k=5, exclude=training).collect()
    evaluator = RankingEvaluator(metricName="ndcgAtK", k=5)
    assert ours.ndcg == pytest.approx(evaluator.evaluate(fitted.rankingLists(test, 5, training)))
    assert ours.ndcg > 2 * popularity.ndcg

    users = spark.createDataFrame([(1,), (999,)], "user long")
    grown = fitted.withFeatures(itemFeatures=genres).setPopularFallback(True)
    known, unknown = sorted(grown.recommendForUserSubset(users, 16).collect())
    assert sorted(best.item for best in known.recommendations) == list(range(1, 48, 3))
    assert (known.source, unknown.source) == ("model", "popular")


def test_summary(model):
    summary = model.summary
    assert summary.history.count() == summary.totalIterations
    assert summary.singularValues.count() == 2
    assert summary.lambdaPath.first()["lambda"] == summary.rankPenalty
    assert (summary.stopReason, summary.warnings) == ("converged", [])
    assert "rank 2" in summary.html


def test_triples_give_the_same_model(ml, model, ratings):
    from pyspark.mllib.linalg.distributed import CoordinateMatrix

    triples = ratings.rdd.map(tuple)
    for data in (triples, CoordinateMatrix(triples)):
        assert predictions(ml.MatrixCompletion().fit(data), ratings) == predictions(model, ratings)


def test_cross_validation_and_persistence(ml, ratings, tmp_path):
    from pyspark.ml.evaluation import RegressionEvaluator
    from pyspark.ml.tuning import CrossValidator, CrossValidatorModel, ParamGridBuilder

    ml.MatrixCompletion(loss="huber", seed=3).save(str(tmp_path / "stage"))
    stage = ml.MatrixCompletion.load(str(tmp_path / "stage"))
    assert (stage.getLoss(), stage.getSeed()) == ("huber", 3)
    CrossValidator(
        estimator=stage,
        estimatorParamMaps=ParamGridBuilder().addGrid(stage.rank, [1, 2]).build(),
        evaluator=RegressionEvaluator(labelCol="rating"),
        numFolds=2,
        seed=1,
    ).fit(ratings).save(str(tmp_path / "best"))
    assert CrossValidatorModel.load(str(tmp_path / "best")).bestModel.rank == 2


def test_measurements_give_a_model_of_the_cells(spark, ml):
    terms = spark.sql(
        """SELECT m.id AS measurement, pmod(hash(m.id, t.id), 12) AS row,
                  pmod(hash(t.id, m.id, 1), 9) AS column, 1.0 + t.id AS coefficient
           FROM range(400) m, range(3) t"""
    )
    values = (
        terms.selectExpr("measurement", "coefficient * sin(row) * (2 + column) AS value")
        .groupBy("measurement")
        .sum("value")
        .toDF("measurement", "value")
    )
    fitted = ml.MatrixCompletion(measurements=terms).fit(values, {})
    assert fitted.rank == 1
    cell = spark.createDataFrame([(2, 5)], "user long, item long")
    assert predictions(fitted, cell) == pytest.approx([7 * math.sin(2)], abs=1e-4)
