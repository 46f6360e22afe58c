"""Accepts the params that only ALS needs, so that a program for ALS runs as it is."""

from typing import Any, Optional, TypeVar

from pyspark.ml.param import Param, Params

from rankfill._messages import warn

_S = TypeVar("_S", bound="AlsParams")

_BLOCKS = "Rankfill cuts both sides by their size and the cores; numBlocks overrides that"
_STORAGE = "Rankfill chooses how its blocks are cached"

# Each param's default in ALS, and why Rankfill has no use for it.
_UNUSED: dict[str, tuple[Any, str]] = {
    "regParam": (0.1, "Rankfill learns the regularisation from the data"),
    "alpha": (1.0, "Rankfill weighs unobserved cells by each user's and item's count of events"),
    "checkpointInterval": (10, "a fit builds no long lineage; checkpointDir lets it resume"),
    "blockSize": (4096, "Rankfill sizes the blocks of its lists by the processor's cache"),
    "numUserBlocks": (10, _BLOCKS),
    "numItemBlocks": (10, _BLOCKS),
    "intermediateStorageLevel": ("MEMORY_AND_DISK", _STORAGE),
    "finalStorageLevel": ("MEMORY_AND_DISK", _STORAGE),
}


class AlsParams(Params):
    """Has a param, a getter and a setter for each. They are neither in ``params`` nor saved."""

    def __init__(self) -> None:
        super().__init__()
        self._unused: dict[str, Any] = {}
        # Copies share this, so that a grid search warns once.
        self._warned: set[str] = set()

    def _set(self: _S, **params: Any) -> _S:
        self._warn_of(list(params))
        self._unused = {**self._unused, **{n: v for n, v in params.items() if n in _UNUSED}}
        return super()._set(**{n: v for n, v in params.items() if n not in _UNUSED})

    def set(self, param: Param[Any], value: Any) -> None:
        self._set(**{self._resolveParam(param).name: value})

    def _warn_of(self, names: list[str]) -> None:
        new = [name for name in names if name in _UNUSED and name not in self._warned]
        self._warned.update(new)
        warn(f"{name} has no effect: {_UNUSED[name][1]}." for name in new)


def without_unused(params: Optional[dict[Param[Any], Any]]) -> dict[Param[Any], Any]:
    return {param: value for param, value in (params or {}).items() if param.name not in _UNUSED}


def _declare(name: str, default: Any, reason: str) -> None:
    title = name[0].upper() + name[1:]
    # PySpark leaves a property out of a stage's params, so the JVM never hears of it.
    setattr(AlsParams, name, property(lambda self: Param(self, name, f"no effect: {reason}")))
    setattr(AlsParams, "get" + title, lambda self: self._unused.get(name, default))
    setattr(AlsParams, "set" + title, lambda self, value: self._set(**{name: value}))


for _name, (_default, _reason) in _UNUSED.items():
    _declare(_name, _default, _reason)
