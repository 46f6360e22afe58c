"""Matrix completion for PySpark, in a classic session or under Spark Connect.

The work happens in rankfill.jar. A classic session gets it from this package if it lacks it. A
Connect server that lacks it leaves the work to the client.
"""

import contextlib
import json
import pkgutil
import sys
from typing import TYPE_CHECKING, Any, Callable, Optional, Union

from pyspark.ml.param import Param, Params
from pyspark.ml.util import DefaultParamsReader, DefaultParamsWriter, JavaMLReadable, JavaMLWritable
from pyspark.ml.wrapper import JavaEstimator, JavaModel, JavaWrapper
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.utils import is_remote

from rankfill import _classic, _server
from rankfill._als import AlsParams, without_unused
from rankfill._messages import warn
from rankfill._params import FitParams, ModelParams

if TYPE_CHECKING:
    from pyspark import RDD
    from pyspark.mllib.linalg.distributed import CoordinateMatrix

    from rankfill._client import ClientModel

__all__ = [
    "ALS",
    "ALSModel",
    "MatrixCompletion",
    "MatrixCompletionModel",
    "MatrixCompletionSummary",
    "addJar",
]

_ParamMap = Optional[dict[Param[Any], Any]]

# The model's methods that PythonSupport wraps, to keep their warnings.
_MAY_WARN = ("transform", "rankingMetrics", "foldIn", "update")


class MatrixCompletion(
    JavaEstimator["MatrixCompletionModel"],
    AlsParams,
    FitParams,
    JavaMLWritable,
    JavaMLReadable["MatrixCompletion"],
):
    """Completes a user x item matrix and finds its rank.

    It stands where ``ALS`` does, for ratings and for implicit feedback, with no rank or
    regularisation to choose. ``explainParams()`` describes the params. Those that only ALS needs,
    such as ``regParam``, are accepted with a warning.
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
        **alsParams: Union[str, float],
    ) -> None:
        given = {name: value for name, value in locals().items() if hasattr(FitParams, name)}
        given.pop("__class__", None)
        for name in alsParams:
            if not isinstance(vars(AlsParams).get(name), property):
                raise TypeError(f"MatrixCompletion has no param {name}.")
        super().__init__()
        self._tables: dict[str, Optional[DataFrame]] = {}
        if is_remote():
            self._java_obj = _server.ESTIMATOR
            _describe_without_jvm(self)
        else:
            self._java_obj = _classic.java_class("MatrixCompletion")(self.uid)
            self._describe(self._java_obj)
        self.setParams(**given, **alsParams).setMeasurements(measurements)
        self.setUserFeatures(userFeatures).setItemFeatures(itemFeatures)

    def setUserFeatures(self, table: Optional[DataFrame]) -> "MatrixCompletion":
        """Gives the users' attributes, with the id first. Copies keep them; saving does not."""
        return self._set_table("setUserFeatures", table)

    def setItemFeatures(self, table: Optional[DataFrame]) -> "MatrixCompletion":
        """The same for the items."""
        return self._set_table("setItemFeatures", table)

    def setMeasurements(self, terms: Optional[DataFrame]) -> "MatrixCompletion":
        """Gives linear measurements, as measurement, row, column and coefficient.

        ``fit`` then takes measurement and value. Copies keep the table; saving does not.
        """
        return self._set_table("setMeasurements", terms)

    def setParams(self, **params: Union[str, float, bool, None]) -> "MatrixCompletion":
        """Sets params by name. None leaves a param as it is."""
        return self._set(**{name: value for name, value in params.items() if value is not None})

    def copy(self, extra: _ParamMap = None) -> "MatrixCompletion":
        self._warn_of([param.name for param in extra or {}])
        extra = without_unused(extra)
        return Params.copy(self, extra) if is_remote() else super().copy(extra)

    def clear(self, param: Param[Any]) -> None:
        Params.clear(self, param) if is_remote() else super().clear(param)

    def write(self) -> Any:
        return DefaultParamsWriter(self) if _runs_on_client() else super().write()

    @classmethod
    def read(cls) -> Any:
        addJar()
        return DefaultParamsReader(cls) if _runs_on_client() else super().read()  # type: ignore

    def _set_table(self, setter: str, table: Optional[DataFrame]) -> "MatrixCompletion":
        self._tables = {**self._tables, setter: table}
        if not is_remote():
            self._call_java(setter, table)
        return self

    def _fit(
        self, dataset: Union[DataFrame, "CoordinateMatrix", "RDD[Any]"]
    ) -> "MatrixCompletionModel":
        tables = [
            self._tables[f"set{name}"] for name in ("UserFeatures", "ItemFeatures", "Measurements")
        ]
        if _runs_on_client():
            from rankfill import _client

            model = MatrixCompletionModel()._resetUid(self.uid)
            model._local = _client.fit(self, dataset, *tables)
            return self._copyValues(model)  # type: ignore[return-value]
        if is_remote():
            model = _server.fit(self, dataset, *tables)
        else:
            model = super()._fit(
                dataset if isinstance(dataset, DataFrame) else self._from_triples(dataset)
            )
        warn(model.summary.warnings)
        return model

    def _from_triples(self, triples: Union["CoordinateMatrix", "RDD[Any]"]) -> DataFrame:
        from pyspark.mllib.linalg.distributed import MatrixEntry

        def as_row(entry: Any) -> tuple[int, int, float]:
            i, j, value = (
                (entry.i, entry.j, entry.value) if isinstance(entry, MatrixEntry) else entry
            )
            return i, j, float(value)

        rows: Any = getattr(triples, "entries", triples)
        frame = SparkSession.builder.getOrCreate().createDataFrame(
            rows.map(as_row), "i long, j long, value double"
        )
        return frame.toDF(self.getUserCol(), self.getItemCol(), self.getRatingCol())

    def _create_model(self, java_model: Any) -> "MatrixCompletionModel":
        return MatrixCompletionModel(java_model)


class MatrixCompletionModel(
    JavaModel, AlsParams, ModelParams, JavaMLWritable, JavaMLReadable["MatrixCompletionModel"]
):
    """A completed matrix.

    Recommendations have ALS's shape, best first by the unclipped score. ``exclude`` holds
    (user, item) pairs to leave out, such as the training ratings.
    """

    def __init__(self, java_model: Any = None) -> None:
        JavaModel.__init__(self, java_model)
        # The model itself, if a Connect server has left it to the client.
        self._local: Optional["ClientModel"] = None
        if is_remote():
            _describe_without_jvm(self)
        elif java_model is not None:
            self._describe(java_model)

    def __del__(self, exiting: Callable[[], bool] = sys.is_finalizing) -> None:
        # PySpark would ask the Connect server to drop the model, and wait forever for the reply
        # once Python is exiting. By then it has already had the server drop all of its models.
        if not exiting():
            super().__del__()

    def __repr__(self) -> str:
        return f"MatrixCompletionModel: uid={self.uid}, rank={self.rank}"

    def copy(self, extra: _ParamMap = None) -> "MatrixCompletionModel":
        return super().copy(without_unused(extra))

    def clear(self, param: Param[Any]) -> None:
        if not is_remote():
            return super().clear(param)
        Params.clear(self, param)
        if self._local is None:
            # The server's model keeps the params of its fit, so this needs another.
            other = _server.call(self, "model", "clear", param.name)
            self._java_obj, other._java_obj = other._java_obj, self._java_obj

    def write(self) -> Any:
        if self._local is None:
            return super().write()
        from rankfill._client import ClientWriter

        return ClientWriter(self)

    @classmethod
    def read(cls) -> Any:
        if _runs_on_client():
            from rankfill._client import ClientReader

            return ClientReader(cls)
        addJar()
        return super().read()

    def _transfer_params_from_java(self) -> None:
        super()._transfer_params_from_java()
        self._describe(self._java_obj)

    @classmethod
    def load(cls, path: str) -> "MatrixCompletionModel":
        """Loads a model saved from Python, the JVM or the command line."""
        return super().load(path)

    @property
    def rank(self) -> int:
        """The number of features. Offsets do not count."""
        return self._call("value", "rank")

    @property
    def mean(self) -> float:
        """The constant in every prediction."""
        return self._call("value", "mean")

    @property
    def userFactors(self) -> DataFrame:
        """The users' id, features, offset, variances and offsetVariance."""
        return self._query("userFactors")

    @property
    def itemFactors(self) -> DataFrame:
        """The same for the items."""
        return self._query("itemFactors")

    @property
    def summary(self) -> "MatrixCompletionSummary":
        """How the fit went."""
        if self._local is not None:
            return _ConnectSummary(self._local.summary)
        if is_remote():
            return _ConnectSummary(self._ask_servers_summary)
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
        return self._query("rankingMetrics", test, k, exclude)

    def rankingLists(
        self, test: DataFrame, k: int = 20, exclude: Optional[DataFrame] = None
    ) -> DataFrame:
        """Each test user's list and test items, as ``RankingEvaluator`` takes them."""
        return self._query("rankingLists", test, k, exclude)

    def foldIn(
        self,
        ratings: DataFrame,
        userFeatures: Optional[DataFrame] = None,
        itemFeatures: Optional[DataFrame] = None,
    ) -> "MatrixCompletionModel":
        """A model that also knows the new users in these ratings, with no refit."""
        return self._call("model", "foldIn", ratings, userFeatures, itemFeatures)

    def update(self, ratings: DataFrame, entries: Optional[str] = None) -> "MatrixCompletionModel":
        """A model whose users in these rows are fitted again, and that has their new items.

        ``entries`` is "new" if the rows are what known users did since the fit, and "all" if they
        are their whole histories. By default it is told from their counts.
        """
        return self._call("model", "update", ratings, entries)

    def vectors(self, side: str) -> DataFrame:
        """The id and vector of the "users" or the "items", for an index by dot product."""
        return self._query("vectors", side)

    def withFeatures(
        self, userFeatures: Optional[DataFrame] = None, itemFeatures: Optional[DataFrame] = None
    ) -> "MatrixCompletionModel":
        """A model that also knows the new ids in these tables, each placed by its attributes."""
        return self._call("model", "withFeatures", userFeatures, itemFeatures)

    def _transform(self, dataset: DataFrame) -> DataFrame:
        if is_remote() and self._local is None:
            return super()._transform(dataset)
        return self._query("transform", dataset)

    def _query(self, method: str, *arguments: Union[DataFrame, int, str, None]) -> DataFrame:
        return self._call("table", method, *arguments)

    def _call(self, returns: str, method: str, *arguments: Union[DataFrame, int, str, None]) -> Any:
        """Calls a method of the Java model, which ``returns`` a table, a model or a value."""
        if self._local is not None:
            result = getattr(self._local, method)(self, *arguments)
            if returns != "model":
                return result
            made = self.copy()
            made._local = result
            return made
        if is_remote():
            return _server.call(self, returns, method, *arguments)
        self._transfer_params_to_java()
        given = [each._jdf if isinstance(each, DataFrame) else each for each in arguments]
        if method in _MAY_WARN:
            support = _classic.java_class("PythonSupport")()
            result = getattr(support, method)(self._java_obj, *given)
            warn(support.warnings())
        else:
            result = getattr(self._java_obj, method)(*given)
        if returns == "table":
            frames = (each.sparkSession for each in arguments if isinstance(each, DataFrame))
            return DataFrame(result, next(frames, None) or SparkSession.active())
        return self._from_java(result) if returns == "model" else result

    def _ask_servers_summary(self, name: str) -> Any:
        returns = "table" if name in ("history", "lambdaPath", "singularValues") else "value"
        return _server.call(self, returns, "summary." + name)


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


class _ConnectSummary(MatrixCompletionSummary):
    def __init__(self, ask: Callable[[str], Any]) -> None:
        super().__init__()
        self._ask = ask

    def _call_java(self, name: str, *arguments: Any) -> Any:
        return self._ask(name)


# With these names, a program for Spark's ALS needs only its import changed.
ALS = MatrixCompletion
ALSModel = MatrixCompletionModel


def addJar() -> None:
    """Gives the jar to a running classic session that lacks it.

    Importing this module, and making or loading a stage, do so too. Call it before loading a
    pipeline or a cross-validator in a session that was started after the import.
    """
    if not is_remote():
        _classic.java_class("MatrixCompletion")


def _runs_on_client() -> bool:
    return is_remote() and not _server.has_jar(SparkSession.active())


def _describe_without_jvm(stage: Params) -> None:
    """Takes each param's help and default from a copy of the Java stages', which a test checks."""
    described = json.loads(pkgutil.get_data("rankfill", "params.json") or "")
    for param in stage.params:
        param.doc = described[param.name]["doc"]
        if "default" in described[param.name]:
            stage._setDefault(**{param.name: described[param.name]["default"]})


# Without a session yet, or where the jar cannot be added, the first use of a stage says so.
with contextlib.suppress(RuntimeError):
    addJar()
