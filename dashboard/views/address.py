"""The page's address, kept in step with what is on it. Each tab that is opened is a step in the browser's history."""

from typing import Any
from urllib.parse import parse_qsl, urlencode

from dashboard.state import lessons, server_files
from dashboard.views.base import View
from dashboard.work import links, places


class Address(View):
    follows = ("dataset", "work", "saved", "tab", "pages", "lesson", "simulator")

    def build(self) -> Any:
        self._dataset = self.state.dataset
        self._place = self.state.place
        self._was_in_lesson = self.state.lesson is not None
        self._is_following = False
        self.context.browser.went_to = self._follow
        if self.context.browser.keeper:
            self.follow(self.context.browser.keeper, "edition")
        return self.context.browser

    def draw(self) -> None:
        browser = self.context.browser
        state = self.state
        is_in_lesson = state.lesson is not None
        has_turned = state.place != self._place and state.dataset is self._dataset
        has_turned_in_learn = state.tab == "learn" and is_in_lesson != self._was_in_lesson
        is_a_step = (has_turned or has_turned_in_learn) and not self._is_following
        self._was_in_lesson = is_in_lesson
        self._dataset = state.dataset
        self._place = state.place
        if browser.query is not None:
            browser.param.update(query=self._query(), moves=browser.moves + is_a_step, unsaved=state.is_unsaved)

    def _query(self) -> str:
        """No address can hold the user's own data, so it names the browser's copy, which another tab can then find."""
        parts = [links.write(self.state.link)]
        keeper = self.context.browser.keeper
        work = server_files.work_for_link(self.state)
        if work is not None:
            parts.append(work)
        elif keeper and keeper.edition.get("own"):
            parts.append(urlencode({server_files.KEPT: keeper.edition["id"]}))
        return "&".join(filter(None, parts))

    def _follow(self, query: str) -> None:
        self._is_following = True
        try:
            self.state.attempt(lessons.follow_address, self.context.loader, dict(parse_qsl(query)))
            place = server_files.place_in(dict(parse_qsl(query)))
            tab, page, _ = place or links.opening_place(self.state.work)
            self.state.open(tab, page or next(iter(places.PAGES[tab]), None))
        finally:
            self._is_following = False
