// Keeps the visitor's home in this browser. Nothing is written over a copy that the server has not seen.
// session/memory.py is the other half.

const HOME_KEY = "pvcore.home";
let lastKept = null; // by this tab, so that an idle one overwrites no newer copy

export const mountMemory = ({ data, setTriggerValue }) => {
  try {
    const stored = localStorage.getItem(HOME_KEY);
    if (!data.read && stored !== null && stored !== lastKept) return setTriggerValue("found", { text: stored });
    if (data.keep === null || data.keep === lastKept) return;
    if (data.keep) localStorage.setItem(HOME_KEY, data.keep);
    else if (data.read || lastKept) localStorage.removeItem(HOME_KEY);
    lastKept = data.keep;
  } catch {
    if (data.keep && !data.blocked) setTriggerValue("found", { blocked: true });
  }
};
