// Keeps an installer's company and clients in this browser, each under a key of its own. session/stored.py is the
// other half. What cannot be written stays in this tab's memory, and is said so, until it can be.

import { record, RESEND_MS, takesEdits } from "../workarounds/edits.js";
import { element } from "./element.js";

export const [COMPANY_KEY, CLIENT_KEY] = ["pvcore.company", "pvcore.client."];
export const FILE_FORMAT = "clients-1";
const PROBE_KEY = "pvcore.probe";
const ROOM_NEEDED = 200_000; // characters: a client with a year of readings, and as much again

export const shelf = {
  mount: null,
  known: new Map(), // by key, the text that this tab last read or wrote
  unkept: new Map(), // by key, the text that the browser refused
  forks: new Map(), // the key that a client moved to, as another tab had changed the first
  written: new Set(), // the tokens of the server's writes
  handedTo: null, // the session that has been given the company
  asked: null,
  notice: "",
  isTight: null,
  isInAFile: false,
  onChange: () => {},
};

export const newKey = () => CLIENT_KEY + crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);
export const attempt = (action, otherwise = null) => {
  try {
    return action();
  } catch {
    return otherwise;
  }
};

export const readStored = (key) => shelf.unkept.get(key) ?? attempt(() => localStorage.getItem(key));
export const clientKeys = () => {
  const keys = [...attempt(() => Object.keys(localStorage), []), ...shelf.unkept.keys()];
  return [...new Set(keys)].filter((key) => key.startsWith(CLIENT_KEY));
};

export const putStored = (key, text) => {
  const isKept = attempt(() => localStorage.setItem(key, text) ?? true, false);
  if (isKept) shelf.unkept.delete(key);
  else shelf.unkept.set(key, text);
  shelf.known.set(key, text);
  Object.assign(shelf, { isTight: null, isInAFile: false });
};

export const removeStored = (key) => {
  shelf.unkept.delete(key);
  attempt(() => localStorage.removeItem(key));
  for (const [other, text] of [...shelf.unkept]) writeOwn(other, text); // there may be room now
  shelf.isTight = null;
};

export const tellServer = (action, key, text) => record("stored.client", { action, key: key.slice(CLIENT_KEY.length), text });

// Hands the server a client. This tab's later changes are then to that text.
export const handOver = (action, key) => {
  const text = readStored(key);
  if (action !== "copy") shelf.known.set(key, text);
  if (action !== "copy") shelf.forks.delete(key);
  tellServer(action, key, text);
};

export const isChangedElsewhere = (key) => ![null, shelf.known.get(key)].includes(readStored(key));

// A client that another tab has changed meanwhile is not overwritten: this tab's version gets a key of its own.
const writeOwn = (given, text) => {
  let key = given;
  while (shelf.forks.has(key)) key = shelf.forks.get(key);
  if (key !== COMPANY_KEY && isChangedElsewhere(key)) {
    const fork = newKey();
    shelf.forks.set(key, fork);
    tellServer("forked", key, fork.slice(CLIENT_KEY.length));
    [key, shelf.notice] = [fork, "forked"];
  }
  putStored(key, text);
};

export const parsedOr = (text) => attempt(() => JSON.parse(text));
export const isRecord = (client) => typeof client?.format === "string" && typeof client.changed === "string";

export const saveAll = () => {
  const pairs = clientKeys().map((key) => [key.slice(CLIENT_KEY.length), parsedOr(readStored(key))]);
  const clients = Object.fromEntries(pairs.filter(([_key, client]) => isRecord(client)));
  const content = JSON.stringify({ format: FILE_FORMAT, company: readStored(COMPANY_KEY), clients });
  const href = URL.createObjectURL(new Blob([content], { type: "application/json" }));
  element("a", { href, download: `clients-${new Date().toLocaleDateString("sv")}.json` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  shelf.isInAFile = true;
};

const hasRoom = () => {
  const fits = attempt(() => localStorage.setItem(PROBE_KEY, "0".repeat(ROOM_NEEDED)) ?? true, false);
  attempt(() => localStorage.removeItem(PROBE_KEY));
  return fits;
};

export const showShelf = () => {
  const { data, parentElement } = shelf.mount;
  if (data.installer) shelf.isTight ??= !hasRoom();
  const trouble = shelf.unkept.size ? "unkept" : shelf.isTight ? "tight" : "";
  const text = data.words[trouble || shelf.notice] ?? "";
  if (text !== (parentElement.querySelector(".shelf span")?.textContent ?? "")) {
    const button = element("button", { onclick: trouble ? saveAll : dismissNotice }, trouble ? data.words.save : data.words.ok);
    parentElement.querySelector(".shelf")?.remove();
    if (text) parentElement.append(element("div", { className: "shelf", role: "alert" }, element("span", {}, text), button));
  }
  shelf.onChange();
};

export const dismissNotice = () => {
  shelf.notice = "";
  showShelf();
};

// Gives the server the company, and the client that it asks for, as soon as it can take edits.
export const answerServer = () => {
  const data = shelf.mount?.data;
  if (!data || !takesEdits(data.session)) return;
  const company = readStored(COMPANY_KEY);
  if (company !== null && (shelf.handedTo !== data.session || isChangedElsewhere(COMPANY_KEY))) {
    shelf.known.set(COMPANY_KEY, company);
    record("stored.company", { text: company });
  }
  shelf.handedTo = data.session;
  const asked = data.wanted && `${data.session} ${data.wanted}`;
  if (asked && asked !== shelf.asked) handOver("found", CLIENT_KEY + data.wanted);
  shelf.asked = asked;
};

export const mountStored = (mount) => {
  shelf.mount = mount;
  for (const { key, token, text } of mount.data.writes) {
    if (!shelf.written.has(token)) writeOwn(key, text);
    shelf.written.add(token);
  }
  showShelf();
};

setInterval(answerServer, RESEND_MS); // in case the session could not yet take edits
window.addEventListener("storage", ({ key }) => {
  if (key === PROBE_KEY || !shelf.mount) return;
  answerServer();
  shelf.onChange();
});
window.addEventListener("beforeunload", (event) => {
  if (shelf.unkept.size && !shelf.isInAFile) event.preventDefault();
});
