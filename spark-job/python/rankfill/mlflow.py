"""An MLflow flavour. A logged model loads as a pyfunc that needs Java, but no Spark."""

import os
import sys
import tempfile
from dataclasses import replace
from importlib import metadata
from typing import Any, Optional

import mlflow
from mlflow.models import Model as ModelFile
from mlflow.models import ModelSignature, infer_signature
from mlflow.types import ParamSchema, ParamSpec

from rankfill._frames import as_frame
from rankfill._model import Model, PathLike, load

__all__ = ["load_model", "log_model", "save_model"]

FLAVOR_NAME = "rankfill"
_FOLDER = "model"
_DEFAULT_TOP = 10


def log_model(model: Any, name: str = "model", **keywords: Any) -> Any:
    """Logs a model in the current run. The keywords are ``save_model``'s and MLflow's own."""
    named = "artifact_path" if int(mlflow.__version__.split(".")[0]) < 3 else "name"
    keywords = {"artifact_path": None, named: keywords.pop("artifact_path", name), **keywords}
    return ModelFile.log(flavor=sys.modules[__name__], model=model, **keywords)


def save_model(
    model: Any,
    path: PathLike,
    mlflow_model: Optional[ModelFile] = None,
    signature: Optional[ModelSignature] = None,
    input_example: Any = None,
    pip_requirements: Optional[list[str]] = None,
    shared_folder: Optional[str] = None,
) -> None:
    """Saves a ``rankfill.Model`` or a ``MatrixCompletionModel`` as an MLflow model.

    ``input_example`` gives the model a signature, and is not stored. ``pip_requirements`` replaces
    the list of what loading needs: name your copy of the wheel there. A Spark model passes through
    a temporary folder in ``shared_folder``, which a Connect server, or executors that hold the
    model, must be able to write.
    """
    if not isinstance(model, Model):
        model = _from_spark(model, shared_folder)
    path = os.fspath(path)
    model.save(os.path.join(path, _FOLDER))
    if signature is None:
        example = input_example
        found = (
            None if example is None else infer_signature(example, _Pyfunc(model).predict(example))
        )
        params = ParamSchema([ParamSpec("top", "long", _DEFAULT_TOP)])
        signature = ModelSignature(found and found.inputs, found and found.outputs, params)
    described = mlflow_model or ModelFile()
    described.signature = signature
    described.add_flavor(FLAVOR_NAME, data=_FOLDER, user=model._users.name, item=model._items.name)
    requirements = pip_requirements or [f"mlflow=={mlflow.__version__}", "pandas", _own_release()]
    mlflow.pyfunc.add_to_model(described, __name__, _FOLDER, python_env="python_env.yaml")
    described.save(os.path.join(path, "MLmodel"))
    version = ".".join(map(str, sys.version_info[:3]))
    for name, lines in {
        "requirements.txt": requirements,
        "python_env.yaml": [f"python: {version}", "dependencies:", "- -r requirements.txt"],
    }.items():
        with open(os.path.join(path, name), "w", encoding="utf-8") as file:
            file.writelines(line + "\n" for line in lines)


def _own_release() -> str:
    try:
        return "rankfill==" + metadata.version("rankfill")
    except metadata.PackageNotFoundError:
        return "rankfill"


def _from_spark(model: Any, shared_folder: Optional[str]) -> Model:
    with tempfile.TemporaryDirectory(dir=shared_folder) as folder:
        model.write().save("file:" + os.path.join(folder, _FOLDER))
        return _named(load(os.path.join(folder, _FOLDER)), model.getUserCol(), model.getItemCol())


def _named(model: Model, user: Optional[str], item: Optional[str]) -> Model:
    model._users, model._items = replace(model._users, name=user), replace(model._items, name=item)
    return model


def load_model(model_uri: str) -> Model:
    """Opens a logged model as a ``rankfill.Model``, with all of its methods."""
    folder = mlflow.artifacts.download_artifacts(artifact_uri=model_uri)
    return _load_pyfunc(os.path.join(folder, _FOLDER)).get_raw_model()


def _load_pyfunc(folder: str) -> "_Pyfunc":
    flavor = ModelFile.load(os.path.dirname(folder)).flavors[FLAVOR_NAME]
    return _Pyfunc(_named(load(folder), flavor["user"], flavor["item"]))


class _Pyfunc:
    def __init__(self, model: Model) -> None:
        self._model = model

    def get_raw_model(self) -> Model:
        return self._model

    def predict(self, data: Any, params: Optional[dict[str, Any]] = None) -> Any:
        """Predicts for pairs. For a table of users alone, it gives their lists."""
        frame = as_frame(data)
        if len(frame.names) > 1:
            return self._model.predict(frame)
        return self._model.recommend(frame.columns[0], (params or {}).get("top", _DEFAULT_TOP))
