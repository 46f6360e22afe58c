"""Runs the stages on a Spark Connect client, for a server that lacks the jar.

A JVM beside this process fits and makes lists, as for ``rankfill.fit``. Predictions are joins with
the uploaded factors, so they stay on the server and have no limit. The methods of ``ClientModel``
have the names and arguments of the Java model's.
"""

import json
from functools import cached_property
from typing import Any, Optional

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.ml.util import MLReader, MLWriter
from pyspark.sql import SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import StringType

from rankfill import _model
from rankfill._columns import Array
from rankfill._messages import warn
from rankfill._params import FitParams, ModelParams
from rankfill._transfer import check_rows, column, download, row_limit, upload

_ID_TYPES = {"int": pa.int32(), "long": pa.int64(), "string": pa.string()}
_KEYWORDS = {"rankPenalty": "lambda", "numBlocks": "blocks", "warmStart": "warm_start"}
_KEYWORDS["checkpointDir"] = "checkpoint_dir"
_SUMMARY_TABLES = {
    "history": (
        "history",
        "iteration int, rank int, objective double, lambda double, trainingRmse double",
    ),
    "lambdaPath": (
        "lambdaPath",
        "lambda double, rank int, loss double, zeta double, iterations int",
    ),
}
_SUMMARY_KEYS = {"totalIterations": "iterations", "rankPenalty": "lambda"}


def fit(stage: FitParams, data: Any, users: Any, items: Any, terms: Any) -> "ClientModel":
    warn(
        [
            "The Spark Connect server lacks rankfill.jar, so the fit runs on this client, which "
            f"takes up to {row_limit():,} rows. Paths are the client's."
        ]
    )
    options = {
        _KEYWORDS.get(param.name, param.name): value
        for param, value in stage._paramMap.items()
        if param.name == "duplicates" or not hasattr(ModelParams, param.name)
    }
    if "clipMin" in options or "clipMax" in options:
        limits = options.pop("clipMin", -np.inf), options.pop("clipMax", np.inf)
        options["clip"] = [str(limit).replace("inf", "Infinity") for limit in limits]
    options.update(user_features=download(users), item_features=download(items))
    if terms is not None:
        return ClientModel(_model.fit(download(data), measurements=download(terms), **options))
    entries, roles = _entries(stage, data, stage.getImplicitPrefs())
    return ClientModel(_model.fit(entries, **roles, **options), entries.select(["user", "item"]))


def _entries(stage: ModelParams, data: Any, implicit: bool) -> tuple[Any, dict[str, str]]:
    """The rows in the columns that the params name, and the keywords that give them their roles."""
    fields = {"user": stage.getUserCol(), "item": stage.getItemCol()}
    rating = stage.getRatingCol()
    present = rating.lower() in (name.lower() for name in data.columns)
    if not implicit or present or (rating and stage.isSet(stage.ratingCol)):
        fields["rating"] = rating
    for role, param in (("weight", stage.weightCol), ("time", stage.timeCol)):
        if stage.isDefined(param):
            fields[role] = stage.getOrDefault(param)
    return download(data, fields), {"rating": "none", **{role: role for role in fields}}


class ClientModel:
    """A model in this process. Every method takes the stage whose params it follows."""

    def __init__(self, model: _model.Model, fitted_pairs: Any = None) -> None:
        # Lists come back as plain arrays, whatever was fitted.
        model._library = "numpy"
        self.model, self._fitted_pairs = model, fitted_pairs

    def rank(self, stage: ModelParams) -> int:
        return self.model.rank

    def mean(self, stage: ModelParams) -> float:
        return self.model.mean

    def userFactors(self, stage: ModelParams) -> Any:
        return self._public_factors("user")

    def itemFactors(self, stage: ModelParams) -> Any:
        return self._public_factors("item")

    def summary(self, name: str) -> Any:
        found = self.model.summary
        if name in _SUMMARY_TABLES:
            key, schema = _SUMMARY_TABLES[name]
            fields = [field.split() for field in schema.split(", ")]
            rows = [
                [(int if kind == "int" else float)(row[n]) for n, kind in fields]
                for row in found[key]
            ]
            return SparkSession.active().createDataFrame(rows, schema)
        if name == "singularValues":
            values = list(enumerate(found[name], 1))
            return SparkSession.active().createDataFrame(
                values, "component int, singularValue double"
            )
        if name in ("json", "html"):
            return json.dumps(found) if name == "json" else self.model.report
        return found[_SUMMARY_KEYS.get(name, name)]

    def transform(self, stage: ModelParams, data: Any) -> Any:
        if not stage.isDefined(stage.rankingLength):
            return self._predictions(stage, data)
        if self._fitted_pairs is None:
            raise ValueError(
                "rankingLength leaves out the pairs that were fitted, which a model that was "
                "loaded on the client does not have. Clear it, or call rankingLists with them."
            )
        return self._ranking_lists(stage, data, stage.getRankingLength(), self._fitted_pairs)

    def recommendForAllUsers(self, stage: ModelParams, top: int, exclude: Any, items: Any) -> Any:
        check_rows(len(self.model.users) * min(top, len(self.model.items)), "The result")
        return self.recommendForUserSubset(stage, None, top, exclude, items)

    def recommendForUserSubset(
        self, stage: ModelParams, users: Any, top: int, exclude: Any, items: Any
    ) -> Any:
        asked, allowed = self._ids(stage, users, "user"), self._ids(stage, items, "item")
        return self._for_users(
            stage, top, users=asked, exclude=self._pairs(stage, exclude), items=allowed
        )

    def rankCandidates(self, stage: ModelParams, candidates: Any, top: int) -> Any:
        return self._for_users(stage, top, candidates=self._pairs(stage, candidates))

    def recommendForAllItems(self, stage: ModelParams, top: int, exclude: Any) -> Any:
        return self.recommendForItemSubset(stage, None, top, exclude)

    def recommendForItemSubset(self, stage: ModelParams, items: Any, top: int, exclude: Any) -> Any:
        if stage.getExcludeKnown() or stage.getExplain():
            raise ValueError("excludeKnown and explain apply to lists of items, not of users.")
        asked, pairs = self._ids(stage, items, "item"), self._pairs(stage, exclude)
        swapped = pairs.rename_columns(["item", "user"]) if pairs else None
        options = {"top": top, "users": asked, "exclude": swapped}
        found = self.model._rows("recommend", options, transposed=True)
        names = stage.getItemCol(), "recommendations", stage.getUserCol(), "rating"
        return self._nested(found, ("user", "item"), ("item", "user"), names, False)

    def similarItems(self, stage: ModelParams, items: Any, top: int, among: Any) -> Any:
        asked, allowed = self._ids(stage, items, "item"), self._ids(stage, among, "item")
        names = stage.getItemCol(), "similar", stage.getItemCol(), "similarity"
        found = self.model.similar(asked, top, among=allowed)
        return self._nested(found, ("item", "similar"), ("item", "item"), names, False)

    def similarToBaskets(self, stage: ModelParams, baskets: Any, top: int, among: Any) -> Any:
        pairs = download(baskets, {"user": stage.getUserCol(), "item": stage.getItemCol()})
        found = self.model.similar(None, top, among=self._ids(stage, among, "item"), baskets=pairs)
        names = stage.getUserCol(), "similar", stage.getItemCol(), "similarity"
        return self._nested(found, ("basket", "similar"), (None, "item"), names, False)

    def rankingMetrics(self, stage: ModelParams, test: Any, k: int, exclude: Any) -> Any:
        found = self.model.evaluate(self._relevant(stage, test), self._pairs(stage, exclude), top=k)
        names = ("recall", "ndcg", "precision", "map", "coverage")
        rows = [
            [source, lists["k"], lists["users"], *(float(lists[name]) for name in names), repeats]
            for source, figures in {"model": found["test"], **found["baselines"]}.items()
            for repeats, lists in ((False, figures), (True, figures.get("withRepeats")))
            if lists is not None
        ]
        doubles = ", ".join(f"{name} double" for name in names)
        schema = f"source string, k int, users long, {doubles}, withRepeats boolean"
        frame = SparkSession.active().createDataFrame(rows, schema)
        return frame if "withRepeats" in found["test"] else frame.drop("withRepeats")

    def rankingLists(self, stage: ModelParams, test: Any, k: int, exclude: Any) -> Any:
        return self._ranking_lists(stage, test, k, self._pairs(stage, exclude))

    def foldIn(
        self, stage: ModelParams, data: Any, users: Any, items: Any, **options: Any
    ) -> "ClientModel":
        entries, roles = _entries(stage, data, self.model._is_implicit())
        options.update(roles, user_features=download(users), item_features=download(items))
        if stage.isSet(stage.duplicates):
            options["duplicates"] = stage.getDuplicates()
        return ClientModel(self.model.fold_in(entries, **options), self._fitted_pairs)

    def update(self, stage: ModelParams, data: Any, entries: Optional[str]) -> "ClientModel":
        return self.foldIn(stage, data, None, None, update=True, entries=entries)

    def vectors(self, stage: ModelParams, side: str) -> Any:
        found = self.model.vectors(side)
        ids, vectors = pa.array(found["id"]), found["vector"].astype(np.float32)
        return upload(pa.table({"id": ids.cast(self._type(side[:-1])), "vector": _arrow(vectors)}))

    def withFeatures(self, stage: ModelParams, users: Any, items: Any) -> "ClientModel":
        placed = self.model.with_features(download(users), download(items))
        return ClientModel(placed, self._fitted_pairs)

    def _for_users(self, stage: ModelParams, top: int, **options: Any) -> Any:
        options.update(exclude_known=stage.getExcludeKnown(), explain=stage.getExplain())
        found = self.model.recommend(top=top, source=True, **options)
        names = stage.getUserCol(), "recommendations", stage.getItemCol(), "rating"
        return self._nested(
            found, ("user", "item"), ("user", "item"), names, stage.getPopularFallback()
        )

    def _nested(
        self,
        found: dict[str, Array],
        fields: tuple[str, str],
        sides: tuple[Optional[str], str],
        names: tuple[str, str, str, str],
        marked: bool,
    ) -> Any:
        """Lists in ALS's shape, from a row for each listed id.

        ``fields`` are those of the query and the listed id, and ``sides`` say what ids they hold.
        ``names`` are for the query, the list, and the id and the score in it.
        """
        marked = marked and "source" in found
        if "source" in found and not marked:
            found = {name: cells[found["source"] == "model"] for name, cells in found.items()}
        starts = np.flatnonzero(found["rank"] == 1)
        listed = self._type(sides[1])
        entry = {names[2]: pa.array(found[fields[1]]).cast(listed)}
        entry[names[3]] = pa.array(found["score"].astype(np.float32))
        if "because" in found:
            entry["because"] = pa.array(found["because"]).cast(listed)
            entry["reason"] = pa.array(found["reason"], pa.string())
        queries = pa.array(found[fields[0]][starts])
        if sides[0] is not None and not (marked and len(queries)):
            queries = queries.cast(self._type(sides[0]))
        entries = pa.StructArray.from_arrays(list(entry.values()), list(entry))
        table = {names[0]: queries, names[1]: _lists(starts, entries)}
        if marked:
            table["source"] = pa.array(found["source"][starts], pa.string())
        return upload(pa.table(table))

    def _ranking_lists(self, stage: ModelParams, test: Any, k: int, exclude: Any) -> Any:
        wanted = self._relevant(stage, test).group_by(["user", "item"]).aggregate([])
        found = self.model.recommend(pc.unique(wanted["user"]), k, exclude, source=True)
        listed = pa.array(found["item"]).cast(wanted["item"].type)
        numbers = pc.unique(pa.chunked_array([listed, *wanted["item"].chunks]))
        labels = pa.table([wanted["user"], _numbered(wanted["item"], numbers)], ["user", "n"])
        grouped = labels.group_by("user").aggregate([("n", "list")])
        starts = np.flatnonzero(found["rank"] == 1)
        askers = pa.array(found["user"][starts]).cast(wanted["user"].type)
        lists = _lists(starts, _numbered(listed, numbers)).take(
            pc.index_in(grouped["user"], askers)
        )
        names = [stage.getUserCol(), stage.getPredictionCol(), "label"]
        return upload(pa.table([grouped["user"], lists.fill_null([]), grouped["n_list"]], names))

    def _relevant(self, stage: ModelParams, test: Any) -> Any:
        """The test pairs: for an implicit model the events, and otherwise all rows."""
        rating = stage.getRatingCol()
        if self.model._is_implicit() and rating.lower() in (name.lower() for name in test.columns):
            test = test.filter(F.coalesce(column(test, rating) > 0, F.lit(True)))
        return self._pairs(stage, test).drop_null()

    def _pairs(self, stage: ModelParams, data: Any) -> Any:
        if data is None:
            return None
        return download(data, {side: self._field(stage, data, side) for side in ("user", "item")})

    def _ids(self, stage: ModelParams, data: Any, side: str) -> Any:
        if data is None:
            return None
        return download(
            data.select(column(data, self._field(stage, data, side))).dropna().distinct()
        )

    def _field(self, stage: ModelParams, data: Any, side: str) -> str:
        """The name of a side's column, which must hold text if and only if the model's ids are."""
        name = stage.getUserCol() if side == "user" else stage.getItemCol()
        kind = data.select(column(data, name)).schema[0].dataType
        if isinstance(kind, StringType) != pa.types.is_string(self._type(side)):
            fitted = self.model._metadata[side + "IdType"]
            raise ValueError(
                f"Column {name} has type {kind.simpleString()}, but the model was fitted on "
                f"{fitted} ids. Cast the column."
            )
        return name

    def _type(self, side: str) -> Any:
        return _ID_TYPES[self.model._metadata[side + "IdType"]]

    @cached_property
    def _factors(self) -> dict[str, Any]:
        frames = {}
        for side in ("user", "item"):
            fields = {n: self.model._side(side + "s", n) for n in self.model._factors[side + "s"]}
            columns = {name: _arrow(cells) for name, cells in fields.items()}
            frames[side] = upload(pa.table({**columns, "id": columns["id"].cast(self._type(side))}))
        return frames

    def _public_factors(self, side: str) -> Any:
        frame = self._factors[side].drop("noiseScale")
        return frame.withColumn("features", frame["features"].cast("array<float>"))

    def _predictions(self, stage: ModelParams, data: Any) -> Any:
        """The formulas are those of docs/model-format.md."""
        joined, rows = data, {}
        for side in ("user", "item"):
            own = f"_rankfill_{side}"
            factors = self._factors[side].select(F.struct("*").alias(own))
            ids = column(data, self._field(stage, data, side))
            joined = joined.join(factors, ids == F.col(own + ".id"), "left")
            rows[side] = {
                name: F.coalesce(F.col(f"{own}.{name}"), _literal(cells[-1]))
                for name, cells in self.model._factors[side + "s"].items()
                if name != "id"
            }
        known = {side: F.col(f"_rankfill_{side}").isNotNull() for side in rows}
        if stage.getCheckIds() and not data.isStreaming:
            first = joined.select(*known.values()).limit(1000).collect()
            unknown = [side for k, side in enumerate(known) if not any(row[k] for row in first)]
            warn(f"The model knows NO {side} in the first rows." for side in unknown if first)
        figures = {stage.getPredictionCol(): self._prediction(rows["user"], rows["item"])}
        if stage.isDefined(stage.stdDevCol):
            figures[stage.getStdDevCol()] = self._deviation(rows["user"], rows["item"])
        rule, both = stage.getColdStartStrategy().lower(), known["user"] & known["item"]
        if rule not in ("mean", "nan", "drop"):
            raise ValueError(f"coldStartStrategy takes mean, nan or drop, not {rule}.")
        for name, figure in figures.items():
            if name.lower() in (each.lower() for each in data.columns):
                raise ValueError(
                    f"Column {name} already exists; choose another name for the output."
                )
            figures[name] = F.when(both, figure).otherwise(np.nan) if rule == "nan" else figure
        kept = joined.filter(both) if rule == "drop" else joined
        return kept.withColumns(figures).drop("_rankfill_user", "_rankfill_item")

    def _prediction(self, user: dict[str, Any], item: dict[str, Any]) -> Any:
        score = self.model.mean + user["offset"] + item["offset"]
        score += _sum(user["features"], item["features"], lambda x, y: x * y)
        clip = self.model._metadata.get("clip") or {}
        for limit, bound in (("min", F.greatest), ("max", F.least)):
            score = score if clip.get(limit) is None else bound(score, F.lit(float(clip[limit])))
        return score

    def _deviation(self, user: dict[str, Any], item: dict[str, Any]) -> Any:
        if self.model._is_implicit():
            raise ValueError("stdDevCol does not apply to implicitPrefs.")
        variance = (
            self.model._metadata["noise"]["variance"] * user["noiseScale"] * item["noiseScale"]
        )
        variance += user["offsetVariance"] + item["offsetVariance"]
        for one, other in ((user, item), (item, user)):
            variance += _sum(one["variances"], other["features"], lambda v, y: v * y * y)
        return F.sqrt(variance + _sum(user["variances"], item["variances"], lambda v, w: v * w))


def _sum(left: Any, right: Any, term: Any) -> Any:
    return F.aggregate(F.zip_with(left, right, term), F.lit(0.0), lambda total, x: total + x)


def _literal(cell: Any) -> Any:
    if np.ndim(cell) == 0:
        return F.lit(float(cell))
    return F.array(*(F.lit(number) for number in cell.tolist())).cast("array<double>")


def _arrow(cells: Array) -> Any:
    if cells.ndim == 1:
        return pa.array(cells)
    return _lists(np.arange(len(cells)) * cells.shape[1], pa.array(cells.ravel()))


def _lists(starts: Array, elements: Any) -> Any:
    return pa.ListArray.from_arrays(pa.array([*starts, len(elements)], pa.int32()), elements)


def _numbered(ids: Any, distinct: Any) -> Any:
    return pc.index_in(ids, distinct).cast(pa.float64())


class ClientWriter(MLWriter):
    """Saves a model on the client's disk, with its params."""

    def __init__(self, stage: Any) -> None:
        super().__init__()
        self._stage = stage

    def save(self, path: str) -> None:
        stage = self._stage
        params = {param.name: value for param, value in stage._paramMap.items()}
        saved = dict(uid=stage.uid, sparkVersion="3.5.0", paramMap=params, defaultParamMap={})
        options = {"model": stage._local.model, "output": path, "overwrite": self.shouldOverwrite}
        _model.run("copy", options, **saved)


class ClientReader(MLReader[Any]):
    """Loads a model from the client's disk."""

    def __init__(self, model_class: Any) -> None:
        super().__init__()
        self._model_class = model_class

    def load(self, path: str) -> Any:
        stage = self._model_class()
        stage._local = ClientModel(_model.load(path))
        saved = stage._local.model._metadata
        return stage._resetUid(saved["uid"])._set(**saved["paramMap"])
