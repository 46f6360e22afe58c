"""Matrix completion that finds its own rank.

``fit``, ``load`` and ``complete`` need Java, but no Spark. ``rankfill.ml`` is for PySpark,
``rankfill.sklearn`` has an imputer, and ``rankfill.mlflow`` logs models.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rankfill._complete import complete
    from rankfill._model import Model, fit, load

__all__ = ["Model", "complete", "fit", "load"]


def __getattr__(name: str) -> Any:
    """Imports NumPy only when it is needed, so that the command starts without it."""
    if name not in __all__:
        raise AttributeError(f"module 'rankfill' has no attribute '{name}'")
    module = "rankfill._complete" if name == "complete" else "rankfill._model"
    return getattr(importlib.import_module(module), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
