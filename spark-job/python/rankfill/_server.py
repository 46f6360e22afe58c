"""Runs the stages on a Spark Connect server that has the jar. rankfill.ml.ConnectCalls says how."""

import json
import weakref
from functools import reduce
from typing import Any

from pyspark.ml.wrapper import JavaEstimator, JavaModel
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

ESTIMATOR = "rankfill.ml.MatrixCompletion"

_MARK = "_rankfill_call"
_has_jar: "weakref.WeakKeyDictionary[Any, bool]" = weakref.WeakKeyDictionary()


class _Fitter(JavaEstimator[Any]):
    """Sends a call through ``fit``, and wraps the model that the server then holds."""

    def __init__(self, model_class: Any) -> None:
        super().__init__(ESTIMATOR)  # type: ignore[arg-type]
        self._model_class = model_class

    def _create_model(self, reference: Any) -> Any:
        return self._model_class(reference)


def has_jar(session: Any) -> bool:
    """Whether the server can run the stages. Servers refuse an unknown stage in various words."""
    if session not in _has_jar:
        try:
            _Fitter(None)._fit(_carrier(session, "hello"))
        except Exception as refusal:
            _has_jar[session] = "Rankfill is on this server" in str(refusal)
    return _has_jar[session]


def fit(estimator: Any, data: Any, *tables: Any) -> Any:
    if any(table is not None for table in tables):
        data = _carrier(data.sparkSession, "fit", data, *tables)
    return JavaEstimator._fit(estimator, data)


def call(model: Any, returns: str, method: str, *arguments: Any) -> Any:
    """Calls a method of the server's model, which ``returns`` a table, a model or a value."""
    carrier = _carrier(SparkSession.active(), method, *arguments)
    answer = JavaModel._transform(model, carrier)
    if returns == "table":
        return answer
    if returns == "model":
        made = _Fitter(type(model))._fit(answer)
        return model._copyValues(made._resetUid(model.uid))
    return json.loads(answer.collect()[0][0])


def _carrier(session: Any, method: str, *arguments: Any) -> Any:
    tables = {k: each for k, each in enumerate(arguments) if hasattr(each, "sparkSession")}
    parts = [
        table.select(F.lit(k).alias(_MARK), F.struct("*").alias(f"table{k}"))
        for k, table in tables.items()
    ] or [session.range(0).select(F.lit(0).alias(_MARK))]
    union = reduce(lambda a, b: a.unionByName(b, allowMissingColumns=True), parts)
    text = json.dumps([method, *({} if k in tables else each for k, each in enumerate(arguments))])
    return union.withMetadata(_MARK, {_MARK: text})
