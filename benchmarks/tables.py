#!/usr/bin/env python3
"""Measures the errors of `complete`, and prints them as Markdown.

    tables.py sklearn          scikit-learn's own data sets, beside its two imputers
    tables.py series FOLDER    each NAME.gaps.csv.xz there, on the cells of NAME.truth.csv.xz
    tables.py growth           the time for generated series of more and more rows
"""
import argparse
import io
import pathlib
import subprocess
import tempfile
import time
import warnings

import numpy as np
import pandas as pd

LAUNCHER = pathlib.Path(__file__).resolve().parents[1] / "submit" / "rankfill"


def complete(path: pathlib.Path) -> pd.DataFrame:
    command = [LAUNCHER, "complete", "--input", path, "--output", "-", "--row-labels", "yes"]
    filled = subprocess.run(command, check=True, capture_output=True).stdout
    return pd.read_csv(io.BytesIO(filled), index_col=0)


def series(folder: pathlib.Path) -> None:
    print("| Series | Interpolation | `complete` | Its RMSE |\n|---|---|---|---|")
    for path in sorted(folder.glob("*.gaps.csv.xz")):
        truth = pd.read_csv(str(path).replace(".gaps.", ".truth."), index_col=0).to_numpy()
        line = pd.read_csv(path, index_col=0).interpolate(limit_direction="both").to_numpy()
        errors = complete(path).to_numpy() - truth
        print(f"| {path.name.split('.')[0]} | {np.nanmean(abs(line - truth)):.1f} "
              f"| {np.nanmean(abs(errors)):.1f} | {np.nanmean(errors**2) ** 0.5:.1f} |")


def growth() -> None:
    random = np.random.default_rng(1)
    print("| Cells | Seconds | For a million cells |\n|---|---|---|")
    for rows in (8_000, 32_000, 128_000):
        day = np.sin(np.arange(rows)[:, None] * np.pi / 12 + random.random(30))
        shared = random.normal(size=(rows, 3)) @ random.normal(size=(3, 30))
        table = (10 + 3 * day + shared + random.normal(size=day.shape)).round(2)
        with tempfile.TemporaryDirectory() as folder:
            path = pathlib.Path(folder, "table.csv")
            pd.DataFrame(table).mask(random.random(table.shape) < 0.2).add_prefix("x").to_csv(path)
            began = time.perf_counter()
            complete(path)
            seconds = time.perf_counter() - began
        print(f"| {table.size:,} | {seconds:.1f} | {1e6 * seconds / table.size:.1f} |")


def sklearn(repeats: int) -> None:
    from sklearn import datasets
    from sklearn.experimental import enable_iterative_imputer  # noqa: F401
    from sklearn.impute import IterativeImputer, KNNImputer

    warnings.simplefilter("ignore")
    tables = {name: getattr(datasets, f"load_{name}")().data
              for name in ("iris", "wine", "breast_cancer", "digits")}
    tables["diabetes"] = datasets.load_diabetes(scaled=False).data
    tables["linnerud"] = np.hstack(datasets.load_linnerud(return_X_y=True))
    print("| Data set | `complete` | `IterativeImputer` | `KNNImputer` |\n|---|---|---|---|")
    for name, table in tables.items():
        figures = []
        # A tiny table hides so few cells that it is drawn more often.
        for seed in range(max(repeats, 2400 // table.size)):
            random = np.random.default_rng(100 + seed)
            # Some sets are sorted by class, from which only `complete` would gain.
            truth = random.permutation(table)
            hidden = random.random(truth.shape) < 0.2
            given = np.where(hidden, np.nan, truth)
            mean, spread = np.nanmean(given, 0), np.where(truth.std(0) > 0, truth.std(0), 1)
            with tempfile.TemporaryDirectory() as folder:
                path = pathlib.Path(folder, "table.csv")
                pd.DataFrame(given).add_prefix("x").to_csv(path)
                fills = [complete(path).to_numpy()]
            fills += [imputer.fit_transform((given - mean) / spread) * spread + mean
                      for imputer in (IterativeImputer(), KNNImputer())]
            errors = np.array([((fill - truth) / spread)[hidden] for fill in fills])
            figures.append(np.c_[abs(errors).mean(1), (errors**2).mean(1) ** 0.5])
        cells = " | ".join(f"{mae:.3f}, {rmse:.3f}" for mae, rmse in np.mean(figures, 0))
        print(f"| {name} | {cells} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kind", choices=["sklearn", "series", "growth"])
    parser.add_argument("folder", nargs="?", type=pathlib.Path, default=".")
    parser.add_argument("--repeats", type=int, default=3)
    given = parser.parse_args()
    if given.kind == "series":
        series(given.folder)
    elif given.kind == "sklearn":
        sklearn(given.repeats)
    else:
        growth()
