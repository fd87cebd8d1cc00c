// What the user changed, numbered, and kept until the server says that it is applied. session/edits.py is the other half.

const [RESEND_MS, LATE_MS, LOST_MS] = [1500, 4000, 10000];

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

const app = document.querySelector(".stApp");
const isConnected = () => navigator.onLine && app.dataset.testConnectionState === "CONNECTED";
const isIdle = () => app.dataset.testScriptState === "notRunning";
const banner = document.body.appendChild(element("p", { className: "connection", role: "status" }));

const showState = () => {
  if (!log.waiting.length) [lateTimer, isLate] = [clearTimeout(lateTimer), false];
  else lateTimer ||= setTimeout(() => showState((isLate = true)), LATE_MS);
  const state = !isConnected() ? "offline" : isLate ? "late" : log.waiting.length ? "waiting" : "applied";
  if (state === document.documentElement.dataset.edits) return;
  document.documentElement.dataset.edits = state;
  banner.textContent = log.receipt?.data.words[state] ?? "";
};

const sendEdits = () => {
  clearTimeout(sendTimer);
  if (app.dataset.testConnectionState !== "CONNECTED" || !log.receipt) return;
  [log.sent, log.sentAt] = [log.made, performance.now()];
  const { session, done, view, waiting } = log;
  log.receipt.setStateValue("log", { session, seen: done, view, edits: waiting, message: ++log.message });
};

// Even a repeated message makes the page run, and each run withdraws the downloads of the one before it.
const isAnswered = () => !log.message || log.receipt.data.message === log.message || performance.now() - log.sentAt > LOST_MS;

// Returns the edit's number. With a delay, a further edit of the same control within that time takes its place.
const record = (name, value, delayMs = 0) => {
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

window.pvcoreRecord = record; // for the charts, whose script is another

const takeReceipt = (mount) => {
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
    const button = document.querySelector(`.${heldDownload} button`);
    heldDownload = null;
    button?.click();
  }
};

new MutationObserver((changes) => {
  if (changes.some((change) => change.attributeName === "data-test-connection-state")) sendEdits();
  showState();
  whenIdle();
}).observe(app, { attributeFilter: ["data-test-connection-state", "data-test-script-state"] });
setInterval(whenIdle, RESEND_MS / 3);
for (const type of ["online", "offline"]) window.addEventListener(type, showState);

// Buttons are Streamlit's, but a press takes its turn among the edits. A download waits for the edits before it.
document.addEventListener("click", (event) => {
  const classes = [...(event.target.closest("button")?.closest(".stElementContainer")?.classList ?? [])];
  const [action, download] = ["st-key-do-", "st-key-download-"].map((start) => classes.find((c) => c.startsWith(start)));
  if (action) record(action.slice("st-key-".length), null);
  if (download) document.activeElement?.commit?.();
  if (download && (log.waiting.length || !isIdle() || !isAnswered())) heldDownload = download;
  if (action || (download && heldDownload)) event.stopPropagation();
}, true);
