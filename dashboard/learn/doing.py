"""What a lesson's start, buttons and homework tasks do to the data and the work."""

from dataclasses import replace

from core import InputError
from dashboard.learn.lesson import Change, Lesson, Query, Task
from dashboard.work import dataset, links
from dashboard.work.dataset import Dataset
from dashboard.work.work import Work


def opened(lesson: Lesson) -> tuple[Dataset, Work]:
    loaded = lesson.dataset()
    return loaded, work_in(lesson.start, loaded)


def for_task(lesson: Lesson, task: Task) -> tuple[Dataset, Work]:
    """The student's screen and the teacher's answers both come from here."""
    loaded, work = opened(lesson)
    return changed(loaded, work, task.change, "As the task asks")


def changed(loaded: Dataset, work: Work, change: Change, action: str) -> tuple[Dataset, Work]:
    """The rest of the work stays, and a change to the scale is one step of its history, called `action`."""
    setup = loaded.source.setup
    if change.simulation and setup:
        items = loaded.responses.items
        loaded = dataset.simulation(replace(setup, **change.simulation))
        if loaded.responses.items != items:
            work = replace(Work.start(loaded.responses), cards=work.cards, level=work.level)
    if not change.settings:
        return loaded, work
    wanted = work_in({**links.pairs_of(work, loaded.responses), **change.settings}, loaded)
    if (wanted.history.name, wanted.history.pool) != (work.history.name, work.history.pool):
        return loaded, wanted  # another scale
    if "baseline" in change.settings:
        return loaded, wanted
    kept = replace(wanted, scales=work.scales, active=work.active)
    return loaded, kept.with_history(work.history.revised(wanted.history.scale, action))


def work_in(query: Query, loaded: Dataset) -> Work:
    try:
        return links.work_in(query, loaded.responses)
    except InputError:
        raise
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise InputError("The value is not of the kind that this setting calls for.") from None
