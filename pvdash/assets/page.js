// What Streamlit has no option for: the page's language, its own controls in that language, and a phone's number keys.

const OWN = '[data-testid="stHeader"], [data-testid="stMainMenuPopover"], [role="menu"], [role="listbox"], a[href^="#"]';

const translated = (text) => {
  const { words } = window.pvcorePage;
  if (Object.hasOwn(words, text)) return words[text];
  return text.startsWith("Help for ") ? words["Help for"] + text.slice("Help for".length) : text;
};

const adapt = (root) => {
  for (const box of root.querySelectorAll('input[autocomplete="transaction-amount"]')) {
    Object.assign(box, { inputMode: "decimal", autocomplete: "off" });
    box.addEventListener("focus", () => box.select());
  }
  if (window.pvcorePage.language === "en") return;
  for (const button of root.querySelectorAll("button[aria-label]")) button.ariaLabel = translated(button.ariaLabel);
  for (const part of root.closest(OWN) ? [root] : root.querySelectorAll(OWN)) {
    const texts = document.createTreeWalker(part, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) texts.currentNode.nodeValue = translated(texts.currentNode.nodeValue);
  }
};

export default function ({ data }) {
  if (!window.pvcorePage) {
    new MutationObserver((changes) => {
      const added = changes.filter((change) => !change.target.closest("[data-live], .chart"));
      for (const node of added.flatMap((change) => [...change.addedNodes])) if (node instanceof Element) adapt(node);
    }).observe(document.body, { subtree: true, childList: true });
  }
  const changed = window.pvcorePage?.language !== data.language;
  window.pvcorePage = data;
  document.documentElement.lang = data.language;
  if (changed) adapt(document.body);
}
