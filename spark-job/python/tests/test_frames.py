"""The API without Spark, against the command line."""

import io
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import uuid
import warnings

import pytest

np = pytest.importorskip("numpy")
pd = pytest.importorskip("pandas")
pl = pytest.importorskip("polars")
pa = pytest.importorskip("pyarrow")
sparse = pytest.importorskip("scipy.sparse")

import rankfill  # noqa: E402
from rankfill import _worker  # noqa: E402

RANDOM = np.random.default_rng(1)
TRUTH = RANDOM.normal(size=(60, 2)) @ RANDOM.normal(size=(2, 40))
MATRIX = np.where(RANDOM.random((60, 40)) < 0.5, TRUTH + RANDOM.normal(0, 0.01, (60, 40)), np.nan)
ROWS, COLUMNS = np.nonzero(~np.isnan(MATRIX))
RATINGS = pd.DataFrame({"user": ROWS, "item": COLUMNS, "rating": MATRIX[ROWS, COLUMNS]})
PAIRS = RATINGS[["user", "item"]].iloc[::-37]
ENVIRONMENT = {**os.environ, "PYTHONPATH": os.path.dirname(rankfill.__path__[0])}


def command(*words, environment=ENVIRONMENT):
    words = [sys.executable, "-m", "rankfill", *map(str, words)]
    return subprocess.run(words, env=environment, capture_output=True, text=True)


def table(*words):
    done = command(*words, "--output", "-")
    assert done.returncode == 0, done.stderr
    return pd.read_csv(io.StringIO(done.stdout), float_precision="round_trip")


@pytest.fixture(scope="module")
def fitted():
    return rankfill.fit(RATINGS)


def test_results_equal_the_command_lines(tmp_path):
    file, folder = tmp_path / "ratings.csv", tmp_path / "model"
    RATINGS.to_csv(file, index=False)
    done = command(
        "fit", "--input", file, "--output", folder, "--holdout=0.1", "--no-priors", "--json"
    )
    model = rankfill.fit(RATINGS, holdout=0.1, priors=False)
    assert model.summary["test"] == json.loads(done.stdout)["test"]
    expected = table("predict", "--model", folder, "--input", file, "--stddev")
    found = model.predict(RATINGS, stddev=True)
    np.testing.assert_allclose(found, expected[["prediction", "stddev"]].T, rtol=1e-12)
    lists = table("recommend", "--model", folder, "--top", 3, "--exclude", file)
    pd.testing.assert_frame_equal(model.recommend(top=3, exclude=RATINGS), lists, check_dtype=False)
    one = model.recommend(users=[7], top=3, exclude=RATINGS)
    assert one.values.tolist() == pytest.approx(lists[lists.user == 7].values)
    assert np.array_equal(rankfill.load(folder).predict(RATINGS), found[0])


@pytest.mark.parametrize(
    "data",
    [
        pl.from_pandas(RATINGS),
        pl.from_pandas(RATINGS).lazy(),
        pa.table(RATINGS),
        sparse.csr_array((RATINGS.rating, (ROWS, COLUMNS))),
        MATRIX,
        np.ma.masked_invalid(MATRIX),
        RATINGS.to_numpy(),
        RATINGS.to_records(index=False),
        list(RATINGS.itertuples(index=False, name=None)),
        RATINGS.set_index(["user", "item"]).rating,
        RATINGS.convert_dtypes(dtype_backend="pyarrow"),
    ],
    ids=lambda data: type(data).__name__,
)
def test_every_kind_of_table_gives_one_model(fitted, data):
    assert np.array_equal(rankfill.fit(data).predict(PAIRS.to_numpy()), fitted.predict(PAIRS))


@pytest.mark.parametrize(
    "users",
    [
        RATINGS.user.astype("uint8"),
        RATINGS.user.astype("Int32"),
        RATINGS.user.astype(float),
        RATINGS.user.astype("uint64") + np.uint64(2**63),
        RATINGS.user.map("{:03}".format),
        RATINGS.user.map("é\n{}".format).astype("category"),
        RATINGS.user.map(lambda user: uuid.UUID(int=user)),
        RATINGS.user.map(lambda user: user if user % 2 else f"u{user}"),
        pd.to_datetime(RATINGS.user, unit="D"),
    ],
    ids=lambda users: str(users.dtype),
)
def test_ids_keep_their_types(users):
    data = RATINGS.assign(user=users).rename(columns={"user": "who", "item": "what"})
    model = pickle.loads(pickle.dumps(rankfill.fit(data, user="who", item="what", rating="rating")))
    lists = model.recommend(top=1)
    assert lists.user.dtype == users.dtype and set(lists.user) == set(users)
    one = model.recommend(users=[users[0]], top=40, exclude=data[["rating", "what", "who"]])
    assert set(one.item) == set(range(40)) - set(data.what[users == users[0]])
    assert model.predict(data[["what", "who"]]) == pytest.approx(data.rating, abs=0.05)


def test_tables_come_back_in_their_library():
    data = pl.from_pandas(RATINGS).with_columns(
        pl.format("u{}", "user").alias("user").cast(pl.Categorical), pl.col("item").cast(pl.UInt16)
    )
    lists = rankfill.fit(data).recommend(users="u7", top=2, exclude=data)
    assert lists.columns == ["user", "item", "rank", "score"]
    assert lists.dtypes[:2] == data.dtypes[:2] and lists.height == 2
    arrow = data.to_arrow()
    found = rankfill.fit(arrow).recommend(users="u7", top=2, exclude=arrow)
    assert found.to_pylist() == lists.to_dicts() and found["item"].type == pa.uint16()


def test_factors_give_the_predictions(fitted):
    users, items = (
        np.searchsorted(fitted.users, PAIRS.user),
        np.searchsorted(fitted.items, PAIRS.item),
    )
    dots = (fitted.user_factors[users] * fitted.item_factors[items]).sum(axis=1)
    by_hand = fitted.mean + fitted.user_offsets[users] + fitted.item_offsets[items] + dots
    assert fitted.user_factors.shape == (60, 2)
    assert fitted.predict(PAIRS) == pytest.approx(by_hand, abs=1e-12)
    unit = fitted.item_factors / np.linalg.norm(fitted.item_factors, axis=1, keepdims=True)
    nearest = np.argsort(-unit @ unit[5])[1:4]
    assert fitted.similar(items=[5], top=3).similar.tolist() == nearest.tolist()


def test_events_with_times_attributes_and_new_users():
    events = pd.DataFrame({"customer": ROWS, "sku": COLUMNS})[ROWS % 4 == COLUMNS % 4]
    events["date"] = pd.Timestamp("2024-01-01", tz="Europe/Rome") + pd.to_timedelta(
        RANDOM.integers(0, 300, len(events)), unit="D"
    )
    kinds = pd.DataFrame({"sku": range(44), "tags": [[f"t{i % 4}", "all"] for i in range(44)]})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = rankfill.fit(
            events, user="customer", item="sku", time="date", implicit=True, max_rank=4,
            item_features=kinds.set_index("sku"),
        )  # fmt: skip
    assert len(model.items) == 44
    newcomer = events[events.customer == 1].assign(customer=1000)
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # Events without their times would be warned of.
        best = model.fold_in(newcomer).recommend(users=[1000], top=3, exclude=newcomer)
    assert (best.item % 4 == 1).all()


def test_the_goal_next_and_a_horizon():
    first = RANDOM.integers(0, 40, 200)
    episodes = pd.DataFrame(
        [(user, (first[user] + step) % 40, 10 * user + step)
         for user in range(200) for step in range(5)],
        columns=["user", "item", "at"],
    )  # fmt: skip
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = rankfill.fit(episodes, time="at", implicit=True, goal="next", horizon=200, rank=4)
    assert model.summary["ranker"]["horizon"] == pytest.approx(0.1, abs=0.01)
    best = model.recommend(users=range(200), top=1).sort_values("user")
    assert list(best.item) == list((first + 5) % 40)


def test_bad_input_and_warnings_are_pythons(fitted, tmp_path):
    with pytest.raises(ValueError, match="There is no option --max-rnk. Did you mean --max-rank?"):
        rankfill.fit(RATINGS, max_rnk=3)
    with pytest.raises(ValueError, match="stars"):
        rankfill.fit(RATINGS, rating="stars")
    with pytest.raises(ValueError, match="the user id is empty"):
        rankfill.fit(RATINGS.assign(user=RATINGS.user.where(RATINGS.user > 0)))
    with pytest.raises(ValueError, match="no entries"):
        rankfill.fit(RATINGS[:0])
    with pytest.raises(ValueError, match="does not exist"):
        rankfill.load(tmp_path / "missing")
    with pytest.warns(UserWarning, match="rank reached its limit") as caught:
        rankfill.fit(RATINGS, max_rank=1)
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="does not know 1 of the users"):
        assert fitted.recommend(users=[7, 10**10], top=1).user.tolist() == [7, 10**10]
    assert fitted.predict(PAIRS[:0]).shape == (0,)


def test_a_model_is_saved_and_shown(fitted, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fitted.save("model")
    with pytest.raises(ValueError, match="already exists"):
        fitted.save(tmp_path / "model")
    loaded = rankfill.load(tmp_path / "model")
    rankfill.fit(RATINGS, rank=1, progress=True).save(tmp_path / "model", overwrite=True)
    assert "] Fitting: iteration" in capsys.readouterr().err
    assert loaded.evaluate(RATINGS)["rmse"] < 0.02
    assert repr(loaded) == "<rankfill.Model: rank 2, 60 users, 40 items>"
    assert loaded._repr_html_().startswith("<iframe") and "rank 2" in loaded._repr_html_()


def test_complete_fills_only_the_gaps(tmp_path):
    frame = pd.DataFrame(MATRIX, index=[f"r{i}" for i in range(60)]).add_prefix("c")
    frame.to_csv(tmp_path / "wide.csv", index_label="row")
    expected = table("complete", "--input", tmp_path / "wide.csv").set_index("row").to_numpy()
    assert np.sqrt(np.mean((expected - TRUTH) ** 2)) < 0.05
    given = frame.assign(note="text")
    filled = rankfill.complete(given)
    assert filled.index.equals(frame.index) and (filled.note == "text").all()
    assert given.isna().any().any()
    with pytest.raises(ValueError, match="missing applies only to files"):
        rankfill.complete(given, missing=99)
    for found in (
        filled.drop(columns="note").to_numpy(),
        rankfill.complete(MATRIX),
        rankfill.complete(sparse.coo_array((RATINGS.rating, (ROWS, COLUMNS)))),
        rankfill.complete(pl.from_pandas(frame)).to_numpy(),
        rankfill.complete(pa.table(frame.reset_index(drop=True))).to_pandas().to_numpy(),
    ):
        assert np.array_equal(found, expected)


def test_the_imputer_fills_new_rows_one_by_one():
    pytest.importorskip("sklearn")
    from sklearn.base import clone
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    from rankfill.sklearn import RankfillImputer

    scales = 10.0 ** (np.arange(40) % 4)
    frame = pd.DataFrame(MATRIX * scales).add_prefix("c")
    imputer = clone(RankfillImputer(random_state=1)).set_output(transform="pandas").fit(frame[:45])
    filled = imputer.transform(frame[45:])
    assert filled.index.equals(frame.index[45:])
    assert np.sqrt(((filled / scales - TRUTH[45:]) ** 2).to_numpy().mean()) < 0.2
    alone = pickle.loads(pickle.dumps(imputer)).transform(frame[50:51])
    assert alone.to_numpy() == pytest.approx(filled.loc[[50]].to_numpy(), rel=1e-4)
    assert not np.isnan(
        make_pipeline(RankfillImputer(), StandardScaler()).fit_transform(MATRIX)
    ).any()


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_documented_examples_run(project, tmp_path):
    pytest.importorskip("sklearn")
    page = (project / "docs" / "python.md").read_text()
    code = "\n".join(re.findall(r"(?ms)^```python\n(.*?)^```", page))
    names = {}
    exec(code.replace('"data/', f'"{project}/data/').replace('"out/', f'"{tmp_path}/'), names)
    assert names["model"].rank == 4 and len(names["lists"]) == len(names["alike"]) == 10
    assert names["table"].isna().any().any() and names["filled"].notna().all().all()
    assert np.isfinite(names["new_rows"]).all()


def test_ctrl_c_stops_a_fit_and_loses_no_model(fitted, monkeypatch, request):
    # A process that a script starts in the background ignores Ctrl-C.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    expected = fitted.predict(PAIRS)
    process = _worker._jvm._process
    monkeypatch.setattr(
        _worker.ProgressBar, "iteration", lambda *_: signal.raise_signal(signal.SIGINT)
    )
    with pytest.raises(KeyboardInterrupt):
        rankfill.fit(RATINGS, tol=0, max_iter=10**6)
    assert process.poll() is not None
    assert np.array_equal(fitted.predict(PAIRS), expected)


def test_a_missing_java_gets_one_line(tmp_path):
    done = command("fit", environment={**ENVIRONMENT, "JAVA_HOME": str(tmp_path)})
    assert done.returncode == 1
    assert done.stderr.startswith("rankfill: Java 17 or newer") and done.stderr.count("\n") == 1


def test_mlflow_loads_a_pyfunc_in_a_new_process(tmp_path, monkeypatch):
    mlflow = pytest.importorskip("mlflow")
    import rankfill.mlflow

    monkeypatch.chdir(tmp_path)
    settings = {
        "MLFLOW_TRACKING_URI": (tmp_path / "runs").as_uri(),
        "MLFLOW_DISABLE_TELEMETRY": "true",
    }
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    model = rankfill.fit(RATINGS.rename(columns={"user": "a", "item": "b"}), user="a", item="b")
    with mlflow.start_run():
        uri = rankfill.mlflow.log_model(model).model_uri
    program = f"""
import json, mlflow, pandas as pd
model = mlflow.pyfunc.load_model({uri!r})
lists = model.predict(pd.DataFrame({{"a": [7]}}), params={{"top": 3}})
print(json.dumps([*model.predict(pd.DataFrame({{"b": [3], "a": [7]}})), *lists.item]))
"""
    printed = subprocess.check_output(
        [sys.executable, "-c", program], env={**ENVIRONMENT, **settings}
    )
    expected = [*model.predict([(7, 3)]), *model.recommend([7], 3).item]
    assert json.loads(printed.splitlines()[-1]) == expected
    assert rankfill.mlflow.load_model(uri).rank == 2
