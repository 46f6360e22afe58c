"""Matrix completion for PySpark. The work happens in rankfill.jar, which the session must have."""

import warnings
from typing import Any, Iterable, Optional, Union

from pyspark import RDD, SparkContext
from pyspark.ml.util import JavaMLReadable, JavaMLWritable
from pyspark.ml.wrapper import JavaEstimator, JavaModel, JavaWrapper
from pyspark.mllib.linalg.distributed import CoordinateMatrix, MatrixEntry
from pyspark.sql import DataFrame, SparkSession

from rankfill._params import FitParams, ModelParams

__all__ = ["MatrixCompletion", "MatrixCompletionModel", "MatrixCompletionSummary"]


class MatrixCompletion(
    JavaEstimator["MatrixCompletionModel"],
    FitParams,
    JavaMLWritable,
    JavaMLReadable["MatrixCompletion"],
):
    """Completes a user x item matrix and finds its rank.

    It stands where ``ALS`` does, for ratings and for implicit feedback, with no rank or
    regularisation to choose. ``explainParams()`` describes the params.
    """

    # PySpark's finaliser reads this, even when the constructor has refused its arguments.
    _java_obj: Any = None

    def __init__(
        self,
        *,
        userCol: Optional[str] = None,
        itemCol: Optional[str] = None,
        ratingCol: Optional[str] = None,
        weightCol: Optional[str] = None,
        timeCol: Optional[str] = None,
        predictionCol: Optional[str] = None,
        stdDevCol: Optional[str] = None,
        coldStartStrategy: Optional[str] = None,
        checkIds: Optional[bool] = None,
        popularFallback: Optional[bool] = None,
        excludeKnown: Optional[bool] = None,
        explain: Optional[bool] = None,
        rankingLength: Optional[int] = None,
        solver: Optional[str] = None,
        engine: Optional[str] = None,
        loss: Optional[str] = None,
        duplicates: Optional[str] = None,
        tuning: Optional[str] = None,
        seed: Optional[int] = None,
        rank: Optional[int] = None,
        maxRank: Optional[int] = None,
        maxIter: Optional[int] = None,
        numBlocks: Optional[int] = None,
        rankPenalty: Optional[float] = None,
        tol: Optional[float] = None,
        center: Optional[float] = None,
        quantile: Optional[float] = None,
        lossWidth: Optional[float] = None,
        clipMin: Optional[float] = None,
        clipMax: Optional[float] = None,
        offsets: Optional[bool] = None,
        lineSearch: Optional[bool] = None,
        dimensionReduction: Optional[bool] = None,
        consistency: Optional[bool] = None,
        implicitPrefs: Optional[bool] = None,
        neighbours: Optional[bool] = None,
        priors: Optional[bool] = None,
        nonnegative: Optional[bool] = None,
        goal: Optional[str] = None,
        horizon: Optional[str] = None,
        warmStart: Optional[str] = None,
        checkpointDir: Optional[str] = None,
        userFeatures: Optional[DataFrame] = None,
        itemFeatures: Optional[DataFrame] = None,
        measurements: Optional[DataFrame] = None,
    ) -> None:
        given = {name: value for name, value in locals().items() if hasattr(FitParams, name)}
        given.pop("__class__", None)
        super().__init__()
        self._java_obj = _java_class("MatrixCompletion")(self.uid)
        self._describe(self._java_obj)
        self.setParams(**given).setUserFeatures(userFeatures).setItemFeatures(itemFeatures)
        self.setMeasurements(measurements)

    def setUserFeatures(self, table: Optional[DataFrame]) -> "MatrixCompletion":
        """Gives the users' attributes, with the id first. Copies keep them; saving does not."""
        self._call_java("setUserFeatures", table)
        return self

    def setItemFeatures(self, table: Optional[DataFrame]) -> "MatrixCompletion":
        """The same for the items."""
        self._call_java("setItemFeatures", table)
        return self

    def setMeasurements(self, terms: Optional[DataFrame]) -> "MatrixCompletion":
        """Gives linear measurements, as measurement, row, column and coefficient.

        ``fit`` then takes measurement and value. Copies keep the table; saving does not.
        """
        self._call_java("setMeasurements", terms)
        return self

    def setParams(self, **params: Union[str, float, bool, None]) -> "MatrixCompletion":
        """Sets params by name. None leaves a param as it is."""
        return self._set(**{name: value for name, value in params.items() if value is not None})

    def _fit(
        self, dataset: Union[DataFrame, CoordinateMatrix, "RDD[Any]"]
    ) -> "MatrixCompletionModel":
        if isinstance(dataset, CoordinateMatrix):
            dataset = dataset.entries
        if isinstance(dataset, RDD):
            dataset = self._from_triples(dataset)
        model = super()._fit(dataset)
        _warn(model.summary.warnings)
        return model

    def _from_triples(self, triples: "RDD[Any]") -> DataFrame:
        def as_row(entry: Any) -> tuple[int, int, float]:
            i, j, value = (
                (entry.i, entry.j, entry.value) if isinstance(entry, MatrixEntry) else entry
            )
            return i, j, float(value)

        frame = SparkSession.builder.getOrCreate().createDataFrame(
            triples.map(as_row), "i long, j long, value double"
        )
        return frame.toDF(self.getUserCol(), self.getItemCol(), self.getRatingCol())

    def _create_model(self, java_model: Any) -> "MatrixCompletionModel":
        return MatrixCompletionModel(java_model)


class MatrixCompletionModel(
    JavaModel, ModelParams, JavaMLWritable, JavaMLReadable["MatrixCompletionModel"]
):
    """A completed matrix.

    Recommendations have ALS's shape, best first by the unclipped score. ``exclude`` holds
    (user, item) pairs to leave out, such as the training ratings.
    """

    def __init__(self, java_model: Any = None) -> None:
        JavaModel.__init__(self, java_model)
        if java_model is not None:
            self._describe(java_model)

    def _transfer_params_from_java(self) -> None:
        super()._transfer_params_from_java()
        self._describe(self._java_obj)

    @classmethod
    def load(cls, path: str) -> "MatrixCompletionModel":
        """Loads a model saved from Python, the JVM or the command line."""
        _java_class("MatrixCompletionModel")
        return super().load(path)

    @property
    def rank(self) -> int:
        """The number of features. Offsets do not count."""
        return self._call_java("rank")

    @property
    def mean(self) -> float:
        """The constant in every prediction."""
        return self._call_java("mean")

    @property
    def userFactors(self) -> DataFrame:
        """The users' id, features, offset, variances and offsetVariance."""
        return self._call_java("userFactors")

    @property
    def itemFactors(self) -> DataFrame:
        """The same for the items."""
        return self._call_java("itemFactors")

    @property
    def summary(self) -> "MatrixCompletionSummary":
        """How the fit went."""
        return MatrixCompletionSummary(self._call_java("summary"))

    def recommendForAllUsers(
        self, numItems: int, exclude: Optional[DataFrame] = None, items: Optional[DataFrame] = None
    ) -> DataFrame:
        """Each user's best items. With ``items``, only those in its item column are listed."""
        return self._query("recommendForAllUsers", numItems, exclude, items)

    def recommendForAllItems(self, numUsers: int, exclude: Optional[DataFrame] = None) -> DataFrame:
        return self._query("recommendForAllItems", numUsers, exclude)

    def recommendForUserSubset(
        self,
        dataset: DataFrame,
        numItems: int,
        exclude: Optional[DataFrame] = None,
        items: Optional[DataFrame] = None,
    ) -> DataFrame:
        """The same for the users in ``dataset``."""
        return self._query("recommendForUserSubset", dataset, numItems, exclude, items)

    def rankCandidates(self, candidates: DataFrame, numItems: int) -> DataFrame:
        """For each user of these (user, item) pairs, the best of that user's own items."""
        return self._query("rankCandidates", candidates, numItems)

    def recommendForItemSubset(
        self, dataset: DataFrame, numUsers: int, exclude: Optional[DataFrame] = None
    ) -> DataFrame:
        return self._query("recommendForItemSubset", dataset, numUsers, exclude)

    def similarItems(
        self, numItems: int, items: Optional[DataFrame] = None, among: Optional[DataFrame] = None
    ) -> DataFrame:
        """For each item, or each of ``items``, the others with the highest cosine of features.

        With ``among``, only the items in its item column are listed.
        """
        return self._query("similarItems", items, numItems, among)

    def similarToBaskets(
        self, baskets: DataFrame, numItems: int, among: Optional[DataFrame] = None
    ) -> DataFrame:
        """The same for baskets of items, whose names are in the user column."""
        return self._query("similarToBaskets", baskets, numItems, among)

    def rankingMetrics(
        self, test: DataFrame, k: int = 20, exclude: Optional[DataFrame] = None
    ) -> DataFrame:
        """Recall, NDCG, precision, MAP and coverage at ``k``, for the model and for popularity."""
        found = self._with_warnings("rankingMetrics", test, k, exclude)
        return DataFrame(found, test.sparkSession)

    def rankingLists(
        self, test: DataFrame, k: int = 20, exclude: Optional[DataFrame] = None
    ) -> DataFrame:
        """Each test user's list and test items, as ``RankingEvaluator`` takes them."""
        self._transfer_params_to_java()
        return self._call_java("rankingLists", test, k, exclude)

    def foldIn(
        self,
        ratings: DataFrame,
        userFeatures: Optional[DataFrame] = None,
        itemFeatures: Optional[DataFrame] = None,
    ) -> "MatrixCompletionModel":
        """A model that also knows the new users in these ratings, with no refit."""
        return self._from_java(self._with_warnings("foldIn", ratings, userFeatures, itemFeatures))

    def update(self, ratings: DataFrame, entries: Optional[str] = None) -> "MatrixCompletionModel":
        """A model whose users in these rows are fitted again, and that has their new items.

        ``entries`` is "new" if the rows are what known users did since the fit, and "all" if they
        are their whole histories. By default it is told from their counts.
        """
        return self._from_java(self._with_warnings("update", ratings, entries))

    def vectors(self, side: str) -> DataFrame:
        """The id and vector of the "users" or the "items", for an index by dot product."""
        return self._query("vectors", side)

    def withFeatures(
        self, userFeatures: Optional[DataFrame] = None, itemFeatures: Optional[DataFrame] = None
    ) -> "MatrixCompletionModel":
        """A model that also knows the new ids in these tables, each placed by its attributes."""
        self._transfer_params_to_java()
        tables = (None if table is None else table._jdf for table in (userFeatures, itemFeatures))
        return self._from_java(self._java_obj.withFeatures(*tables))

    def _transform(self, dataset: DataFrame) -> DataFrame:
        return DataFrame(self._with_warnings("transform", dataset), dataset.sparkSession)

    def _query(self, method: str, *arguments: Union[DataFrame, int, str, None]) -> DataFrame:
        self._transfer_params_to_java()
        return self._call_java(method, *arguments)

    def _with_warnings(self, method: str, *arguments: Union[DataFrame, int, str, None]) -> Any:
        self._transfer_params_to_java()
        support = _java_class("PythonSupport")()
        given = (each._jdf if isinstance(each, DataFrame) else each for each in arguments)
        result = getattr(support, method)(self._java_obj, *given)
        _warn(support.warnings())
        return result


class MatrixCompletionSummary(JavaWrapper):
    """How a fit went."""

    @property
    def history(self) -> DataFrame:
        """One row for each iteration: iteration, rank, objective, lambda, trainingRmse."""
        return self._call_java("history")

    @property
    def lambdaPath(self) -> DataFrame:
        """One row for each lambda tried: lambda, rank, loss, zeta, iterations."""
        return self._call_java("lambdaPath")

    @property
    def singularValues(self) -> DataFrame:
        """One row for each feature: component, singularValue."""
        return self._call_java("singularValues")

    @property
    def totalIterations(self) -> int:
        """The iterations of the run that gave the model."""
        return self._call_java("totalIterations")

    @property
    def stopReason(self) -> str:
        """converged, maxIterations or lineSearchFailed."""
        return self._call_java("stopReason")

    @property
    def rankPenalty(self) -> float:
        """The final lambda."""
        return self._call_java("rankPenalty")

    @property
    def warnings(self) -> list[str]:
        """What the fit warned of."""
        return list(self._call_java("warnings"))

    @property
    def json(self) -> str:
        """Everything, as in the model folder's summary.json."""
        return self._call_java("json")

    @property
    def html(self) -> str:
        """The model folder's report.html, for a notebook to display."""
        return self._call_java("html")


def _java_class(name: str) -> Any:
    jvm = SparkContext._jvm
    if jvm is None or SparkContext._active_spark_context is None:
        raise RuntimeError(
            "rankfill.ml needs a running classic Spark session, such as Databricks' dedicated "
            "compute. Under Spark Connect, run the commands of rankfill.jar (rankfill.cli.Main) "
            "in a JVM client or a JAR task: they read and write through the session."
        )
    found = getattr(jvm, "rankfill.ml." + name)
    if type(found).__name__ == "JavaPackage":
        raise RuntimeError(
            "rankfill.jar is not on Spark's class path. Start Spark with --jars rankfill.jar, "
            "or install the jar as a cluster library."
        )
    return found


def _warn(messages: Iterable[str]) -> None:
    """A notebook shows Python's warnings, but not the JVM's log."""
    for message in messages:
        warnings.warn(message, stacklevel=4)
