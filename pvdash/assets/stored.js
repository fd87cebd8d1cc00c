// Keeps the home, the company and the clients in this browser, each under a key of its own. session/stored.py is the
// other half. Nothing is written over a text that the server has not seen. What cannot be written stays in this tab's
// memory, and is said so, until it can be.

import { record, RESEND_MS, takesEdits } from "../workarounds/edits.js";
import { element } from "./element.js";

export const CLIENT_KEY = "pvcore.client.";
const SINGLES = { home: "pvcore.home", company: "pvcore.company" }; // a spare key adds ".2", ".3" and so on
export const FILE_FORMAT = "clients-1";
const PROBE_KEY = "pvcore.probe";
const ROOM_NEEDED = 200_000; // characters: a client with a year of readings, and as much again

export const shelf = {
  mount: null,
  known: new Map(), // by key, the stored text as this tab last read or wrote it
  handedAt: new Map(), // for the home and the company, the number of the edit that last handed it over
  unkept: new Map(), // by key, the text that the browser refused
  forks: new Map(), // the key that a client moved to, as another tab had changed the first
  written: new Set(), // the tokens of the server's writes
  handedTo: null, // the session that has been given the home and the company
  asked: null,
  notice: "",
  isTight: null,
  isInAFile: false,
  isInUse: false, // since the stored home was last looked at
  isWarned: false, // that the home cannot be kept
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

const inStorage = (key) => attempt(() => localStorage.getItem(key));
export const readStored = (key) => shelf.unkept.get(key) ?? inStorage(key);
const keysFrom = (start, ...more) => {
  const keys = [...attempt(() => Object.keys(localStorage), []), ...shelf.unkept.keys(), ...more];
  return [...new Set(keys)].filter((key) => key.startsWith(start));
};
export const clientKeys = () => keysFrom(CLIENT_KEY);
const companyText = () => readStored(keysFrom(SINGLES.company).sort().at(-1));

export const putStored = (key, text) => {
  const isKept = attempt(() => localStorage.setItem(key, text) ?? true, false);
  if (isKept) shelf.unkept.delete(key);
  else shelf.unkept.set(key, text);
  shelf.known.set(key, inStorage(key));
  Object.assign(shelf, { isTight: null, isInAFile: false });
};

export const removeStored = (key) => {
  shelf.unkept.delete(key);
  attempt(() => localStorage.removeItem(key));
  shelf.known.delete(key);
  for (const [other, text] of [...shelf.unkept]) if (!isChangedElsewhere(other)) putStored(other, text); // there may be room now
  shelf.isTight = null;
};

export const tellServer = (action, key, text) => record("stored.client", { action, key: key.slice(CLIENT_KEY.length), text });

// Hands the server a client. This tab's later changes are then to that text.
export const handOver = (action, key) => {
  const text = readStored(key);
  if (action !== "copy") shelf.known.set(key, inStorage(key));
  if (action !== "copy") shelf.forks.delete(key);
  tellServer(action, key, text);
};

export const isChangedElsewhere = (key) => ![null, shelf.known.get(key)].includes(inStorage(key));

// A client that another tab has changed meanwhile is not overwritten: this tab's version gets a key of its own.
const writeClient = (given, text) => {
  let key = given;
  while (shelf.forks.has(key)) key = shelf.forks.get(key);
  if (isChangedElsewhere(key)) {
    const fork = newKey();
    shelf.forks.set(key, fork);
    tellServer("forked", key, fork.slice(CLIENT_KEY.length));
    [key, shelf.notice] = [fork, "forked"];
  }
  putStored(key, text);
};

const keysOf = (name) => keysFrom(SINGLES[name], ...shelf.known.keys());
const isStale = (name) => keysOf(name).some((key) => inStorage(key) !== (shelf.known.get(key) ?? null));

// Hands the server the home or the company. After another tab's change, it also gets what this tab knew before.
const handOverSingle = (name, isFirst) => {
  const textsBy = (read) => Object.fromEntries(keysOf(name).map((key) => [key, read(key)]).filter(([_key, text]) => text));
  const [texts, known] = [textsBy(isFirst ? readStored : inStorage), isFirst ? null : textsBy((key) => shelf.known.get(key))];
  for (const key of keysOf(name)) {
    shelf.known.set(key, inStorage(key));
    if (!isFirst) shelf.unkept.delete(key);
  }
  if (!isFirst || Object.keys(texts).length) shelf.handedAt.set(name, record(`stored.${name}`, { texts, known }));
};

// The server writes the home or the company again once it has seen what is stored, so an earlier write can be dropped.
const write = ({ key, text, after }) => {
  const name = Object.keys(SINGLES).find((each) => key.startsWith(SINGLES[each]));
  if (!name) return writeClient(key, text);
  const isUnseen = shelf.handedTo !== shelf.mount.data.session && keysOf(name).some(inStorage);
  if (isUnseen || isStale(name) || after < (shelf.handedAt.get(name) ?? 0)) return;
  if (text === null) removeStored(key);
  else putStored(key, text);
};

export const parsedOr = (text) => attempt(() => JSON.parse(text));
export const isRecord = (client) => typeof client?.format === "string" && typeof client.changed === "string";

export const saveAll = () => {
  const pairs = clientKeys().map((key) => [key.slice(CLIENT_KEY.length), parsedOr(readStored(key)) ?? readStored(key)]);
  const content = JSON.stringify({ format: FILE_FORMAT, company: companyText(), clients: Object.fromEntries(pairs) });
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

const hasUnkeptWork = () => [...shelf.unkept.keys()].some((key) => !key.startsWith(SINGLES.home));

const presentTrouble = () => {
  if (hasUnkeptWork()) return "unkept";
  if (shelf.isTight) return "tight";
  return shelf.unkept.size && !shelf.isWarned ? "homeless" : shelf.notice;
};

export const showShelf = () => {
  const { data, parentElement } = shelf.mount;
  if (data.installer) shelf.isTight ??= !hasRoom();
  const trouble = presentTrouble();
  const text = data.words[trouble] ?? "";
  if (text !== (parentElement.querySelector(".shelf span")?.textContent ?? "")) {
    const acknowledge = () => {
      shelf.isWarned ||= trouble === "homeless";
      dismissNotice();
    };
    const [onclick, label] = ["unkept", "tight"].includes(trouble) ? [saveAll, data.words.save] : [acknowledge, data.words.ok];
    const row = element("div", { className: "shelf", role: "alert" }, element("span", {}, text), element("button", { onclick }, label));
    parentElement.querySelector(".shelf")?.remove();
    if (text) parentElement.append(row);
  }
  shelf.onChange();
};

export const dismissNotice = () => {
  shelf.notice = "";
  showShelf();
};

// Gives the server the client that it asks for, the home and the company, as soon as it can take edits.
// A tab in the background takes no other tab's home, so that it does not follow every edit there.
export const answerServer = () => {
  const data = shelf.mount?.data;
  if (!data || !takesEdits(data.session)) return;
  const asked = data.wanted && `${data.session} ${data.wanted}`;
  if (asked && asked !== shelf.asked) handOver("found", CLIENT_KEY + data.wanted);
  const isFirst = shelf.handedTo !== data.session;
  Object.assign(shelf, { asked, handedTo: data.session });
  if (isFirst || (shelf.isInUse && isStale("home"))) handOverSingle("home", isFirst);
  if (isFirst || isStale("company")) handOverSingle("company", isFirst);
  shelf.isInUse = false;
};

export const mountStored = (mount) => {
  Object.assign(shelf, { mount, isInUse: true });
  for (const each of mount.data.writes) {
    if (!shelf.written.has(each.token)) write(each);
    shelf.written.add(each.token);
  }
  showShelf();
};

const comeBack = () => {
  shelf.isInUse = true;
  answerServer();
};

setInterval(answerServer, RESEND_MS); // in case the session could not yet take edits
window.addEventListener("focus", comeBack);
window.addEventListener("storage", ({ key }) => {
  if (key === PROBE_KEY || !shelf.mount) return;
  answerServer();
  shelf.onChange();
});
window.addEventListener("beforeunload", (event) => {
  if (hasUnkeptWork() && !shelf.isInAFile) event.preventDefault();
});
