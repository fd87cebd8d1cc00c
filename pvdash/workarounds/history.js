// Makes Back go to the last page or step of the guide. Streamlit would add an entry for every change of the address.
// session/route.py is the other half.

import { scrollToTop } from "./streamlit.js";

const placeOf = (address) => {
  const { pathname, searchParams } = new URL(address, location.href);
  return [pathname, searchParams.get("guide"), searchParams.get("offer")].join();
};

const addEntry = history.pushState.bind(history);
let hasActed = false; // one action may change the address twice, and must add just one entry

for (const type of ["click", "keydown"]) window.addEventListener(type, () => (hasActed = true), true);

history.pushState = (state, title, address) => {
  const hasMoved = placeOf(address) !== placeOf(location.href);
  if (hasMoved) scrollToTop();
  if (!hasMoved || !hasActed) return history.replaceState(state, title, address);
  hasActed = false;
  addEntry(state, title, address);
};

// After Back or Forward, Streamlit is told a second time, with a mark that makes the server take the address's step.
window.addEventListener("popstate", ({ isTrusted }) => {
  if (!isTrusted) return;
  document.activeElement?.commit?.();
  hasActed = false;
  const address = new URL(location.href);
  address.searchParams.set("moved", Date.now());
  history.replaceState(history.state, "", address);
  window.dispatchEvent(new PopStateEvent("popstate"));
});
