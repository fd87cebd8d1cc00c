// The list of clients, and the file that holds them all. It is drawn from the browser's storage, without the server.

import { newestEdit, record } from "../workarounds/edits.js";
import { fill, KINDS, setText } from "../workarounds/widgets.js";
import { element } from "./element.js";
import {
  attempt, CLIENT_KEY, clientKeys, dismissNotice, FILE_FORMAT, handOver, isChangedElsewhere, isRecord,
  newKey, parsedOr, putStored, readStored, removeStored, saveAll, shelf, showShelf, tellServer,
} from "./stored.js";
import { inBrowser } from "./undo.js";

const [FIRST_ROWS, LARGEST_FILE, DOUBLE_TAP_MS] = [8, 100e6, 500];

const folded = (text) => text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "").replaceAll("ł", "l");

const textIn = (value) => (typeof value === "string" ? value : "");

const summaries = new Map(); // by key, with the text that each was made from
const summaryOf = (key) => {
  const text = readStored(key);
  if (summaries.get(key)?.text !== text) {
    const client = parsedOr(text);
    const [name, town, address, note] = ["name", "town", "address", "note"].map((field) => textIn(client?.[field]));
    const words = folded([name, town, address, note].join(" "));
    summaries.set(key, { key, text, name, town, address, words, isWhole: isRecord(client), time: Date.parse(textIn(client?.changed)) || 0 });
  }
  return summaries.get(key);
};

const textOf = async (file) => {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()] ?? "utf-8";
  return attempt(() => new TextDecoder(encoding, { fatal: true }).decode(bytes));
};

// Adds a file's clients, and replaces none. Returns how many were new and how many damaged, or null
// for a file that cannot be used.
const openAll = async (file) => {
  const content = file.size <= LARGEST_FILE && parsedOr(await textOf(file));
  if (content?.format !== FILE_FORMAT || Object(content.clients) !== content.clients) return null;
  const whole = Object.entries(content.clients).filter(([_name, client]) => isRecord(client));
  const here = new Set(clientKeys().map((key) => JSON.stringify(parsedOr(readStored(key)))));
  const fresh = whole.filter(([_name, client]) => !here.has(JSON.stringify(client)));
  for (const [name, client] of fresh) {
    const isFree = /^[\w-]{1,40}$/.test(name) && readStored(CLIENT_KEY + name) === null;
    putStored(isFree ? CLIENT_KEY + name : newKey(), JSON.stringify(client));
  }
  if (content.company) record("stored.company.from_file", content.company);
  return { added: fresh.length, skipped: Object.keys(content.clients).length - whole.length };
};

KINDS.clients = (widget) => {
  const button = (text, onclick, more) => element("button", { type: "button", onclick, ...more }, text);
  const toggle = button("", () => show(panel.hidden), { className: "toggle", ariaExpanded: false });
  const search = element("input", { type: "search", autocomplete: "off", oninput: () => showRows(FIRST_ROWS) });
  const [rows, said] = [element("ul", {}), element("div", { className: "said", role: "status" })];
  const picker = element("input", { type: "file", accept: ".json,application/json", hidden: true });
  const [more, save, open] = [() => showRows(4 * rowsWanted), saveAll, () => picker.click()].map((act) => button("", act));
  const foot = element("div", { className: "foot" }, more, save, open, picker);
  const panel = element("div", { className: "panel", hidden: true }, search, said, rows, foot);
  const deleted = []; // for the undo, the last one last
  let [rowsWanted, message, deletedAt] = [FIRST_ROWS, "", -Infinity];
  let streak = { deletions: 0, lastEdit: 0 }; // deletions with no other edit between them

  // After a deletion the rows move, so the second of a double tap would hit another button.
  panel.addEventListener("click", (event) => performance.now() - deletedAt < DOUBLE_TAP_MS && event.stopPropagation(), true);

  const show = (isOpen) => {
    [panel.hidden, toggle.ariaExpanded, search.value, rowsWanted, message] = [!isOpen, isOpen, "", FIRST_ROWS, ""];
    draw();
  };
  const showRows = (count) => {
    rowsWanted = count;
    draw();
  };
  const isOnThePage = (key) => key === CLIENT_KEY + widget.data.value;
  const take = (action, key) => {
    if (action === "copy" || !isOnThePage(key) || isChangedElsewhere(key)) handOver(action, key);
    show(false);
    dismissNotice();
  };
  const deletionsSinceLastEdit = () => (streak.lastEdit === newestEdit() ? streak.deletions : 0);
  const remove = (client) => {
    deletedAt = performance.now();
    deleted.push(client);
    removeStored(client.key);
    streak = { deletions: deletionsSinceLastEdit() + 1, lastEdit: tellServer("deleted", client.key) };
    showShelf();
  };
  const undo = () => {
    const { key, text } = deleted.pop();
    streak.deletions = Math.max(streak.deletions - 1, 0);
    putStored(readStored(key) === null ? key : newKey(), text);
    showShelf();
  };
  inBrowser.undo = () => {
    if (!deletionsSinceLastEdit()) return false;
    undo();
    show(true);
    return true;
  };
  picker.onchange = async () => {
    const [{ words }, [file]] = [widget.data, picker.files];
    const counts = await openAll(file);
    message = counts ? words.added.replace("{count}", counts.added) : words.refused.replace("{name}", () => file.name);
    if (counts?.skipped) message += ` ${words.skipped.replace("{count}", counts.skipped)}`;
    picker.value = "";
    showShelf();
  };

  const nameOf = (client) => (client.isWhole ? client.name || widget.data.words.unnamed : widget.data.words.damaged);
  const row = (client) => {
    const [{ words }, name] = [widget.data, nameOf(client)];
    const date = client.time ? widget.dates.format(client.time) : "";
    const about = [client.town || client.address, date, shelf.unkept.has(client.key) && words.unkept].filter(Boolean);
    const main = button("", () => take("open", client.key), { className: "open", ariaCurrent: isOnThePage(client.key) });
    main.append(element("b", {}, name), element("span", {}, about.join(" · ")));
    const copy = button(words.copy, () => take("copy", client.key), { ariaLabel: `${words.copy}: ${name}` });
    return element("li", {}, main, copy, button(words.delete, () => remove(client), { ariaLabel: `${words.delete}: ${name}` }));
  };

  const draw = () => {
    const [{ words, label, value }, keys] = [widget.data, clientKeys()];
    setText(toggle, `${label} (${keys.length})`);
    if (panel.hidden) return fill(rows, [], row);
    const wanted = folded(search.value).split(/\s+/);
    const found = keys.map(summaryOf).filter((client) => wanted.every((word) => client.words.includes(word)));
    const shown = found.sort((one, other) => other.time - one.time).slice(0, rowsWanted);
    const signature = shown.map(({ key, name, time }) => [key, name, time, shelf.unkept.has(key), value, label]);
    fill(rows, signature, (_each, place) => row(shown[place]));
    const lines = [message, found.length ? "" : keys.length ? words.none : words.empty].filter(Boolean);
    lines.push(...deleted.slice(-3).reverse().map((client) => words.deleted.replace("{name}", () => nameOf(client))));
    fill(said, [[lines, deleted.length]], () => element("p", {}, lines.join(" "), deleted.length ? button(words.undo, undo) : ""));
    Object.assign(search, { placeholder: words.search, ariaLabel: words.search });
    more.hidden = found.length <= shown.length;
    for (const [place, text] of [[more, words.more], [save, words.save], [open, words.open]]) setText(place, text);
  };

  widget.root.append(toggle, panel);
  shelf.onChange = draw;
  let lastValue;
  return ({ value }) => {
    widget.dates ??= new Intl.DateTimeFormat(document.documentElement.lang.replace("en", "en-GB"), { dateStyle: "medium", timeStyle: "short" });
    if (lastValue && !value && !deleted.some(({ key }) => key === CLIENT_KEY + lastValue)) show(false); // the next client
    lastValue = value;
    draw();
  };
};
