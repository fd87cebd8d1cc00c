// What Streamlit has no option for: the page's language, and its own controls in that language.

import { MENUS } from "./streamlit.js";

let words = {};

export const translated = (text) => {
  if (Object.hasOwn(words, text)) return words[text];
  return text.startsWith("Help for ") ? words["Help for"] + text.slice("Help for".length) : text;
};

const adapt = (root) => {
  if (document.documentElement.lang === "en") return;
  for (const button of root.querySelectorAll("button[aria-label]")) button.ariaLabel = translated(button.ariaLabel);
  for (const part of root.closest(MENUS) ? [root] : root.querySelectorAll(MENUS)) {
    const texts = document.createTreeWalker(part, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) texts.currentNode.nodeValue = translated(texts.currentNode.nodeValue);
  }
};

new MutationObserver((changes) => {
  const added = changes.filter((change) => !change.target.closest("[data-live], .chart"));
  for (const node of added.flatMap((change) => [...change.addedNodes])) if (node instanceof Element) adapt(node);
}).observe(document.body, { subtree: true, childList: true });

export const mountPage = ({ data }) => {
  words = data.words;
  if (document.documentElement.lang === data.language) return;
  document.documentElement.lang = data.language;
  adapt(document.body);
};
