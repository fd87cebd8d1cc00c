"""Using the app by touch, as on a phone."""

import re

from pvdash.words.i18n import _
from tools import driver

# Every word or number outside the charts' cards that can be seen without scrolling.
_IN_VIEW = r"""() => {
    const sliders = document.querySelector('[data-testid="stBottom"]');
    const isInView = (element, box) => {
        const scrolls = element.closest(".stMain") && !sliders.contains(element);
        const floor = scrolls ? sliders.getBoundingClientRect().top : innerHeight;
        return box.width && box.right > 0 && box.left < innerWidth && box.bottom > 0 && box.top < floor
            && element.checkVisibility({ opacityProperty: true, visibilityProperty: true })
            && getComputedStyle(element).clipPath === "none"
            && !element.closest('[data-testid="stIconMaterial"], [href^="#"], [class*="st-key-chart-"]');
    };
    const [nodes, texts] = [document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), []];
    while (nodes.nextNode()) {
        const [node, range] = [nodes.currentNode, document.createRange()];
        range.selectNode(node);
        if (isInView(node.parentElement, range.getBoundingClientRect())) texts.push(node.data);
    }
    for (const box of document.querySelectorAll(".widget:is(.text, .select) :is(input, select)")) {
        if (isInView(box, box.getBoundingClientRect())) texts.push(box.value || box.placeholder);
    }
    texts.push("styled"); // the style sheet writes one word: the name in the open sidebar, or else "Settings"
    const words = texts.flatMap((text) => text.replace(/(?<=\d)\u00a0(?=\d)/g, "").split(/\s+/));
    return words.filter((word) => /[\p{L}\d]/u.test(word));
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

    def monthly(self, label="Bill a month"):
        """What is paid a month, today and with the offer."""
        text = driver.figure(self.page, _(label)).inner_text()
        return [int(re.sub(r"\D", "", side)) for side in text.split("→")]

    def card(self, title):
        return self.page.locator(".card").filter(has=self.page.locator("h3", has_text=title))
