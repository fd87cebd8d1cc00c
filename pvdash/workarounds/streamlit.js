// Every private part of Streamlit's page that the scripts read. streamlit.css restyles more of them.

const CONNECTION = "data-test-connection-state";
const RUN = "data-test-script-state";
const KNOWN_STATES = {
  [CONNECTION]: ["CONNECTED", "CONNECTING", "PINGING_SERVER", "DISCONNECTED_FOREVER"],
  [RUN]: ["notRunning", "running", "rerunRequested", "stopRequested", "compilationError", "initial"],
};

export const MENUS = '[data-testid="stHeader"], [data-testid="stMainMenuPopover"], [role="menu"], a[href^="#"]';
export const STALE = '[data-stale="true"]'; // around an element that the present run has not yet drawn again
export const RETAINED = "[data-retained]"; // around one that is hidden, and about to be dropped
export const HTML = ".stHtml";

export const app = document.querySelector(".stApp") ?? document.body;

// Without these, edits would never be sent.
export const missingHooks = () => {
  const attributes = Object.keys(KNOWN_STATES).filter((name) => !KNOWN_STATES[name].includes(app.getAttribute(name)));
  return [...attributes, ...[".stApp", ".stElementContainer"].filter((name) => !document.querySelector(name))];
};

// The socket's own state. `navigator.onLine` is false on a laptop with no network, though its own server answers.
export const isConnected = () => app.getAttribute(CONNECTION) === "CONNECTED";
export const isIdle = () => app.getAttribute(RUN) === "notRunning";

// Tells `listener` of each change to the run or the connection, and whether it was the connection.
export const onStateChange = (listener) => {
  const observer = new MutationObserver((changes) => listener(changes.some((each) => each.attributeName === CONNECTION)));
  observer.observe(app, { attributeFilter: [CONNECTION, RUN] });
};

// Streamlit changes the app's class with the theme.
export const onThemeChange = (listener) => {
  const observer = new MutationObserver(listener);
  observer.observe(app, { attributeFilter: ["class"] });
  return observer;
};

// The key of the Streamlit button that `node` is in, or "".
export const buttonKey = (node) => {
  const classes = [...(node.closest("button")?.closest(".stElementContainer")?.classList ?? [])];
  return classes.find((name) => name.startsWith("st-key-"))?.slice("st-key-".length) ?? "";
};

export const scrollToTop = () => document.querySelector(".stMain")?.scrollTo(0, 0);
