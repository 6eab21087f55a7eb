"""Plots of options, of scores and of a pass mark."""

import holoviews as hv
import numpy as np
import pandas as pd

from core.coefficients import COEFFICIENTS
from core.exams.decisions import PassDecisions
from core.exams.distribution import ScoreDistribution
from core.exams.length import ItemsNeeded
from core.exams.options import OptionStatistics
from dashboard.plots.drawing import figure, one_at_a_time, styled
from dashboard.plots.style import Figure, figures
from dashboard.theme import ACCENT, COLOUR, FAINT, INK
from dashboard.words.exams import mark_in_words, option_name
from dashboard.words.tables import Label, brief

OPTION_COLOURS = ("#0072b2", "#d55e00", "#007a59", "#b0528c", "#b07d00", "#3d9bd1", "#56646f", "#000000")
# As in styles/exams.css: the page draws this chart in HTML, so that its mark can be dragged.
FAILED, PASSED, NEAR = "#a9b3bf", "#3574aa", "#fff1c7"
MOST_QUESTIONS = 4
PLAIN = "\N{ZERO WIDTH SPACE}"  # Bokeh typesets text that starts with "$$" as mathematics


def commonest(options: pd.DataFrame) -> pd.DataFrame:
    """One question's options, each with a colour. Of many typed answers, only the right and the commonest ones."""
    kept = options.sort_values(["keyed", "count"], ascending=False).head(len(OPTION_COLOURS)).sort_index()
    return kept.assign(colour=OPTION_COLOURS[: len(kept)])


@one_at_a_time
def option_curves(result: OptionStatistics, item: str, caption: str) -> Figure:
    shares = result.by_ability[result.by_ability["item"] == item]
    layers = []
    for row in commonest(result.options[result.options["item"] == item]).itertuples():
        own = shares[shares["option"] == row.option]
        line = (own["group"].to_numpy(), 100 * own["share"].to_numpy())
        name = PLAIN + brief(option_name(row.option), 16) + " (key)" * row.keyed
        look = {"line_width": 4} if row.keyed else {"line_width": 2, "line_dash": "dashed"}
        layers.append(styled(hv.Curve(line, "group", "share", label=name), color=row.colour, **look))
        layers.append(styled(hv.Scatter(line, "group", "share"), color=row.colour, size=7))
    last = int(shares["group"].max())
    names = [(group, {1: "lowest", last: "highest"}.get(group, "")) for group in range(1, last + 1)]
    axes = {"xticks": names, "xlim": (0.7, last + 0.3), "ylim": (-3, 103), "ylabel": "% who chose it"}
    axes["xlabel"] = f"Score on the other items, in {last} groups"
    return figure(caption, "options", layers, 220, legend_position="right", **axes)


@figures.register(OptionStatistics)
@one_at_a_time
def options(result: OptionStatistics, label: Label = str) -> list[Figure]:
    """Of many questions: all of them on one chart, then the options of the weakest."""
    if result.questions is None:
        return []
    questions = result.questions
    weakest = questions.sort_values("rest_r").sort_values("better", key=pd.isna, kind="stable").index[:MOST_QUESTIONS]
    curves = [option_curves(result, item, f"The options of {label(item)}") for item in weakest]
    if len(questions) <= MOST_QUESTIONS:
        return curves
    names = [PLAIN + brief(label(item), 12) for item in questions.index]
    places = (questions["share"].to_numpy(), questions["rest_r"].to_numpy(dtype=float))
    layers = [
        styled(hv.HLine(0), color=FAINT, line_width=1),
        styled(hv.Scatter(places), color=ACCENT, size=8),
        styled(hv.Labels((*places, names)), text_font_size="11px", text_baseline="bottom", text_color=INK),
    ]
    axes = {"xlabel": "Share right", "ylabel": "r with the rest", "xlim": (0, 1), "padding": 0.12}
    return [figure("Difficulty against discrimination", "questions", layers, 280, **axes), *curves]


def _bars(scores: pd.Index, bottom: np.ndarray, top: np.ndarray, colour: str, name: str) -> hv.Element:
    centres = scores.to_numpy()
    half = 0.45 * (np.diff(centres)[0] if len(centres) > 1 else 1)
    bars = hv.Rectangles((centres - half, bottom, centres + half, top), label=name)
    return styled(bars, color=colour, line_color=None, show_legend=True)


@figures.register(ScoreDistribution)
@one_at_a_time
def distribution(result: ScoreDistribution, label: Label = str) -> list[Figure]:
    table = result.scores
    if table is None:
        return []
    scores = table.index.to_numpy()
    shares = 100 * table["share"].to_numpy()
    bars, errors = [_bars(table.index, 0 * shares, shares, "#9cc0df", "observed")], []
    if "expected" in table:
        bars.append(styled(hv.Curve((scores, 100 * table["expected"]), label="IRT model"), color=COLOUR["irt"]))
        line = hv.Curve((scores, table["sem"]), label="at each score (IRT)")
        errors.append(styled(line, color=COLOUR["irt"], line_width=3))
    if "sem" in result.summary:
        line = hv.Curve((scores[[0, -1]], result.summary["sem"].repeat(2)), label="constant")
        errors.append(styled(line, color=INK, line_dash="dashed"))
    shared = {"legend_position": "top", "ylim": (0, None), "padding": (0.02, 0.1)}
    found = [figure("The sums that people got", "scores", bars, 230, xlabel="Sum", ylabel="% of people", **shared)]
    if "expected" in table:
        axes = {"xlabel": "True score", "ylabel": "SEM, in points"}
        found.append(figure("Standard error of measurement", "error-by-score", errors, 230, **axes, **shared))
    return found


@figures.register(PassDecisions)
@one_at_a_time
def decisions(result: PassDecisions, label: Label = str) -> list[Figure]:
    table = result.scores
    if table is None:
        return []
    everyone = table["n"].to_numpy()
    passed = table["passed"].to_numpy()
    top = 1.1 * max(everyone.max(), 1)
    layers = []
    if "too_near" in table and table["too_near"].any():
        near = table.index[table["too_near"] > 0]
        half = np.diff(table.index)[0] / 2
        stretch = hv.Rectangles([(near.min() - half, 0, near.max() + half, top)], label="too near the mark to call")
        layers.append(styled(stretch, color=NEAR, line_color=None, show_legend=True))
    layers.append(_bars(table.index, passed, everyone, FAILED, "fail"))
    layers.append(_bars(table.index, np.zeros(len(passed)), passed, PASSED, "pass"))
    options = {"xlabel": "Sum", "ylabel": "People", "legend_position": "top", "ylim": (0, top)}
    return [figure(f"Decisions at a mark of {mark_in_words(result)}", "pass-mark", layers, 230, **options)]


@figures.register(ItemsNeeded)
@one_at_a_time
def lengths(result: ItemsNeeded, label: Label = str) -> list[Figure]:
    if result.curve is None:
        return []
    key = result.needed.index[0]
    curve = result.curve[result.curve["coefficient"] == key]
    at = curve["length"].to_numpy()
    name = COEFFICIENTS[key].symbol
    span = hv.Area((at, curve["low"], curve["high"]), vdims=["low", "high"], label="its interval")
    layers = [
        styled(span, color=COLOUR[key], alpha=0.2, line_alpha=0),
        styled(hv.Curve((at, curve["estimate"]), label=name), color=COLOUR[key], line_width=3),
        styled(hv.Curve((at[[0, -1]], [result.target] * 2), label="target"), color=INK, line_dash="dotted"),
    ]
    axes = {"xlabel": "Items", "ylabel": "Reliability", "ylim": (0, 1), "legend_position": "top"}
    return [figure("Reliability with more or fewer items like these", "items-needed", layers, 230, **axes)]
