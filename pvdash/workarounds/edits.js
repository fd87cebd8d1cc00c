// What the user changed, numbered, and kept until the server says that it is applied. edits.py is the other half.

import { element } from "../assets/element.js";
import { buttonKey, isConnected, isIdle, missingHooks, onStateChange } from "./streamlit.js";

export const RESEND_MS = 1500;
const [LATE_MS, LOST_MS] = [4000, 10000];

const log = {
  made: 0, // the number of the newest edit
  sent: 0,
  done: 0,
  waiting: [],
  session: null, // the one that the edits are meant for
  view: {}, // what that session had open, for the one that follows a restart
  receipt: null, // the mount that said so last, which also carries the edits back
  sentAt: 0,
  message: 0, // the number of the newest one sent
};
let [sendTimer, lateTimer, isLate, heldDownload] = [0, 0, false, null];

const missing = missingHooks();
if (missing.length) console.error(`pvcore needs these parts of Streamlit's page: ${missing.join(", ")}`);

const banner = document.body.appendChild(element("p", { className: "connection", role: "status" }));

const presentState = () => {
  if (missing.length) return "broken";
  if (!isConnected()) return "offline";
  if (isLate) return "late";
  return log.waiting.length ? "waiting" : "applied";
};

const showLateness = () => {
  isLate = true;
  showState();
};

const showState = () => {
  if (!log.waiting.length) [lateTimer, isLate] = [clearTimeout(lateTimer), false];
  else lateTimer ||= setTimeout(showLateness, LATE_MS);
  const state = presentState();
  if (!log.receipt || state === document.documentElement.dataset.edits) return;
  document.documentElement.dataset.edits = state;
  banner.textContent = log.receipt.data.words[state] ?? "";
};

const sendEdits = () => {
  clearTimeout(sendTimer);
  if (!isConnected() || !log.receipt) return;
  [log.sent, log.sentAt] = [log.made, performance.now()];
  const { session, done, view, waiting } = log;
  log.receipt.setStateValue("log", { session, seen: done, view, edits: waiting, message: ++log.message });
};

// Even a repeated message makes the page run, and each run withdraws the downloads of the one before it.
const isAnswered = () => !log.message || log.receipt.data.message === log.message || performance.now() - log.sentAt > LOST_MS;

// Returns the edit's number. With a delay, a further edit of the same control within that time takes its place.
export const record = (name, value, delayMs = 0) => {
  document.activeElement?.commit?.(); // a phone does not always leave a box when something else is tapped
  const last = log.waiting.at(-1);
  if (delayMs && last?.name === name && last.n > log.sent) log.waiting.pop();
  log.waiting.push({ n: ++log.made, name, value });
  clearTimeout(sendTimer);
  if (delayMs) sendTimer = setTimeout(sendEdits, delayMs);
  else sendEdits();
  showState();
  return log.made;
};

export const newestEdit = () => log.made;

// A session that follows a restart takes edits only once it is idle.
export const takesEdits = (session) => log.session === session;

export const takeReceipt = (mount) => {
  const { session, done, view } = mount.data;
  log.receipt = mount;
  log.session ??= session;
  if (session !== log.session) return whenIdle();
  Object.assign(log, { done, view, made: Math.max(log.made, done) });
  log.waiting = log.waiting.filter((edit) => edit.n > done);
  showState();
};

const whenIdle = () => {
  if (!log.receipt || !isConnected() || !isIdle()) return;
  if (log.session !== log.receipt.data.session) { // a new session can take edits once it has drawn their controls
    log.session = log.receipt.data.session;
    sendEdits();
  } else if (log.waiting.length) {
    if (performance.now() - log.sentAt > RESEND_MS && log.sent === log.made) sendEdits();
  } else if (heldDownload && isAnswered()) {
    const button = document.querySelector(`.st-key-${heldDownload} button`);
    heldDownload = null;
    button?.click();
  }
};

onStateChange((ofConnection) => {
  if (ofConnection) sendEdits();
  showState();
  whenIdle();
});
setInterval(whenIdle, RESEND_MS / 3);

// Buttons are Streamlit's, but a press takes its turn among the edits. A download waits for the edits before it.
document.addEventListener("click", (event) => {
  const key = buttonKey(event.target);
  if (key.startsWith("do-")) {
    record(key, null);
    event.stopPropagation();
  } else if (key.startsWith("download-")) {
    document.activeElement?.commit?.();
    if (log.waiting.length || !isIdle() || !isAnswered()) heldDownload = key;
    if (heldDownload) event.stopPropagation();
  }
}, true);
