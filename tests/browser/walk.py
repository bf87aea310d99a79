"""A visitor who makes random moves, hastily, and knows after each what the page must show.

uv run python -m tests.browser.walk SEED [MOVES_ON_EACH_PAGE]
"""

import random
import sys
from urllib.parse import parse_qsl, urlencode, urlsplit

from pages.menu import SECTIONS
from pages.navigation import OTHERS
from solvers.common.json_text import squeeze, unsqueeze
from solvers.registry import FAMILIES
from tests.browser.harness import Visit, chromium, server

TITLES = {"": "Home"} | {each.name: each.title for each in FAMILIES} | {name: each[0] for name, each in OTHERS.items()}
QUICK_PROFILES = urlencode(
    {"suite": "smooth", "methods": squeeze([{"method": "bfgs", "max_steps": 2}]), "accuracy": "1e-2"}
)
FIELDS = """() => {
    const shown = [...document.querySelectorAll(".stApp :is(input, textarea)")]
        .filter((field) => !field.closest(".stBidiComponent, .st-key-seen") && field.ariaLabel);
    const tags = [...document.querySelectorAll("[data-testid=stMultiSelect], [role=radio][aria-checked=true]")];
    return [
        ...shown.map((field) => [field.ariaLabel, field.type === "checkbox" ? field.checked : field.value]),
        ...tags.map((tag) => ["chosen", tag.innerText]),
    ];
}"""
TEXTS = {  # by the end of a field's label; # is a random digit
    "Function": ["|x - 0.#| + x^2/#", "x^2 - #.5", "sin(#x + ("],
    "Equations": ["x^2 - #.25 y; x + y - 1", "x^2 = #; ("],
    " from": ["-1#.5", "low"],
    " to": ["1#.5"],
    "Most steps": ["1#", "0.#"],
    "Tolerance": ["0.0#5"],
    "Title": ["Slide # <b>"],
    "Title of the lesson": ["Lesson #"],
    "Text": ["Some $text$ #"],
    "Stop at step": ["#", "step #"],
}
PROBLEMS = ("Function", "Equations")
LISTS = ("Method", "Example", "Problems", "Opponent", "Then ask", "Add a slide from an example")
BUTTONS = ("New function", "Copy", "Remove")
PANELS = ("Data", "Constants", "Max–min", "Open a saved experiment", "Open a file")


class Walk:
    def __init__(self, visit, base, seed):
        self.visit, self.page, self.base, self.random = visit, visit.page, base, random.Random(seed)
        self.latest = {}  # what each page showed
        self.entries = {}  # and each entry of the browser's history
        self.log = []

    def over_every_page(self, moves):
        self.page.goto(f"{self.base}/profiles?{QUICK_PROFILES}")
        self.look()
        for name in self.random.sample(sorted(TITLES), len(TITLES)):
            self.go(name)
            if name == "lessons":
                self.change("New", self.visit.button("New").click)
                self.choose("Add a slide from an example")
            everywhere = [self.back_and_forward, self.reload]
            edits = [self.type, self.type, self.type, self.choose, self.choose, self.double_click, self.open_panel]
            made = 0
            for move in self.random.sample(everywhere + edits, len(everywhere + edits)):
                made += made < moves and move() is not False
        self.go("game")  # few pages have a button for it, so chance alone may never make this move
        self.double_click()

    @property
    def name(self):
        return urlsplit(self.page.url).path.strip("/")

    @property
    def place(self):
        return self.page.evaluate("[navigation.currentEntry.index, navigation.entries().length]")

    def entry(self, index):
        """Its key: a browser keeps only the last 50 entries, so an index comes to mean another."""
        return self.page.evaluate("index => navigation.entries()[index].key", index)

    def look(self):
        """The fields, and the address unless there is a mistake."""
        self.visit.settle()
        alerts = self.visit.alert.all_inner_texts()
        assert not any("fault of its own" in alert or "could not be opened" in alert for alert in alerts), self.log
        link = {key: text for key, text in parse_qsl(urlsplit(self.page.url).query) if key not in ("step", "slide")}
        seen = self.page.evaluate(FIELDS), None if alerts else link
        self.latest[self.name] = self.entries[self.entry(self.place[0])] = seen
        return seen

    def must_show(self, expected, after):
        self.log.append(after)
        fields, link = self.look()
        assert fields == expected[0], (self.log, fields, expected[0])
        assert link == expected[1], self.log

    def by_menu(self, name):
        self.visit.go(TITLES[name], next((heading for heading, names in SECTIONS.items() if name in names), None))

    def go(self, name):
        expected = self.latest.get(name)
        if name != self.name:
            self.by_menu(name)
        self.must_show(expected or self.look(), f"go to {name}")

    def change(self, what, act):
        """One Undo must take it back, and one Redo must make it again. Returns the fields before and after."""
        self.log.append(what)
        before = self.latest[self.name]
        act()
        after = self.look()
        assert after != before, self.log
        by_keys = self.random.random() < 0.5
        for button, keys, expected in [("Undo", "ControlOrMeta+z", before), ("Redo", "ControlOrMeta+y", after)]:
            self.page.keyboard.press(keys) if by_keys else self.visit.button(button).click()
            self.must_show(expected, button)
        return dict(before[0]), dict(after[0])

    def among(self, labels, find):
        present = [label for label in labels if find(label).count()]
        return self.random.choice(present) if present else None

    def type(self):
        name, shown = self.name, dict(self.latest[self.name][0])
        if (label := self.among([each for each in shown if each.endswith(tuple(TEXTS))], self.visit.field)) is None:
            return False
        patterns = next(texts for end, texts in TEXTS.items() if label.endswith(end))
        if name == "fitting" and label == "Function":
            patterns = ["a + b*x^0.#", "a*(x + #"]
        while (text := self.random.choice(patterns).replace("#", str(self.random.randint(1, 9)))) == shown[label]:
            pass
        ending = self.random.choice(["Tab", "a click", "a link", "ControlOrMeta+Enter" if label == "Text" else "Enter"])

        def act():
            self.visit.field(label).last.fill(text)
            if ending == "a link":
                self.page.locator("header").get_by_role("link", name="Home").click()
                self.page.wait_for_url(f"{self.base}/")
                self.look()
                self.by_menu(name)
            elif ending == "a click":
                self.page.mouse.click(1200, 30)
            else:
                self.page.keyboard.press(ending)

        before, after = self.change(f"type {text} in {label}, then {ending}", act)
        if label in PROBLEMS:  # several formulas have another label
            assert text in map(after.get, PROBLEMS), self.log
            link = self.latest[name][1]
            assert not link or text.split(";")[0] in (link.get("formula") or str(unsqueeze(link["e"]))), self.log
        else:
            assert after[label] == text, self.log
            others = (key for key in before.keys() & after.keys() if key.endswith(tuple(TEXTS)) and key != label)
            assert all(before[key] == after[key] for key in others), self.log
        return True

    def choose(self, label=None):
        def find(label):
            return self.page.get_by_role("combobox", name=label, exact=True)

        if (label := label or self.among(LISTS, find)) is None:
            return False
        present = find(label).last.input_value()
        self.visit.open_list(find(label).last)
        options = self.page.get_by_role("listbox").get_by_role("option")
        options.first.wait_for()
        chosen = self.random.choice([text for text in options.all_inner_texts()[:7] if text != present])
        option = self.page.get_by_role("listbox").get_by_role("option", name=chosen, exact=True)
        before, after = self.change(f"choose {chosen} as {label}", option.click)
        if label == "Method" and not before["Example"] and self.name != "homotopy":  # whose methods take other kinds
            assert "Function" not in after or after["Function"] == before.get("Function", after["Function"]), self.log
        assert after[label] == chosen or label.startswith("Add") or chosen.startswith("Your own"), self.log
        return True

    def double_click(self):
        if (label := self.among(BUTTONS, self.visit.button)) is None:
            return False
        self.change(f"double click {label}", lambda: self.visit.button(label).first.dblclick(delay=120))
        return True

    def open_panel(self):
        buttons = self.page.get_by_test_id("stPopoverButton")
        if (label := self.among(PANELS, lambda label: buttons.filter(has_text=label))) is None:
            return False
        expected = self.latest[self.name]
        self.visit.toggle_panel(label)
        self.page.mouse.click(340, 450)  # on the picture, if there is one
        self.page.keyboard.press("Escape")
        self.must_show(expected, f"open and close {label}")
        return True

    def reload(self):
        expected, place = self.latest[self.name], self.place
        self.page.reload()
        self.must_show(expected, "reload")
        assert self.place == place, self.log

    def back_and_forward(self):
        """An entry of Lessons leads to the lesson as it is now; any other, to what it showed."""
        index, length = self.place
        if not (count := min(index, self.random.randint(1, 3))):
            return False
        latest = dict(self.latest)
        for way in [-1] * count + [1] * count:
            expected = self.entries[self.entry(index := index + way)]
            self.page.go_back() if way < 0 else self.page.go_forward()
            self.must_show(self.look() if self.name == "lessons" else expected, "Back" if way < 0 else "Forward")
            assert self.place == [index, length], self.log
        if self.name == "lessons":  # Back may have ended the editing
            assert self.latest["lessons"][1] == latest["lessons"][1] or not latest["lessons"][1], self.log
        return True


if __name__ == "__main__":
    with server() as address, chromium() as browser:
        walk = Walk(Visit(browser), address, int(sys.argv[1]))
        walk.over_every_page(int(sys.argv[2]) if sys.argv[2:] else 9)
        print(len(walk.log), "moves; faults:", walk.visit.faults)
