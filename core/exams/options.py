"""The options of multiple-choice questions."""

from dataclasses import dataclass, field

import pandas as pd

from core.common.checks import Names
from core.common.errors import InputError
from core.exams.choices import BLANK, choices_in, key_in_words
from core.results.analysis import Analysis, sample_of
from core.results.api import resolve
from core.results.items import pool_of
from core.results.tables import Tables

NO_QUESTIONS = "These items have no options. Load the options that people chose, with their key."


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class OptionStatistics(Tables):
    """`options` has a row for each question and option ("" is a blank that was scored). `questions` has each `key`,
    the `share` who chose it, its `rest_r`, and any option that clearly does `better`. `by_ability` has the options'
    shares in equal groups of people, numbered from the lowest scores on the other items.

    Examples
    --------
    >>> import core
    >>> found = core.option_statistics(core.analyze(core.example("simulated_exam"), only="alpha"))
    >>> found.questions["better"].dropna().to_dict()
    {'Q7': 'D'}
    """

    options: pd.DataFrame = None
    questions: pd.DataFrame = None
    by_ability: pd.DataFrame = field(default=None, repr=False)


def option_statistics(analysis: Analysis, items: Names | None = None) -> OptionStatistics:
    """The `share` who chose each option, and `rest_r`: the correlation of choosing it with the other items' score.

    Shares are of the people with a score on the question. `items` are by default those of the scale and its baseline.

    Examples
    --------
    >>> import core
    >>> result = core.analyze(core.example("simulated_exam"), only="alpha")
    >>> table = core.option_statistics(result, "Q7").options.set_index("option")
    >>> table["keyed"].idxmax(), table["rest_r"].idxmax()
    ('B', 'D')
    """
    sample = sample_of(analysis)
    wanted = pool_of(analysis) if items is None else resolve(sample.data, items)
    others = [item for item in wanted if item not in sample.data.options]
    if items is not None and others:
        raise InputError(f"“{sample.data.label(others[0])}” is not a multiple-choice question, so it has no options.")
    options = []
    questions = {}
    by_ability = []
    groups = 3 if sample.n < 100 else 4 if sample.n < 200 else 5
    for each in choices_in(sample, wanted):
        in_groups = each.shares_by_ability(groups).T
        columns = each.options, each.by_option(), each.shares, each.rest_r, each.keyed, in_groups
        for option, count, share, rest_r, keyed, shares in zip(*columns, strict=True):
            if option != BLANK or count:
                options.append((each.item, option, keyed, count, share, rest_r))
                by_ability += [(each.item, option, group, part) for group, part in enumerate(shares, start=1)]
        better = None if each.rival is None else each.options[each.rival]
        questions[each.item] = key_in_words(each.right), each.shares[each.keyed].sum(), each.key_r, better
    if not questions:
        return OptionStatistics(notes=(NO_QUESTIONS,))
    overview = pd.DataFrame.from_dict(questions, orient="index", columns=["key", "share", "rest_r", "better"])
    return OptionStatistics(
        options=pd.DataFrame(options, columns=["item", "option", "keyed", "count", "share", "rest_r"]),
        questions=overview.rename_axis("item"),
        by_ability=pd.DataFrame(by_ability, columns=["item", "option", "group", "share"]),
    )
