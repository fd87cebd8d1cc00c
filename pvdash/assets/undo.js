// The usual keys for undo and redo. In a text box they are the browser's, and undo the typing.

import { record } from "../workarounds/edits.js";
import { buttonKey } from "../workarounds/streamlit.js";
import { widgets } from "../workarounds/widgets.js";

const TEXT_BOX = 'textarea, [contenteditable], input:not([type="range"], [type="radio"], [type="checkbox"], [type="file"])';

// The server's history knows nothing of a deleted client. If that was the last step, this undoes it and returns true.
export const inBrowser = { undo: () => false };

window.addEventListener("click", (event) => {
  if (buttonKey(event.target) === "do-undo" && inBrowser.undo()) event.stopPropagation();
}, true);

window.addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || event.target.matches(TEXT_BOX)) return;
  const action = { z: event.shiftKey ? "redo" : "undo", y: event.ctrlKey && "redo" }[event.key.toLowerCase()];
  const isDragging = [...widgets.values()].some((widget) => widget.moved);
  if (!action || isDragging) return;
  event.preventDefault();
  if (action !== "undo" || !inBrowser.undo()) record(`do-${action}`, null);
}, true);
