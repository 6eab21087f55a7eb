"""A small, seeded version of the coverage study."""

from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from tests.validation.__main__ import run_study
from tests.validation.experiments import PROCTOR, Cell


@pytest.mark.slow
@pytest.mark.parametrize(
    "cell",
    [
        Cell("robust", "normal", 5, 100, samples=300),
        Cell("robust", "likert", 5, 300, 0.1, samples=300),
        Cell("robust", "binary", 5, 300, samples=300),
        Cell("robust", "guttman", 5, 300, samples=300, only=PROCTOR),
    ],
    ids=lambda cell: cell.kind,
)
def test_default_intervals_cover(cell):
    """With 300 samples, .91 and .99 lie about three Monte Carlo errors from .95."""
    for (key, _), row in cell.summary().iterrows():
        assert 0.91 <= row["coverage"] <= (1 if key in ("l4", "irt_dimitrov") else 0.99), (key, row)


@pytest.mark.slow
def test_intervals_allow_for_the_error_in_estimated_weights():
    """Taking the weights of maximal reliability as known, alpha's interval would cover about .65."""
    summary = Cell("variants", "normal", 5, 300, samples=150).summary().query("figure == 'value'")
    assert summary["variant"].nunique() == 6
    assert summary["coverage"].min() >= 0.89


def test_the_study_can_tell_an_interval_that_fails():
    """Normal theory is too confident on skewed items."""
    summary = Cell("model", "likert", 5, 300, samples=400, only=("alpha",)).summary()
    assert summary.loc[("alpha", "value"), "coverage"] < 0.93


def test_the_study_takes_any_executor_and_carries_on_from_its_record(tmp_path):
    cells = [Cell("matrix", "normal", 5, 100, samples=6), Cell("groups", "binary", 5, 300, samples=3)]
    with ThreadPoolExecutor(2) as pool:
        run_study(cells[:1], pool, tmp_path / "record.csv")
        run_study(cells, pool, tmp_path / "record.csv", first=2)
        run_study(cells[:1], pool, tmp_path / "record.csv")  # replaces its rows, and adds none
    whole = run_study(cells)
    assert pd.read_csv(tmp_path / "record.csv").to_numpy().tolist() == whole.to_numpy().tolist()
    assert whole.iloc[0, :5].tolist() == ["Matrix input", "α", "normal, 5 items", 100, 6]
