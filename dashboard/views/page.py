"""The whole page: which view stands where."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from core.common.discovery import modules_of
from dashboard.markup import part
from dashboard.ui.layout import PAPER, column, row
from dashboard.views.address import Address
from dashboard.views.base import Context, View
from dashboard.views.containers import Maker, Tabs
from dashboard.views.header import Header
from dashboard.views.headline import Headline, Messages
from dashboard.views.items import ItemList
from dashboard.views.learn import LearnTab, LessonText
from dashboard.views.pages import pages_of
from dashboard.views.qr import QrCode
from dashboard.work.places import TABS

modules_of("dashboard.views")  # each registers its pages
# On a narrow screen the item list stands between the cards and the page.
_NARROW = "@container (max-width: 899px) { %s }"
_UNBOXED = _NARROW % ":host { display: contents !important; } :host > * { flex: 1 1 100% !important; }"
_LAST = _NARROW % ":host { order: 2; }"
_TIGHT = "@media (max-width: 600px) { :host { padding-inline: 8px !important; } }"


class Step(Tabs):
    """One main tab, with its pages."""

    follows = ("pages", "work", "dataset")

    def __init__(self, tab: str, context: Context) -> None:
        self._tab = tab
        self.title = TABS[tab]
        super().__init__(context)
        self.follow(context.loader, "pending")

    @property
    def pages(self) -> Mapping[str, tuple[str, Maker]]:
        asked = self.state.pages.get(self._tab)
        entries = pages_of(self._tab)
        offered = {key: each for key, each in entries.items() if key == asked or each.applies(self.context)}
        return {key: (each.title, each.make) for key, each in (offered or entries).items()}

    def chosen(self) -> str:
        asked = self.state.pages.get(self._tab, "")
        usual = "answers" if self._tab == "data" and not self.context.loader.shown.reading else next(iter(self.pages))
        return asked if asked in self.pages else usual

    def open(self, key: str) -> None:
        self.state.open(self._tab, key)


class MainTabs(Tabs):
    follows = ("tab", "dataset")

    @property
    def pages(self) -> Mapping[str, tuple[str, Maker]]:
        def applies(tab: str) -> bool:
            return any(each.applies(self.context) for each in pages_of(tab).values())

        tabs = [tab for tab in TABS if pages_of(tab) and (tab == self.state.tab or applies(tab))]
        return {tab: (TABS[tab], partial(Step, tab)) for tab in tabs} | {"learn": (TABS["learn"], LearnTab)}

    def chosen(self) -> str:
        return self.state.tab

    def open(self, key: str) -> None:
        self.state.open(key)

    def draw_bar(self, titles: Mapping[str, str], key: str) -> None:
        self.bar.fill(part("tabs", titles, key, "Sections", "main"))


class Page(View):
    follows = ("tab", "pages", "lesson", "simulator")

    def build(self) -> Any:
        context = self.context
        self._items = ItemList(context)
        self._headline = Headline(context)
        tabs = MainTabs(context)
        self.follow(context.loader, "pending")
        header = Header(context)
        messages = Messages(context)
        address = Address(context)
        tabs.layout.objects = []  # its bar spans the page, and its body stands beside the item list
        code = QrCode(context)
        bar = row(tabs.bar, code.layout, align="flex-start", gap="0", flex_wrap="nowrap", background="#fff")
        bar.styles = bar.styles | {"border-bottom": "1px solid #dde2e8"}
        paper = column(tabs.body, **PAPER, padding="8px 14px 12px")
        lesson = LessonText(context)
        self._always = [header, messages, tabs, address, lesson, code]
        main = column(messages.layout, lesson.layout, self._headline.layout, paper, gap=0, flex="1 1 300px")
        main.stylesheets = [_UNBOXED]
        paper.stylesheets = [_LAST, _TIGHT]
        body = row(
            self._items.layout,
            main,
            align="flex-start",
            padding="10px 14px",
            gap="0 12px",
            container_type="inline-size",
        )
        body.stylesheets = [*body.stylesheets, _TIGHT]
        return column(header.layout, bar, body, address.layout, gap=0, background="#f5f6f8")

    def set_shown(self, shown: bool) -> None:
        self.children = list(self._always)
        super().set_shown(shown)

    def draw(self) -> None:
        """The cards and the item list make way where the scale that they show is not the subject."""
        wanted = self.state.shows_a_scale and not self.context.loader.pending
        of_the_scale = [self._items, self._headline]
        self.children = [*self._always, *of_the_scale] if wanted else list(self._always)
        for view in of_the_scale:
            view.layout.visible = wanted
            if view.shown != wanted:
                view.set_shown(wanted)
