"""The dashboard as its user sees it."""

import json
import subprocess
import sys

from playwright.sync_api import expect

from core.coefficients import HEADLINE
from dashboard.words.numbers import limits, number

SETTLED_OR_LATE = """(ms) => new Promise((resolve, reject) => {
    reliascopeSettled().then(resolve, reject);
    setTimeout(reject, ms, new Error("The page is still busy."));
})"""


class Screen:
    def __init__(self, page, url=None):
        self.page = page
        if url:
            page.goto(url)
            self.is_ready()

    def is_ready(self):
        """The first estimates are there, on the cards or on whatever page stands in for them."""
        first = self.page.locator(".card .figures, .card .reason, table.scales, .tiles, .manuscript")
        expect(first.filter(visible=True).first).to_be_visible(timeout=45_000)

    def settle(self):
        """Wait for the page's own signal that all that was done so far has been answered, computed and painted."""
        self.page.wait_for_function("window.reliascopeSettled !== undefined", timeout=45_000)
        self.page.evaluate(SETTLED_OR_LATE, 90_000)

    def card(self, key):
        return self.page.locator(f".coefficient-{key}").filter(visible=True)

    def item(self, name):
        return self.page.get_by_role("checkbox", name=name, exact=True)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def choose(self, label, option):
        self.page.get_by_label(label, exact=True).select_option(label=option)

    def open(self, *tabs):
        for name in tabs:
            tab = self.page.get_by_role("tab", name=name, exact=True)
            tab.click()
            expect(tab).to_have_attribute("aria-selected", "true")

    def upload(self, name, content):
        self.page.locator("input[type=file]").first.set_input_files({"name": name, "mimeType": "", "buffer": content})

    def download(self, name):
        with self.page.expect_download(timeout=90_000) as started:
            self.page.get_by_role("button", name=name).click()
        return started.value

    def says(self, text):
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible(timeout=45_000)

    def shows(self, report):
        """The cards agree with a JSON report, to the last digit shown."""
        for key in HEADLINE:
            for part, signed in (("coefficients", False), ("change", True)):
                if (entry := report.get(part, {}).get(key)) and entry["estimate"] is not None:
                    expect(self.card(key)).to_contain_text(number(entry["estimate"], signed), timeout=45_000)
                    expect(self.card(key)).to_contain_text(limits(entry["low"], entry["high"], signed))
        expect(self.page.locator(".cards").filter(visible=True)).to_have_attribute("aria-busy", "false")

    def plotted(self, source, column):
        find = "[...Bokeh.documents.at(-1).all_models].findLast((model) => model.name === name)"
        return self.page.evaluate(f"([name, column]) => [...{find}?.data[column] ?? []]", [source, column])


def command_line(*arguments):
    command = [sys.executable, "-m", "dashboard.cli", "report", *map(str, arguments), "--format", "json"]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
