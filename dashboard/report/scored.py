"""The data as they were scored, with every scale's score."""

import numpy as np
import pandas as pd

import core
from core.data.scoring import keyed_scores
from core.results.analysis import run
from core.results.holdout import held_out_rows
from core.runtime.progress import steps
from dashboard.words.numbers import percent
from dashboard.words.people import reasons
from dashboard.work.work import WHOLE_FILE, Work


def scored(data: core.Responses, work: Work) -> pd.DataFrame:
    """Everyone's answers under the questionnaire's keys, then each scale's score, number of answers and band."""
    if data.scores is None:
        raise core.InputError(
            "Scored data need each person's answers, and the data are a matrix. Load the item scores."
        )
    rows, explored, keys, rule = np.arange(data.n), work.parts(data)[0], work.keys, work.scoring
    texts, in_use = {**data.identifiers, **data.groups}, {item for history in work.scales for item in history.pool}
    columns = [("Row", rows + 1), *texts.items()]
    if (excluded := reasons(explored)) is not None:
        columns.append(("Excluded because", excluded))
    if held := work.holdout:
        columns.append(("Held out", np.isin(rows, held_out_rows(data, held.share, held.seed, held.cluster))))
    others = tuple(column for column in data.columns if column not in texts or column in in_use)
    answers = zip(others, keyed_scores(data, others, keys.reverse, rows, keys.answers).T, strict=True)
    columns += [(item + " (reversed)" * (item in keys.reverse), each) for item, each in answers]
    for history in steps(work.scales):
        if history.name == WHOLE_FILE and work.has_several_scales and work.write_up.all_scales:
            continue
        scale = history.scale
        # So that the items still add up to the score where a scale from format 1 has a key of its own.
        own = tuple(item for item in scale.items if (item in scale.reverse) != (item in keys.reverse))
        overridden = zip(own, keyed_scores(data, own, scale.reverse, rows, scale.answers).T, strict=True)
        columns += [(f"{item} (as in {history.name})", each) for item, each in overridden]
        analysis = run(explored, scale, history.baseline, work.options, ())
        try:
            scores = core.score_bands(analysis, work.level, kind=rule.kind, least=rule.least, data=data)
        except core.InputError as error:
            raise core.InputError(f"{history.name} cannot be scored. {error}") from None
        columns.append((f"{rule.kind.capitalize()} of {history.name}", scores["score"].to_numpy()))
        columns.append((f"Answered of {history.name}", scores["answered"].to_numpy()))
        for end in ("low", "high"):
            columns.append((f"{end.capitalize()} end of the {percent(work.level)} band of {history.name}", scores[end]))
    return pd.concat([pd.Series(values, name=name) for name, values in columns], axis=1)
