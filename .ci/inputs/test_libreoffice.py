"""LibreOffice writes a workbook, `complete` fills it, and LibreOffice opens the result."""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
FIELDS = ["north", "south", "east", "west"]


def convert(file: Path, kind: str, folder: Path) -> Path:
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder, file]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return folder / f"{file.stem}.{kind}"


def test_only_the_gaps_and_their_totals_change(tmp_path):
    random = np.random.default_rng(1)
    days = pd.date_range("2024-01-01", periods=80).strftime("%Y-%m-%d").rename("day")
    truth = pd.DataFrame(
        np.outer(random.uniform(100, 300, 80), [1, 2, 3, 5]).round(1), days, FIELDS)
    gaps = np.arange(80)[:, None] % 9 == np.arange(4)
    formulas = [f"=SUM(B{line}:E{line})" for line in range(2, 82)]
    truth.mask(gaps).assign(total=formulas).to_csv(tmp_path / "sales.csv")
    workbook = convert(tmp_path / "sales.csv", "xlsx", tmp_path)

    filled = tmp_path / "filled.xlsx"
    subprocess.run(
        [ROOT / "submit" / "rankfill", "complete", "--input", workbook, "--output", filled],
        check=True)
    opened = pd.read_csv(convert(filled, "csv", tmp_path), index_col="day")

    assert list(opened.index) == list(days)
    values = opened[FIELDS].to_numpy()
    np.testing.assert_array_equal(values[~gaps], truth.to_numpy()[~gaps])
    np.testing.assert_allclose(values[gaps], truth.to_numpy()[gaps], rtol=0.05)
    np.testing.assert_allclose(opened["total"], values.sum(axis=1))
