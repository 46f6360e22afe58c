"""Times the Python package against the command: python benchmarks/python.py RATINGS.csv [ROUNDS].

The file has user,item,rating and no header. The package must be installed, with pandas. Every fit
starts a new JVM, and the two kinds take turns. Reading the file into pandas is not timed.
"""

import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from typing import Callable

import numpy as np
import pandas as pd

import rankfill
from rankfill import _java, _worker


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def after_first_call(work: Callable[[int], object], calls: int) -> str:
    work(0)
    times = [1000 * seconds(lambda: work(call)) for call in range(1, calls + 1)]
    return f"median {statistics.median(times):.1f} ms, slowest {max(times):.1f} ms"


def main(path: str, rounds: str = "3") -> None:
    warnings.simplefilter("ignore")
    data = pd.read_csv(path, names=["user", "item", "rating"])
    with tempfile.TemporaryDirectory() as folder:
        words, environment = _java.command(
            "fit", "--input", path, "--output", folder, "--overwrite"
        )
        command, python, models = [], [], []
        for _ in range(int(rounds)):
            _worker.stop()
            command.append(
                seconds(
                    lambda: subprocess.run(words, env=environment, capture_output=True, check=True)
                )
            )
            python.append(seconds(lambda: models.append(rankfill.fit(data, progress=False))))
        ratio = statistics.median(python) / statistics.median(command)
        print(
            f"Fit: the command {np.round(command, 2)} s, pandas {np.round(python, 2)} s; "
            f"the ratio of the medians is {ratio:.2f}"
        )
        _worker.stop()
        model = rankfill.load(folder)
    users = data.user.unique()
    pairs = data[["user", "item"]].sample(1_000_000, replace=True, random_state=1)
    print("One list:", after_first_call(lambda k: model.recommend([users[k]]), 50))
    print(
        "One list, less the input's pairs:",
        after_first_call(lambda k: model.recommend([users[k]], exclude=data), 50),
    )
    print("A million predictions:", after_first_call(lambda k: model.predict(pairs), 3))
    print(
        "The two fits predict the same:",
        np.array_equal(models[0].predict(pairs), model.predict(pairs)),
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
