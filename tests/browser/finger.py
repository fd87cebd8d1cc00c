"""Using the app by touch, as on a phone."""

import re

from pvdash.words.i18n import _
from tools import driver

# Every word or number that can be seen without scrolling, the chart's own too.
_IN_VIEW = r"""() => {
    const sliders = document.querySelector('[data-testid="stBottom"]');
    const [texts, words] = [document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), []];
    while (texts.nextNode()) {
        const [text, parent, range] = [texts.currentNode, texts.currentNode.parentElement, document.createRange()];
        range.selectNode(text);
        const box = range.getBoundingClientRect();
        const floor = sliders.contains(parent) ? innerHeight : sliders.getBoundingClientRect().top;
        const isInside = box.width && box.right > 0 && box.left < innerWidth && box.bottom > 0 && box.top < floor;
        const isShown = parent.checkVisibility({ opacityProperty: true, visibilityProperty: true })
            && getComputedStyle(parent).clipPath === "none"
            && !parent.closest('[data-testid="stIconMaterial"], [href^="#"]');
        if (isInside && isShown) words.push(...text.data.split(/\s+/).filter((word) => /[\p{L}\d]/u.test(word)));
    }
    return ["Settings", ...words]; // the style sheet writes that one
}"""


class Finger:
    """Finds things by their English words, and counts its taps."""

    def __init__(self, page):
        self.page, self.taps = page, 0

    def tap(self, *targets):
        for target in targets:
            self.page.get_by_text(_(target), exact=True).filter(visible=True).first.tap()
            self.taps += 1
            driver.settle(self.page)

    def type(self, label, text):
        """With no Enter: a phone's number keys have none."""
        self.page.get_by_label(label, exact=True).filter(visible=True).last.tap()
        self.taps += 1
        self.page.keyboard.press("Control+a")
        self.page.keyboard.type(text)

    def begin(self, goal, town, *more):
        """From the example to the guide's second step."""
        self.tap("Make it my home", goal)
        self.type(_("Town"), town)
        self.tap(*more, "Next")

    def upload(self, name, content):
        self.page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})
        self.tap("Use this data")

    def words_in_view(self):
        return self.page.evaluate(_IN_VIEW)

    def reads(self, selector=".answer"):
        """The text that is shown there, with plain spaces."""
        return " ".join(" ".join(self.page.locator(selector).all_inner_texts()).split())

    def amount(self, label, place=None):
        """The first number of the figure with this label."""
        figure = (place or self.page).locator(".figure").filter(has=self.page.get_by_text(_(label), exact=True))
        digits = re.search(r"−?\d[\d,\s]*", figure.locator("dd").first.inner_text())[0]
        return int(re.sub(r"[,\s]", "", digits).replace("−", "-"))

    def card(self, title):
        return self.page.locator(".card").filter(has=self.page.locator("h3", has_text=title))
