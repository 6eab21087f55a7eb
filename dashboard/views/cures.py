"""What the button beside a notice does."""

from functools import partial

from core import Notice
from dashboard.state.state import Message, State
from dashboard.views.base import Context
from dashboard.words.prose import listed
from dashboard.work import codebooks


def apply_cure(context: Context, notice: Notice) -> None:
    state = context.state
    cure = notice.cure
    if cure is None:
        return
    history = state.history
    names = listed(map(state.data.label, notice.items), most=4)
    match cure.action:
        case "reverse":
            keys = tuple(item for item in history.pool if (item in notice.items) != (item in history.scale.reverse))
            state.rescore(f"Reverse {names}", reverse=keys)
        case "drop":
            state.rescore(f"Drop {names}", items=tuple(i for i in history.scale.items if i not in notice.items))
        case "key":
            for item, right in cure.values.items():
                action = f"Key {state.data.label(item)} as {' or '.join(right)}"
                state.revise(state.history.marked(item, tuple(right), action))
        case "options":
            state.set_options(**cure.values)
            if cure.values.get("cluster") and not state.shows_a_scale:  # where no notice would lead on
                text = "The intervals now allow for repeated people. Each scale also has a reliability at both levels."
                state.message = Message(text, False, "See those", partial(_open_levels, state))
        case "retest":
            state.choose(**cure.values)
            state.open("revise", "outside")
        case "reading" if notice.items and cure.values.keys() == {"missing_codes"}:
            codes = cure.values["missing_codes"]
            work = codebooks.with_missing_codes(state.work, state.dataset.responses, notice.items, codes)
            state.edit(work, f"the missing codes of {names}")
        case "reading" if notice.items and cure.values.keys() == {"items"}:
            work = codebooks.with_role(state.work, state.dataset.responses, notice.items, "item")
            state.edit(work, f"counting {names}")
        case "reading":
            context.loader.reread(**cure.values)
        case "open":
            state.open(cure.values["tab"], cure.values.get("page"))


def _open_levels(state: State) -> None:
    state.message = None
    state.open("data", "people")
