"""Testing the scales on people who had no part in making them: those held out, or a second sample."""

from dataclasses import replace
from typing import NamedTuple

import core
from core import InputError, Options, Responses, Scale
from core.coefficients import COEFFICIENTS
from core.common.phrases import counted, quoted
from core.data.sampling import Sampling
from core.results.confirmation import ONE_SCALE, Confirmation, confirmation, model_of, need_items
from core.results.pairing import samples
from dashboard.words import numbers
from dashboard.work import review
from dashboard.work.people import People
from dashboard.work.second_file import SecondFile
from dashboard.work.second_sample import SecondSample
from dashboard.work.work import WHOLE_FILE, Holdout, Look, Work

MOST_ITEMS_TOGETHER = 150  # a model of more takes many seconds, and few samples can bear it


class Model(NamedTuple):
    """The scales whose factor model is tested."""

    scale: Scale
    why_alone: str = ""  # if there are several scales, and only the one shown is in it


def model_for(work: Work) -> Model:
    """All of a questionnaire's scales together, if that can be; or else the scale shown."""
    shown = work.history.scale
    parts = [each for each in work.parts_of_questionnaire if each.scale.items]
    if len(parts) < 2:
        return Model(shown)
    items = [item for part in parts for item in part.scale.items]
    if len(set(items)) < len(items):
        return Model(shown, "Some items are in two scales, so the scales cannot share one model.")
    if len(items) > MOST_ITEMS_TOGETHER:
        return Model(shown, f"The scales have over {MOST_ITEMS_TOGETHER} items, too many for one model.")
    if min(len(part.scale.items) for part in parts) < 2:
        return Model(shown, "A scale of one item has no factor, so the scales cannot share one model.")
    keys = work.keys
    kept = set(items)
    pairs = (pair for each in work.scales if each.name != WHOLE_FILE for pair in each.scale.correlate)
    together = Scale(
        items=tuple(items),
        reverse=tuple(item for item in items if item in keys.reverse),
        answers=tuple(each for each in keys.answers if each[0] in kept),
        correlate=tuple(dict.fromkeys(pair for pair in pairs if kept.issuperset(pair))),
        subscales=tuple((part.name, part.scale.items) for part in parts),
    )
    return Model(together)


def _unnamed(model: Scale) -> Scale:
    """Renaming a scale makes no other model."""
    return replace(model, subscales=tuple(("", items) for _, items in model.subscales))


def is_tested(work: Work) -> bool:
    """Whether the user has looked at these very scales on the held-out people."""
    wanted = (_unnamed(model_for(work).scale), work.holdout, work.people.in_force)
    return any((_unnamed(look.model or look.scale), look.holdout, look.exclusions) == wanted for look in work.looks)


def can_look(work: Work) -> bool:
    return bool(work.holdout) and not (work.confirmation and is_tested(work))


def looking(work: Work) -> Work:
    """Count one look at the revision shown and at the model of the scales. Seeing both again is not another."""
    if work.holdout is None or not can_look(work):
        return work
    history = work.history
    model = _unnamed(model_for(work).scale)
    look = Look(history.name, history.scale, history.baseline, work.holdout, work.people.in_force, model)
    return replace(work, looks=(*work.looks, look))


def setting_aside(work: Work, share: float = 0.3, seed: int = 1) -> Work:
    return replace(work, holdout=Holdout(share, seed, late=work.is_revised, cluster=work.options.cluster))


def with_second_sample(work: Work, data: Responses, file: SecondFile) -> Work:
    chosen = replace(work, second_sample=SecondSample(file, _unnamed(model_for(work).scale)))
    second_sample(chosen, data)  # for its checks
    return chosen


class Second(NamedTuple):
    """A second sample, with the columns, ranges and keys of the first."""

    people: Responses  # those who are left
    read: int
    rules: People  # those of the work that can be applied to it
    options: Options  # the work's, less the clusters and weights that it lacks
    baseline: Scale  # the kept items again, if it was not asked all of the baseline's


def second_sample(work: Work, data: Responses) -> Second:
    assert work.second_sample.file
    everyone = work.second_sample.file.read(data)
    need_items(everyone, data.in_file_order(model_for(work).scale.items + work.history.scale.items))
    # An item that this study no longer asked is not one that its people skipped.
    asked = everyone.to_frame()[list(everyone.items)].notna().any()
    everyone = replace(everyone, items=tuple(asked.index[asked]))
    rules = work.people.for_another_study(everyone)
    people = rules.kept(everyone, work.keys.reverse)
    history = work.history
    has_baseline = people.to_frame()[list(history.baseline.items)].notna().any().all()
    baseline = history.baseline if has_baseline else history.scale
    return Second(people, everyone.n, rules, _options_for(people, work.options), baseline)


def _options_for(people: Responses, options: Options) -> Options:
    try:
        Sampling.of(people, cluster=options.cluster)
    except InputError:
        options = replace(options, cluster="")
    try:
        Sampling.of(people, weights=options.people_weights)
    except InputError:
        options = replace(options, people_weights="")
    return options


def on_second_sample(work: Work, second: Second) -> core.Analysis:
    """The scale shown, against its baseline if that can be scored there."""
    return review.compare(second.people, work.history.scale, second.baseline, replace(work, options=second.options))


def second_sample_notes(work: Work, second: Second) -> list[str]:
    """For the page and the write-up alike."""
    notes = []
    if second.rules.in_force:
        excluded = second.read - second.people.n
        notes.append(f"The same rules for exclusion left out {excluded:,} of the second sample's {second.read:,} rows.")
    unapplied = [rule for rule in work.people.in_force if rule not in second.rules.in_force]
    if unapplied:
        notes.append(f"{counted(len(unapplied), 'rule')} for exclusion could not be applied to the second sample.")
    lacking = sorted(work.options.design_columns - second.options.design_columns)
    if lacking:
        notes.append(f"The second sample had no usable values of {quoted(lacking)}, and was analyzed without them.")
    if second.baseline != work.history.baseline:
        notes.append("The second sample lacked items of the baseline, so the revision's change was not tested on it.")
    if is_changed_since_second_sample(work):
        notes.append("The scales were changed after the second sample was seen, so this test is not fully independent.")
    return notes


def is_changed_since_second_sample(work: Work) -> bool:
    return work.second_sample.model != _unnamed(model_for(work).scale)


def tested_model(work: Work, explored: Responses) -> Scale:
    """With a subscale for each factor. Exploratory factors are those of the people who were `explored`."""
    scale = model_for(work).scale
    name = ONE_SCALE if work.history.name == WHOLE_FILE else work.history.name
    return model_of(samples(explored, scale, scale, work.options)[0], name)


def fit_on(people: Responses, work: Work, explored: Responses, options: Options | None = None) -> Confirmation:
    return confirmation(people, tested_model(work, explored), options or work.options, work.level)


def held_out_people(work: Work, held_out: Responses) -> int:
    """Those on whom the scale would be tested: a row with no answers to it is nobody."""
    return samples(held_out, work.history.scale, work.history.baseline, work.options)[0].n


def against_target(work: Work, result: core.Analysis) -> str:
    """Whether the estimate on other people reaches the reliability that the user is after."""
    key = work.short_form_coefficient if work.short_form_coefficient in result.headline else result.headline[0]
    estimate = result.coefficients[key]
    target = work.short_form_target
    if estimate.value is None:
        return ""
    outcome = "reaches" if estimate.value >= target else "misses"
    sentence = (
        f"Their {COEFFICIENTS[key].symbol} is {numbers.number(estimate.value)}, which {outcome} your target of "
        f"{numbers.number(target)}"
    )
    limits = estimate.confidence_interval(work.level)
    if limits is not None and limits.low < target < limits.high:
        sentence += ", although its interval includes the target"
    return f"{sentence}."
