"""What the screen and the report say about options, scores and a pass mark."""

import pandas as pd

from core.coefficients import COEFFICIENTS
from core.common.phrases import counted
from core.exams.choices import BLANK, key_in_words
from core.exams.decisions import PassDecisions
from core.exams.length import ItemsNeeded
from core.exams.pass_list import FAIL, NO_SCORE, PASS, PassList
from dashboard.words import numbers
from dashboard.words.explanations import Explanation
from dashboard.words.prose import listed

OPTIONS = Explanation(
    "In a sound question, people who do well on the other questions choose the key, and the rest spread over the other "
    "options. A change of key scores everyone again at once, and can be undone.",
    (
        "r is the correlation between choosing an option and the score on the other items.",
        "A key is called into doubt if another option's r is 0.1 above both 0 and the key's, and choosing it instead "
        "of the key rises with the other items' score by 2.75 standard errors, or by 1.75 if more people chose "
        "it than the key.",
    ),
)
SPREAD = Explanation(
    "Another sitting would give each person a somewhat different sum. The standard error of measurement (SEM) is the "
    "usual size of that error, in points. It is not the same at every score.",
    (
        "The constant SEM is SD × √(1 − α); for a total, with its stratified α.",
        "At a true score T(θ), the IRT model gives SEM = √Σ w² Var(item | θ).",
        "A score's band holds each true score T that lies within z × SEM(T) of it.",
        "Items needed = k × target (1 − ρ) / (ρ (1 − target)), by Spearman and Brown, at ρ and at its limits.",
    ),
)
PASSING = Explanation(
    "People near the pass mark could fall on either side of it. Set the mark to see who passes, and how sure that is.",
    (
        "The IRT model gives p = P(sum ≥ mark) at each ability. Consistency = E[p² + (1 − p)²].",
        "Accuracy = E[p] over true scores at the mark or above, plus E[1 − p] over the rest.",
        "κ = (consistency − chance) / (1 − chance), where chance = E[p]² + (1 − E[p])².",
        "A person is too near to call if the band of their score holds the mark.",
    ),
    "Lee (2010), Journal of Educational Measurement, 47, 1–17.",
)


def points(score: float) -> str:
    return f"{round(score, 2):z,.10g}".replace("-", "−")


def share(value: float | None, signed: bool = False) -> str:
    """As a percentage."""
    if value is None or pd.isna(value):
        return numbers.MISSING
    return format(value, "+z.1%" if signed else ".1%").replace("-", "−")


def band(low: float, high: float) -> str:
    return "" if pd.isna(low) else f"{low:z,.1f} to {high:z,.1f}"


def option_name(option: str) -> str:
    return "(blank)" if option == BLANK else option


def key_change(name: str, right: tuple[str, ...]) -> str:
    """The name of a step in the history."""
    return f"Give everyone credit for {name}" if BLANK in right else f"Key {name} as {key_in_words(right)}"


def mark_in_words(result: PassDecisions) -> str:
    """Such as "12 out of 24". A mark between two possible sums says which of them passes."""
    mark = f"{result.mark:z,.6g}".replace("-", "−")
    words = f"{mark} out of {points(result.highest)}"
    if result.lowest_pass > result.mark + 1e-9:
        words += f" (in effect, {points(result.lowest_pass)})"
    return words


def people_at_the_mark(result: PassDecisions) -> list[str]:
    people = result.people
    if not people.get("n"):
        return []
    among = counted(people["n"], "person", "people")
    if people["no_score"]:
        among = f"the {among} with a score"
    found = [f"With a mark of {mark_in_words(result)}, {people['passed']:,} of {among} pass."]
    if "too_near" in people:
        near = result.scores.index[result.scores["too_near"] > 0]
        sentence = f"{people['too_near']:,} {'is' if people['too_near'] == 1 else 'are'} too near the mark to call"
        if len(near):
            sentence += f" (sums of about {' to '.join(dict.fromkeys(map(points, [near.min(), near.max()])))})"
        found.append(f"{sentence}: the {numbers.percent(result.level)} band of their score holds it.")
    return found


def turned_by_the_revision(result: PassDecisions) -> list[str]:
    if "now_pass" not in result.people:
        return []
    now_fail = result.people["now_fail"]
    now_pass = result.people["now_pass"]
    return [
        f"The revision turns {counted(now_fail, 'pass', 'passes')} into a fail, and {counted(now_pass, 'fail')} into a "
        "pass."
    ]


def changed_results(found: PassList) -> str:
    """Empty if the exam is as it was first marked."""
    if "changed" not in found.results:
        return ""
    now = found.results.loc[found.results["changed"], "result"]
    if now.empty:
        return "Nobody's result has changed since the exam was first marked."
    verbs = {PASS: ("passes", "pass"), FAIL: ("fails", "fail"), NO_SCORE: ("has no score", "have no score")}
    counts = now.value_counts()
    parts = [f"{counts[key]:,} now {verb[int(counts[key] > 1)]}" for key, verb in verbs.items() if key in counts]
    return f"{counted(len(now), 'result')} changed since the exam was first marked: {listed(parts)}."


def pass_list_columns(found: PassList, level: float) -> pd.DataFrame:
    """The results under the headings of a download. Rounding is for the eye: `result` comes from the exact score."""
    its_band = f"{numbers.percent(level)} band"
    headings = {
        "score": f"Score out of {points(found.highest)}",
        "percentage": "Percentage",
        "low": f"{its_band} from",
        "high": f"{its_band} to",
        "result": f"Result at a mark of {found.mark:.6g}",
        "too_near": "Too near to call",
        "answered": "Questions scored",
        "rows": "Rows with this name and ID",
        "first_score": "Score as first marked",
        "first_result": "Result as first marked",
        "changed": "Result changed",
    }
    table = found.results.round({"score": 4, "first_score": 4, "percentage": 2, "low": 1, "high": 1})
    for column in table.select_dtypes(bool):
        table[column] = table[column].map({True: "yes", False: "no"})
    return table.rename(columns=headings)


def length_needed(result: ItemsNeeded, level: float) -> str:
    """By the first coefficient."""
    if result.needed is None:
        return ""
    key = result.needed.index[0]
    length, fewest, most, more = result.needed.iloc[0]
    start = (
        f"For {COEFFICIENTS[key].symbol} = {numbers.apa(result.target, 2 + (round(result.target, 2) != result.target))}"
    )
    if pd.isna(length):
        return f"{start}, no number of items like these would be enough."
    span = f"{fewest:,} or more" if pd.isna(most) else f"{fewest:,} to {most:,}"
    limits = "" if pd.isna(fewest) else f" ({numbers.percent(level)} CI: {span})"
    against = f"{abs(more):,} {'more' if more > 0 else 'fewer'} than now" if more else "as many as now"
    return f"{start}, it would take {counted(length, 'item')} like these{limits}, which is {against}."


def bands_table(scores: pd.DataFrame, level: float) -> pd.DataFrame:
    """`ScoreDistribution.scores`, with each sum and its band as text."""
    bands = list(map(band, scores["low"], scores["high"]))
    table = scores.drop(columns=["low", "high"]).rename(index=points, columns={"expected": "expected_share"})
    return table.assign(**{f"{numbers.percent(level)} band": bands}) if scores["low"].notna().any() else table
