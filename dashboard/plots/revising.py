"""Plots of a scale's history, its short forms, and its groups."""

import holoviews as hv
import pandas as pd

from core.coefficients import COEFFICIENTS
from core.results.groups import Groups
from core.shortening.choosing import FULL
from core.shortening.forms import ShortForms
from dashboard.plots.drawing import figure, one_at_a_time, styled
from dashboard.plots.forest import Point, forest
from dashboard.plots.style import Figure, figures
from dashboard.theme import COLOUR, INK, MARKER
from dashboard.words.tables import Label


def _series(values: pd.Series, key: str, name: str, axes: tuple[str, str], hollow: bool = False) -> list[hv.Element]:
    points = (values.index.to_numpy(), values.to_numpy(dtype=float))
    colour = COLOUR.get(key, INK)
    marker = MARKER.get(key, "square")
    line = styled(hv.Curve(points, *axes, label=name), color=colour, line_dash="dashed" if hollow else "solid")
    look = {"marker": marker, "size": 10, "line_color": colour, "fill_color": "white" if hollow else colour}
    return [line, styled(hv.Scatter(points, *axes, label=name), **look)]


def _whole_ticks(index: pd.Index) -> list[int]:
    return [int(place) for place in index[:: 1 + len(index) // 25]]


@one_at_a_time
def history(table: pd.DataFrame) -> list[Figure]:
    """`table` has a row for each step, and a column for each coefficient."""
    keys = [key for key in table if table[key].notna().any()]
    layers = [
        layer for key in keys for layer in _series(table[key], key, COEFFICIENTS[key].symbol, ("Step", "Reliability"))
    ]
    axes = {"xticks": _whole_ticks(table.index), "xlim": (0.7, len(table) + 0.3), "padding": 0.12}
    return (
        [figure("Each coefficient along the steps", "history", layers, 220, legend_position="right", **axes)]
        if keys
        else []
    )


@figures.register(ShortForms)
@one_at_a_time
def short_forms(result: ShortForms, label: Label = str, target: float | None = None) -> list[Figure]:
    forms = result.forms
    key = result.coefficient
    if forms.empty:
        return []
    if key == FULL:
        axes = ("Items", "r or α")
        layers = _series(forms["estimate"], key, "r with the full form", axes)
        layers += _series(forms["alpha"], "alpha", "α", axes)
    else:
        axes = ("Items", COEFFICIENTS[key].name)
        layers = _series(forms["estimate"], key, "best form, on these people", axes)
    if forms["validated"].notna().any():
        name = "r cross-validated" if key == FULL else "cross-validated"
        layers += _series(forms["validated"], key, name, axes, hollow=True)
    if target is not None:
        goal = hv.Curve([(forms.index[0], target), (forms.index[-1], target)], label="target")
        layers.append(styled(goal, color=INK, line_dash="dotted"))
    options = {"xticks": _whole_ticks(forms.index), "legend_position": "top", "padding": (0.03, 0.1)}
    caption = "Likeness to the full form, and reliability, by length" if key == FULL else "Reliability against length"
    return [figure(caption, "short-forms", layers, 250, **options)]


@figures.register(Groups)
def groups(result: Groups, label: Label = str) -> list[Figure]:
    names = list(result.analyses)
    keys = next(iter(result.analyses.values())).headline if len(result.coefficients) else ()
    points = []
    for place, key in enumerate(keys):
        offset = 0.72 / len(keys) * (place - (len(keys) - 1) / 2)  # a group's points share most of its row
        rows = result.coefficients[result.coefficients["coefficient"] == key].dropna(subset="estimate")
        for row in rows.itertuples():
            position = names.index(row.group) + offset
            points.append(Point.of(key, position, row.estimate, (row.low, row.high), name=COEFFICIENTS[key].symbol))
    return [forest("Each coefficient within each group", "groups", names, points)] if points else []
