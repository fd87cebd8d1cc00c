// Boxes, lists, switches and sliders. Each shows what the server sent, unless the user has changed it since.
// A kind builds its elements once, and returns the function that brings them up to date. See widgets.py.

import { element } from "../assets/element.js";
import { record } from "./edits.js";
import { translated } from "./menus.js";
import { RETAINED, STALE } from "./streamlit.js";

const KEYS_REST_MS = 200; // arrow keys on a slider make one edit when they pause
const TYPING_REST_MS = 1500; // a box that is kept as typed makes an edit at such a pause
const SHIFT_MS = 100; // how often a widget with several mounts looks for the one that stays
export const widgets = new Map(); // by key. They outlive their mounts, so that a page that shifts loses no typing.
export const sliders = { onMove: () => {} }; // live.js listens

export const setText = (node, text) => {
  if (node.textContent === text) return;
  if (text && node.childNodes.length === 1) node.firstChild.nodeValue = text; // this spares the browser its work on styles
  else node.textContent = text;
};
const isShown = (node) => node.getClientRects().length > 0; // when a page shifts, Streamlit removes or hides what moves
const edit = (widget, value, delayMs) => (widget.edited = record(widget.data.name, value, delayMs));

// Builds the children anew only where the options differ, so that the focus stays.
export const fill = (parent, options, build) => {
  const signature = JSON.stringify(options);
  if (signature !== parent.signature) parent.replaceChildren(...options.map(build));
  parent.signature = signature;
};

const helpFor = (widget) => {
  const text = element("span", { className: "help-text", id: `${widget.id}-help`, popover: "auto", role: "tooltip" });
  const button = element("button", { className: "help-mark", type: "button" }, "?");
  const show = () => {
    text.showPopover();
    const [mark, { width, height }] = [button.getBoundingClientRect(), text.getBoundingClientRect()];
    text.style.left = `${Math.max(8, Math.min(mark.right - width, innerWidth - width - 8))}px`;
    text.style.top = `${mark.top > height + 12 ? mark.top - height - 4 : mark.bottom + 4}px`;
  };
  const hide = () => text.hidePopover();
  Object.assign(button, { onclick: show, onfocus: show, onmouseenter: show, onblur: hide, onmouseleave: hide });
  widget.always.push(({ label, help }) => {
    setText(text, help);
    Object.assign(button, { hidden: !help, ariaLabel: translated(`Help for ${label}`) });
  });
  return [button, text];
};

// Puts `input` under its label and its help mark.
const labelled = (widget, input, ...body) => {
  const label = element("label", { htmlFor: widget.id });
  input.id = widget.id;
  input.setAttribute("aria-describedby", `${widget.id}-help ${widget.id}-problem`);
  widget.root.append(element("div", { className: "label" }, label, ...helpFor(widget)), ...(body.length ? body : [input]));
  widget.always.push((data) => setText(label, data.label));
};

const textBox = (tag) => (widget) => {
  const input = element(tag, { autocomplete: "off" });
  const problem = element("div", { className: "problem", id: `${widget.id}-problem`, role: "alert" });
  const choices = element("div", { className: "choices" });
  const enter = (text) => {
    widget.busy = false;
    edit(widget, text);
  };
  input.commit = () => {
    if (widget.busy) enter(input.value);
  };
  const keepSoFar = () => {
    if (!widget.busy || !isShown(input)) return;
    enter(input.value);
    widget.busy = true; // so that the server's tidied text does not replace what is still being typed
  };
  input.oninput = () => {
    widget.busy = true;
    clearTimeout(widget.pause);
    if (widget.data.as_typed) widget.pause = setTimeout(keepSoFar, TYPING_REST_MS);
  };
  input.onblur = () => queueMicrotask(() => isShown(input) && input.commit()); // not when the page only shifts
  input.onfocus = () => {
    if (widget.data.numeric && !widget.busy) input.select();
  };
  input.onkeydown = (event) => {
    if (event.key === "Enter" && !event.isComposing && (tag === "input" || event.ctrlKey || event.metaKey)) {
      enter(input.value);
    }
  };
  labelled(widget, input, input, problem, choices);
  return (data) => {
    Object.assign(input, { placeholder: data.placeholder, maxLength: data.longest, inputMode: data.keys });
    input.ariaInvalid = Boolean(data.problem);
    setText(problem, data.problem);
    fill(choices, data.choices, (choice) => element("button", { onclick: () => edit(widget, { choice }) }, choice));
    if (input.value === data.value) return;
    const wasSelected = input === document.activeElement && input.selectionEnd - input.selectionStart === input.value.length;
    input.value = data.value;
    if (wasSelected) input.select();
  };
};

const select = (widget) => {
  const input = element("select", { onchange: () => edit(widget, input.value) });
  labelled(widget, input);
  return ({ options, value }) => {
    fill(input, options, ([each, text]) => new Option(text, each));
    input.value = value;
  };
};

// Lower case and without accents, so that "ladowanie" finds "Ładowanie".
const wordsIn = (text) => text.toLowerCase().replaceAll("ł", "l").normalize("NFD").replace(/\p{M}/gu, "").match(/[\p{L}\p{N}]+/gu) ?? [];

// A typed word fits one that it begins, or that differs only in its ending, as "batteries" and "battery" do.
const stem = (typed) => typed.slice(0, Math.max(4, typed.length - (typed.length > 7 ? 3 : 2)));
const fitsAny = (words, typed) => words.some((word) => word.startsWith(stem(typed)));

// The options that have all the typed words. Those that apply come first, and then the short names that hold
// the words themselves.
const narrowed = ({ options, words, fillers, idle }, text) => {
  const typed = wordsIn(text).filter((each) => !wordsIn(fillers).includes(each));
  if (!typed.length) return options;
  const found = options.filter(([value, name]) => typed.every((each) => fitsAny(wordsIn(`${name} ${words[value]}`), each)));
  const rank = ([value, name]) => {
    const unnamed = typed.filter((each) => !fitsAny(wordsIn(name), each)).length;
    return name === text || value === text ? -1 : 1000 * idle.includes(value) + 15 * unnamed + name.length;
  };
  return found.sort((one, other) => rank(one) - rank(other));
};

// A long list, narrowed by typing. Enter takes the marked option.
const search = (widget) => {
  const list = element("ul", { id: `${widget.id}-list`, role: "listbox", hidden: true, tabIndex: -1 });
  const input = element("input", { autocomplete: "off", role: "combobox", ariaExpanded: false, ariaAutoComplete: "list" });
  let [found, marked] = [[], 0];
  const mark = (place) => {
    marked = Math.min(Math.max(place, 0), found.length - 1);
    for (const [each, item] of [...list.children].entries()) item.ariaSelected = each === marked;
    input.setAttribute("aria-activedescendant", list.children[marked]?.id ?? "");
    list.children[marked]?.scrollIntoView({ block: "nearest" });
  };
  const close = () => {
    [widget.busy, list.hidden, input.ariaExpanded, input.value] = [false, true, false, input.placeholder];
    refresh(widget);
  };
  const take = ([value, name]) => {
    input.placeholder = name;
    edit(widget, value);
    close();
  };
  const open = () => {
    found = narrowed(widget.data, input.value);
    const item = (option, place) => element("li", { id: `${list.id}-${place}`, role: "option", onclick: () => take(option) }, option[1]);
    list.replaceChildren(...(found.length ? found.map(item) : [element("li", { role: "option", ariaDisabled: true }, widget.data.nothing)]));
    [widget.busy, list.hidden, input.ariaExpanded, list.ariaLabel] = [true, false, true, widget.data.label];
    mark(0);
  };
  const begin = () => {
    if (!list.hidden) return;
    input.value = "";
    open();
  };
  Object.assign(input, { onclick: begin, onbeforeinput: begin, oninput: open });
  input.onblur = () => queueMicrotask(() => isShown(input) && close()); // not when the page only shifts
  input.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step || event.key === "Enter") event.preventDefault();
    if (step) list.hidden ? begin() : mark(marked + step);
    else if (event.key === "Escape") close();
    else if (event.key === "Enter" && !list.hidden && found[marked]) take(found[marked]);
  };
  list.onmousedown = (event) => event.preventDefault(); // the box keeps the focus
  input.setAttribute("aria-controls", list.id);
  labelled(widget, input, input, list);
  return ({ options, value }) => {
    [list.hidden, input.ariaExpanded] = [true, false];
    input.value = input.placeholder = options.find(([each]) => each === value)[1];
  };
};

// A row of options, of which one (radio) or several (checkbox) are lit.
const pills = (type) => (widget) => {
  const legend = element("div", { className: "label", id: widget.id });
  const row = element("div", { className: "pills", role: type === "radio" ? "radiogroup" : "group" });
  let chosen = [];
  row.setAttribute("aria-labelledby", legend.id);
  row.onchange = ({ target }) => {
    chosen = target.checked ? [...chosen, target.value] : chosen.filter((value) => value !== target.value);
    edit(widget, type === "radio" ? target.value : chosen);
  };
  widget.root.append(legend, row);
  return ({ label, options, value, hide_label: hidden }) => {
    setText(Object.assign(legend, { hidden }), label);
    fill(row, options, ([each, text]) => element("label", {}, element("input", { type, name: widget.id, value: each }), text));
    chosen = [value].flat();
    for (const input of row.querySelectorAll("input")) input.checked = chosen.includes(input.value);
  };
};

const checkbox = (widget) => {
  const input = element("input", { type: "checkbox", onchange: () => edit(widget, input.checked) });
  labelled(widget, input);
  widget.root.firstChild.prepend(input);
  return ({ value }) => (input.checked = value);
};

// The heading of a group whose content the server draws only while it is open.
const group = (widget) => {
  const button = element("button", { type: "button" });
  button.onclick = () => {
    button.ariaExpanded = button.ariaExpanded !== "true";
    edit(widget, button.ariaExpanded === "true");
  };
  widget.root.append(button);
  return ({ label, value }) => setText(Object.assign(button, { ariaExpanded: value }), label);
};

const slider = (widget) => {
  const input = element("input", { type: "range", tabIndex: 1 }); // first for the Tab key, though last in the document
  const [number, band] = [element("span", { className: "number", ariaHidden: true }, ""), element("span", { className: "band" })];
  const origin = element("span", { className: "origin" });
  const track = element("div", { className: "track" }, band, origin, input);
  let [format, moves] = [null, [0, 0]]; // the last move, and the one before it
  // Where a steady finger will be after its next moves, or the steps around one that is still.
  widget.likelyNext = (isStill) => {
    // A busy browser merges two moves into one, and a tap on the track is no pace at all, so the smaller counts.
    const pace = Math.sign(moves[0]) * Math.max(Math.min(...moves.map(Math.abs)), widget.data.step);
    const changes = isStill ? [1, -1, 2, -2].map((steps) => steps * widget.data.step) : [pace, 2 * pace, 3 * pace];
    return changes.map((change) => Math.min(Math.max(Number((widget.value + change).toFixed(6)), input.min), input.max));
  };
  const shareOf = (value) => (value - input.min) / (input.max - input.min);
  const place = (value) => {
    input.ariaValueText = number.firstChild.nodeValue = format(value);
    input.style.setProperty("--at", shareOf(value));
  };
  const snap = () => (input.step = widget.data.step);
  const release = () => {
    if (!widget.busy) return;
    widget.busy = false;
    if (widget.moved) edit(widget, widget.value);
    widget.moved = false;
    refresh(widget);
    sliders.onMove();
  };
  input.onkeydown = ({ key }) => {
    if (/^(Arrow|Page|Home|End)/.test(key)) snap();
  };
  input.onpointerdown = () => {
    [widget.busy, moves] = [true, [0, 0]];
    snap();
    if (input.valueAsNumber !== widget.value) input.oninput();
    else sliders.onMove();
  };
  input.oninput = () => {
    moves = [input.valueAsNumber - widget.value, moves[0]];
    widget.value = input.valueAsNumber;
    if (widget.busy) widget.moved = true;
    else edit(widget, widget.value, KEYS_REST_MS);
    place(widget.value);
    sliders.onMove();
  };
  for (const type of ["pointerup", "pointercancel", "blur"]) input.addEventListener(type, release);
  const back = element("button", { className: "back", type: "button" }, "↺");
  back.onclick = () => {
    widget.value = widget.data.back;
    edit(widget, widget.value);
    input.focus({ preventScroll: true }); // the button is about to go
  };
  labelled(widget, input, track);
  widget.root.firstChild.append(number, back);
  return (data) => {
    const onAStep = Math.abs(data.value / data.step - Math.round(data.value / data.step)) < 1e-6;
    Object.assign(input, { min: data.low, max: data.high, step: onAStep ? data.step : "any", value: data.value });
    const style = data.unit === "%" ? "percent" : "decimal";
    const digits = new Intl.NumberFormat(document.documentElement.lang, { style, maximumFractionDigits: 4 });
    format = (value) => (data.unit === "%" ? digits.format(value) : `${digits.format(value)} ${data.unit}`);
    widget.value = data.value;
    place(data.value);
    const was = data.back === null ? "" : format(data.back);
    Object.assign(back, { hidden: !was, ariaLabel: `${data.label}: ${data.back_to.replace("{}", was)}`, title: data.back_to.replace("{}", was) });
    Object.assign(origin, { hidden: !was }).style.setProperty("--at", shareOf(data.back));
    setText(band, data.band.text);
    band.classList.toggle("ranged", data.band.end > data.band.start);
    band.style.cssText = `--from:${data.band.start};--to:${data.band.end}`;
    band.id = `${widget.id}-problem`; // read out with the slider
  };
};

export const KINDS = {
  text: textBox("input"), lines: textBox("textarea"), buttons: pills("radio"), ticks: pills("checkbox"),
  select, search, checkbox, group, slider,
};

const refresh = (widget) => {
  if (!widget.busy && widget.edited <= widget.data.done) widget.show(widget.data);
};

let focused = null; // the last element with the focus, unless the user took the focus from it
document.addEventListener("focusin", ({ target }) => (focused = target));
document.addEventListener("focusout", ({ target }) => queueMicrotask(() => {
  if (target === focused && isShown(target)) focused = null;
}));

// While a page shifts, a widget has several mounts, and the newest may be one that Streamlit is about to drop.
const settleWidget = (widget) => {
  widget.mounts = widget.mounts.filter(({ parentElement }) => parentElement.isConnected);
  const outside = (selector) => widget.mounts.findLast(({ parentElement }) => !parentElement.closest(selector));
  const mount = outside(STALE) ?? outside(RETAINED) ?? widget.mounts.at(-1);
  if (!mount) return;
  const hadFocus = widget.root.contains(focused);
  if (widget.root.parentNode !== mount.parentElement) {
    mount.parentElement.append(widget.root);
    if (!hadFocus) widget.busy = false;
  }
  if (hadFocus && document.activeElement === document.body) focused.focus({ preventScroll: true });
  widget.data = mount.data;
  for (const update of widget.always) update(mount.data);
  refresh(widget);
};

setInterval(() => {
  for (const widget of widgets.values()) if (widget.mounts.length > 1) settleWidget(widget);
}, SHIFT_MS);

export const mountWidget = (mount) => {
  const { data, parentElement } = mount;
  const key = `${data.kind} ${data.key}`;
  if (!widgets.has(key)) {
    const root = element("div", { className: `widget ${data.kind}` });
    const widget = { id: `widget-${widgets.size}`, root, data, mounts: [], edited: 0, busy: false, always: [] };
    widget.show = KINDS[data.kind](widget);
    widgets.set(key, widget);
  }
  const widget = widgets.get(key);
  widget.mounts = [...widget.mounts.filter((other) => other.parentElement !== parentElement), mount];
  settleWidget(widget);
};
