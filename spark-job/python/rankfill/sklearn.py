"""Matrix completion as a scikit-learn imputer. It needs scikit-learn 1.6 or later."""

import warnings
from typing import Any, Optional

import numpy as np
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from rankfill._columns import Array
from rankfill._frames import Frame, matrix_entries
from rankfill._model import fit

__all__ = ["RankfillImputer"]


class RankfillImputer(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """Fills each row's NaN from its other values, by a low-rank model whose rank is found.

    ``fit`` standardises the columns and learns their factors. ``transform`` fits each row to those
    alone, so a row's result depends neither on the other rows nor on their order. To fill one table
    as well as possible, with no other rows to come, use ``rankfill.complete``.

    ``rank``, ``max_rank`` and ``loss`` mean what they do in ``rankfill.fit``, ``random_state`` is
    its seed, and ``options`` holds any of its other keywords. The fitted model is ``model_``.
    """

    def __init__(
        self,
        rank: Optional[int] = None,
        max_rank: Optional[int] = None,
        loss: Optional[str] = None,
        random_state: Optional[int] = None,
        options: Optional[dict[str, Any]] = None,
    ) -> None:
        self.rank = rank
        self.max_rank = max_rank
        self.loss = loss
        self.random_state = random_state
        self.options = options

    def fit(self, X: Any, y: Any = None) -> "RankfillImputer":
        cells = self._validated(X, reset=True)
        with warnings.catch_warnings():  # A column without any value is filled with 0.
            warnings.simplefilter("ignore", RuntimeWarning)
            self.mean_ = np.nan_to_num(np.nanmean(cells, axis=0))
            spread = np.nanstd(cells, axis=0)
        self.scale_ = np.where(spread > 0, spread, 1.0)
        self.n_samples_fit_ = len(cells)
        own = dict(rank=self.rank, max_rank=self.max_rank, loss=self.loss, seed=self.random_state)
        given: dict[str, Any] = {name: value for name, value in own.items() if value is not None}
        self.model_ = fit(
            self._entries(cells, 0), **{"clip": "none", **given, **(self.options or {})}
        )
        return self

    def transform(self, X: Any) -> Array:
        check_is_fitted(self)
        cells = self._validated(X, reset=False)
        incomplete = np.flatnonzero(np.isnan(cells).any(axis=1))
        if len(incomplete) == 0:
            return cells
        some = cells[incomplete]
        rows, columns = np.nonzero(np.isnan(some))
        known = self._entries(some, self.n_samples_fit_)
        pairs = {"user": rows + self.n_samples_fit_, "item": columns}
        with warnings.catch_warnings():  # An empty row is unknown to the model, and gets the means.
            warnings.filterwarnings("ignore", "The model knows NO")
            filled = (self.model_.fold_in(known) if len(known) else self.model_).predict(pairs)
        cells[incomplete[rows], columns] = self.mean_[columns] + self.scale_[columns] * filled
        return cells

    def _entries(self, cells: Array, first_row: int) -> Frame:
        return matrix_entries((cells - self.mean_) / self.scale_, ~np.isnan(cells), first_row)

    def _validated(self, X: Any, reset: bool) -> Array:
        kinds = [np.float64, np.float32]
        return np.asarray(
            validate_data(
                self, X, reset=reset, dtype=kinds, ensure_all_finite="allow-nan", copy=True
            )
        )

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags
