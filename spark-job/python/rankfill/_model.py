"""Fitting and using a model without Spark. Each call is one of the command line's commands."""

import html
import importlib.util
import json
import os
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, Optional, Union

import numpy as np

from rankfill import _worker
from rankfill._columns import Array, IdFormat, build_frame, library_of
from rankfill._frames import Frame, as_frame, as_ids, field_name
from rankfill._messages import warn

PathLike = Union[str, "os.PathLike[str]"]

_ROLES = ("user", "item", "rating", "time", "weight", "event")
# The keywords of a fit that say how to read further entries too.
_READING = ("rating", "time", "date_order", "weight", "event", "event_weights")
_TABLE_LIBRARIES = ("pandas", "polars", "pyarrow")


def run(command: str, options: dict[str, Any], **request: Any) -> _worker.Result:
    """Runs a command with keywords for its options. Tables in memory may stand for files."""
    options = {name.rstrip("_"): value for name, value in options.items() if value is not None}
    progress, verbose = options.pop("progress", None), options.pop("verbose", False)
    memory = options.pop("driver_memory", None)
    given: dict[str, Union[str, bool]] = {}
    frames: dict[str, Frame] = {}
    for name, value in options.items():
        if name in _ROLES:
            of_file = _is_path(options.get("input"))
            name, value = name + "_col", str(value) if of_file else field_name(value)
        text = _as_text(name, value)
        if text is None:
            frames[name] = as_frame(value, implicit=bool(options.get("implicit")))
        given[name] = "table:" + name if text is None else text
    request.update(command=command, options=given, directory=os.getcwd())
    return _worker.run(request, frames, progress, verbose, memory)


def _is_path(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike))


def _as_text(name: str, value: Any) -> Union[str, bool, None]:
    """An option's value as the command line takes it, or None for a table."""
    if isinstance(value, (bool, np.bool_)):
        return bool(value)
    if isinstance(value, Model):
        return value._folder.model
    if isinstance(value, (int, float, np.number)):
        return str(value)
    if name == "clip" and not isinstance(value, str):
        return ",".join(str(limit) for limit in value)
    if name == "event_weights" and isinstance(value, Mapping):
        return ",".join(f"{kind}={worth}" for kind, worth in value.items())
    return os.path.expanduser(value) if _is_path(value) else None


class _Folder:
    """A temporary place for a model, which is deleted with the last reference to it."""

    def __init__(self) -> None:
        parent = tempfile.mkdtemp(prefix="rankfill-")
        self.model = os.path.join(parent, "model")
        self.delete = weakref.finalize(self, _Folder._delete, parent, os.getpid())

    @staticmethod
    def _delete(parent: str, owner: int) -> None:
        if os.getpid() == owner:
            shutil.rmtree(parent, ignore_errors=True)
            _worker.forget(os.path.join(parent, "model"))


def _make_model(command: str, options: dict[str, Any]) -> tuple[_Folder, _worker.Result]:
    """Runs a command that writes a model, to the user's ``output`` too if there is one."""
    folder = _Folder()
    try:
        output = options.get("output") or folder.model
        result = run(command, {**options, "output": output})
        if output != folder.model:
            run("copy", {"model": output, "output": folder.model})
        return folder, result
    except BaseException:
        folder.delete()
        raise


def fit(data: Any, **options: Any) -> "Model":
    """Fits a model, and finds its rank.

    ``data`` has a row for each rating or event. It is a table of pandas, Polars or Arrow, or a
    file's path. It may also be a sparse matrix, or an array with NaN in its gaps; the ids are then
    the numbers of the rows and columns.

    ``user``, ``item``, ``rating`` and ``time`` name the columns, which are otherwise found as on
    the command line. All other keywords are the options of ``rankfill fit``, with underscores,
    such as ``implicit=True`` or ``holdout=0.1``. A table may stand wherever an option takes a file.
    """
    folder, result = _make_model("fit", {**options, "input": data})
    ids = result.ids.get("input", [])
    if len(ids) < 2:  # The JVM has read the data itself.
        ids = [IdFormat(options.get("user")), IdFormat(options.get("item"))]
    reading = {name: options[name] for name in _READING if options.get(name) is not None}
    return Model(folder, library_of(data), ids[0], ids[1], reading)


def load(path: PathLike) -> "Model":
    """Opens a model that Python, Spark or the command line has saved."""
    folder = _Folder()
    run("copy", {"model": path, "output": folder.model})
    return Model(folder, "", IdFormat(), IdFormat(), {})


class Model:
    """A fitted model, from ``fit`` or ``load``.

    Its methods take the further options of their commands as keywords. Tables come back in the
    library of the one that was fitted, and else in pandas. A notebook shows the model's report.
    """

    def __init__(
        self,
        folder: _Folder,
        library: str,
        users: IdFormat,
        items: IdFormat,
        reading: dict[str, Any],
    ) -> None:
        if library not in _TABLE_LIBRARIES:
            library = next(filter(importlib.util.find_spec, _TABLE_LIBRARIES), "")
            users, items = replace(users, dtype=None), replace(items, dtype=None)
        self._folder, self._library, self._users, self._items = folder, library, users, items
        self._fits_reading = reading

    def predict(self, pairs: Any, *, stddev: bool = False, **options: Any) -> Any:
        """The predictions for (user, item) pairs, as an array in the order of the rows.

        With ``stddev``, this returns their standard deviations too, as a second array.
        """
        if options.get("cold_start") == "drop":
            raise ValueError("predict keeps every row, so cold_start takes only mean or nan.")
        options = self._reading(pairs, options, ())
        if isinstance(options["input"], Frame) and len(options["input"]) == 0:
            return (np.empty(0), np.empty(0)) if stddev else np.empty(0)
        found = self._rows("predict", {**options, "stddev": stddev}, unwanted=["user", "item"])
        return (found["prediction"], found["stddev"]) if stddev else found["prediction"]

    def recommend(
        self,
        users: Any = None,
        top: Optional[int] = 10,
        exclude: Any = None,
        *,
        source: bool = False,
        **options: Any,
    ) -> Any:
        """Each user's best items, as a table of user, item, rank and score.

        ``exclude`` holds pairs to leave out, such as the data that was fitted. Unknown users get
        the popular items, with a warning, or with ``source=True`` a column that says so.
        """
        asked = self._ids(users, self._users)
        options.update(users=asked, top=top, items=self._ids(options.get("items"), self._items))
        options["candidates"] = self._pairs(options.get("candidates"))
        options["exclude"] = _of_users(self._pairs(exclude), asked)
        found = self._rows("recommend", options)
        if not source and "source" in found:
            unknown = len(set(found["user"][found.pop("source") != "model"].tolist()))
            if unknown:
                warn([f"The model does not know {unknown} of the users. They get popular items."])
        return self._table(found)

    def similar(
        self, items: Any = None, top: int = 10, *, among: Any = None, **options: Any
    ) -> Any:
        """Each item's most similar ones, as a table of item, similar, rank and score."""
        options.update(similar=True, top=top, items=self._ids(among, self._items))
        options["similar_to"] = self._ids(items, self._items)
        return self._table(self._rows("recommend", options))

    def evaluate(self, test: Any, exclude: Any = None, **options: Any) -> dict[str, Any]:
        """The model's errors, or with ``top`` its lists' quality, on entries that are new to it."""
        options = self._reading(test, options, ("rating",))
        options.update(model=self, json=True, exclude=self._pairs(exclude))
        return dict(json.loads(run("evaluate", options).printed))

    def fold_in(self, data: Any, **options: Any) -> "Model":
        """A model that also knows the new users in these entries, with no refit.

        With ``update=True``, known users are fitted again too, and new items are added.
        """
        folder, result = _make_model(
            "fold-in", {**self._reading(data, options, _READING), "model": self}
        )
        grown = [
            replace(old, originals={**old.originals, **new.originals})
            for old, new in zip((self._users, self._items), result.ids.get("input", []))
        ]
        users, items = grown or (self._users, self._items)
        return Model(folder, self._library, users, items, self._fits_reading)

    def with_features(self, user_features: Any = None, item_features: Any = None) -> "Model":
        """A model that also knows the new ids in these tables, each placed by its attributes."""
        tables = {"user_features": user_features, "item_features": item_features}
        folder, _ = _make_model("place", {**tables, "model": self})
        return Model(folder, self._library, self._users, self._items, self._fits_reading)

    def vectors(self, side: str) -> Any:
        """The id and vector of the "users" or the "items", for an index by dot product."""
        found = self._rows("export", {"side": side})
        ids = self._users if side == "users" else self._items
        return build_frame(
            self._library, {**found, "id": ids.restore(found["id"])}, {"id": ids.dtype}
        )

    def save(self, path: PathLike, overwrite: bool = False) -> None:
        """Writes the folder that ``load``, the command line and Spark open."""
        run("copy", {"model": self, "output": path, "overwrite": overwrite})

    @property
    def rank(self) -> int:
        """The number of the factors' columns. Offsets do not count."""
        return int(self._metadata["rank"])

    @property
    def mean(self) -> float:
        """The constant in every prediction."""
        return float(self._metadata["mean"])

    @property
    def users(self) -> Array:
        """The users' ids, in the order of the rows of ``user_factors``."""
        return self._users.restore(self._side("users", "id"))

    @property
    def items(self) -> Array:
        """The items' ids, in the order of the rows of ``item_factors``."""
        return self._items.restore(self._side("items", "id"))

    @property
    def user_factors(self) -> Array:
        """An array with a row for each user, and ``rank`` columns."""
        return self._side("users", "features")

    @property
    def item_factors(self) -> Array:
        """An array with a row for each item, and ``rank`` columns."""
        return self._side("items", "features")

    @property
    def user_offsets(self) -> Array:
        """What each user adds to all of its predictions."""
        return self._side("users", "offset")

    @property
    def item_offsets(self) -> Array:
        """What each item adds to all of its predictions."""
        return self._side("items", "offset")

    @property
    def summary(self) -> dict[str, Any]:
        """How the fit went, as ``rankfill fit --json`` prints it."""
        return dict(json.loads(self._text("summary.json")))

    @property
    def report(self) -> str:
        """The summary as a web page that needs no network."""
        return self._text("report.html")

    def __repr__(self) -> str:
        users, items = self._metadata["users"], self._metadata["items"]
        return f"<rankfill.Model: rank {self.rank}, {users:,} users, {items:,} items>"

    def _repr_html_(self) -> Optional[str]:
        """A frame keeps the page's styles and scripts apart from the notebook's."""
        if not Path(self._folder.model, "report.html").exists():
            return None
        return (
            '<iframe title="Rankfill report" sandbox="allow-scripts" style="width:100%;'
            f'height:720px;border:0" srcdoc="{html.escape(self.report)}"></iframe>'
        )

    def __reduce__(self) -> tuple[Any, ...]:
        root = Path(self._folder.model)
        paths = (path for path in root.rglob("*") if path.is_file())
        files = {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}
        return _unpickle, (files, self._library, self._users, self._items, self._fits_reading)

    def _text(self, name: str) -> str:
        return Path(self._folder.model, name).read_text(encoding="utf-8")

    @cached_property
    def _metadata(self) -> dict[str, Any]:
        return dict(json.loads(self._text("metadata/part-00000")))

    @cached_property
    def _factors(self) -> dict[str, dict[str, Array]]:
        """Each side's fields. Their last row is for any id that the model does not know."""
        sides = run("factors", {"model": self}).tables
        for side, fields in sides.items():
            kind = self._metadata[side[:-1] + "IdType"]
            fields["id"] = fields["id"][:-1].astype({"int": "i4", "long": "i8"}.get(kind, "O"))
            for cells in fields.values():
                cells.flags.writeable = False
        return sides

    def _side(self, side: str, name: str) -> Array:
        return self._factors[side][name][: self._metadata[side]]

    def _rows(self, command: str, options: dict[str, Any], **request: Any) -> dict[str, Array]:
        options = {**options, "model": self, "output": "table:result"}
        return run(command, options, **request).tables["result"]

    def _table(self, columns: dict[str, Array]) -> Any:
        formats = {
            "user": self._users,
            **dict.fromkeys(("item", "similar", "because"), self._items),
        }
        for name in formats.keys() & columns.keys():
            columns[name] = formats[name].restore(columns[name])
        dtypes = {name: ids.dtype for name, ids in formats.items()}
        return build_frame(self._library, columns, dtypes)

    def _reading(
        self, data: Any, options: dict[str, Any], wanted: tuple[str, ...]
    ) -> dict[str, Any]:
        """The options that read a table. Columns that the fit had keep their roles."""
        if _is_path(data):
            return {**options, "input": data}
        frame = as_frame(data, implicit=self._is_implicit())
        kept = {name: value for name, value in self._fits_reading.items() if name in wanted}
        for role, *its_options in (
            ("rating",),
            ("weight",),
            ("time", "date_order"),
            ("event", "event_weights"),
        ):
            if field_name(kept.get(role)) not in [*frame.names, "none"]:
                kept = {name: kept[name] for name in kept if name not in (role, *its_options)}
        return {**self._id_fields(frame), **kept, **options, "input": frame}

    def _id_fields(self, frame: Frame) -> dict[str, str]:
        for user, item in ((self._users.name, self._items.name), ("user", "item")):
            if user and item and user in frame.names and item in frame.names:
                return {"user": user, "item": item}
        return {}

    def _pairs(self, data: Any) -> Any:
        if data is None or _is_path(data):
            return data
        frame = as_frame(data, implicit=self._is_implicit())
        fields = self._id_fields(frame)
        return frame.select(fields) if fields else frame

    def _is_implicit(self) -> bool:
        return bool((self._metadata.get("learned") or {}).get("implicit"))

    @staticmethod
    def _ids(given: Any, ids: IdFormat) -> Any:
        return given if given is None or isinstance(given, os.PathLike) else as_ids(given, ids.name)


def _of_users(pairs: Any, users: Any) -> Any:
    """Of many pairs, only those of a few users need to travel to the JVM."""
    if not isinstance(pairs, Frame):
        return pairs
    if isinstance(users, Frame) and pairs.names == ["user", "item"] and 0 < len(users) < 20:
        wanted = np.asarray(users.columns[0]).tolist()
        kinds = {type(each) for each in [*wanted, *np.asarray(pairs.head(0, 1)).tolist()]}
        # The JVM takes 7 and "7" for one id, and the table's library does not.
        if kinds in ({int}, {str}):
            pairs = pairs.where("user", wanted)
    return pairs if len(pairs) else None


def _unpickle(files: dict[str, bytes], *rest: Any) -> Model:
    folder = _Folder()
    for name, content in files.items():
        path = Path(folder.model, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return Model(folder, *rest)
