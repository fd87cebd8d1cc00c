// What Streamlit has no option for: the page's language, and its own controls in that language. Then the mounts.

const OWN = '[data-testid="stHeader"], [data-testid="stMainMenuPopover"], [role="menu"], a[href^="#"]';
const MOUNTS = { widget: mountWidget, edits: takeReceipt, live: mountLive, memory: mountMemory, stored: mountStored };

const translated = (text) => {
  const words = window.pvcoreWords;
  if (Object.hasOwn(words, text)) return words[text];
  return text.startsWith("Help for ") ? words["Help for"] + text.slice("Help for".length) : text;
};

const adapt = (root) => {
  if (document.documentElement.lang === "en") return;
  for (const button of root.querySelectorAll("button[aria-label]")) button.ariaLabel = translated(button.ariaLabel);
  for (const part of root.closest(OWN) ? [root] : root.querySelectorAll(OWN)) {
    const texts = document.createTreeWalker(part, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) texts.currentNode.nodeValue = translated(texts.currentNode.nodeValue);
  }
};

export default function ({ data }) {
  if (!window.pvcoreWords) {
    new MutationObserver((changes) => {
      const added = changes.filter((change) => !change.target.closest("[data-live], .chart"));
      for (const node of added.flatMap((change) => [...change.addedNodes])) if (node instanceof Element) adapt(node);
    }).observe(document.body, { subtree: true, childList: true });
  }
  window.pvcoreWords = data.words;
  if (document.documentElement.lang !== data.language) {
    document.documentElement.lang = data.language;
    adapt(document.body);
  }
  window.pvcoreTakeMounts = () => {
    window.pvcoreMounts?.splice(0).forEach((mount) => MOUNTS[mount.name](mount));
    answerServer();
  };
  window.pvcoreTakeMounts();
}
