// Lets the page follow the sliders while they are dragged. It draws what the server sends, and calculates nothing.
// A slider makes its edit on release, so the page works without this. channel.py is the other half.

import { HTML } from "./streamlit.js";
import { sliders, widgets } from "./widgets.js";

const REST_MS = 220;
const QUICK_MS = 30; // only a server that answers this soon is asked ahead, as a wrong guess holds up the next request

const isAlike = (node, other) => node.nodeName === other.nodeName && node.hasAttribute?.("class") === other.hasAttribute?.("class");
const withAttributes = (node, wanted) => {
  for (const { name, value } of wanted.attributes) if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  return node;
};

// Brings `node` to the shape of `wanted`. Changing only texts spares the browser most of its work on styles.
const morph = (node, wanted) => {
  const [olds, news] = [[...node.childNodes], [...wanted.childNodes]];
  const alike = olds.length === news.length && olds.every((old, index) => isAlike(old, news[index]));
  if (!alike) return node.replaceChildren(...news);
  olds.forEach((old, index) => {
    if (old.isEqualNode(news[index])) return;
    if (old instanceof Text) old.nodeValue = news[index].nodeValue;
    else morph(withAttributes(old, news[index]), news[index]);
  });
};
const parsed = (html) => Object.assign(document.createElement("template"), { innerHTML: html }).content;

const live = {
  page: null, // of the last page run: its place in the document, its token, and the last edit that it shows
  socket: null,
  retryMs: 250,
  sent: 0,
  asking: null, // the one request in flight
  isQuick: true,
  known: new Map(), // this page run's frames, by request
  frame: null,
  resting: false,
  restTimer: 0,
};

const paint = () => {
  const { frame } = live;
  for (const part of document.querySelectorAll("[data-live]")) {
    const html = frame?.parts[part.dataset.live];
    part.classList.toggle("waiting", Boolean(frame) && html === undefined);
    if (html === undefined && (frame || part.shown === undefined)) continue;
    part.original ??= part.innerHTML;
    if (part.shown !== html) morph(part, parsed(html ?? part.original));
    part.shown = html;
  }
  for (const box of document.querySelectorAll(".chart")) {
    const chart = frame?.charts[box.page?.name];
    box.classList.toggle("waiting", Boolean(frame) && !chart);
    if (chart || !frame) box.follow?.(chart);
  }
};

const showFrame = (next) => {
  // During a drag the answer is no shorter than it began, so that the chart below it keeps still.
  const answer = document.querySelector(".answer");
  if (answer && !(live.frame && next)) answer.style.minHeight = next ? `${answer.offsetHeight}px` : "";
  live.frame = next;
  paint();
  if (next) document.dispatchEvent(new CustomEvent("pvcore-frame", { detail: next.values }));
};

const ask = (request, isGuess = false) => {
  live.asking = { request, isGuess, known: live.known, shown: live.frame, since: performance.now() };
  live.socket.send(JSON.stringify({ token: live.page.token, n: ++live.sent, ...JSON.parse(request) }));
};

const connect = () => {
  if (live.socket || !live.page.place.isConnected) return;
  const socket = new WebSocket(new URL("live", location.href).href.replace(/^http/, "ws"));
  live.socket = socket;
  socket.onopen = () => ask(requestFor([]));
  socket.onmessage = ({ data }) => {
    const { request, isGuess, known, shown, since } = live.asking;
    const frame = { ...JSON.parse(data), ...JSON.parse(request) };
    Object.assign(live, { asking: null, retryMs: 250, isQuick: performance.now() - since < QUICK_MS });
    known.set(request, frame);
    const isNewest = !isGuess && known === live.known && shown === live.frame;
    keepUp(isNewest ? frame : live.frame);
  };
  socket.onclose = () => {
    Object.assign(live, { socket: null, asking: null, retryMs: Math.min(2 * live.retryMs, 5000) });
    if (live.frame) showFrame(null);
    setTimeout(connect, live.retryMs);
  };
};

const requestFor = (ahead, valueFor = (widget) => widget.value) => {
  const values = Object.fromEntries(ahead.map((widget) => [widget.data.setting, valueFor(widget)]));
  return JSON.stringify({ values, resting: live.resting });
};

// Shows the frame for the sliders that the page does not yet show. Until it has come, `nearest` stands in.
// The server is asked for it, or else for where the finger is heading, which then needs no waiting.
const keepUp = (nearest = live.frame) => {
  const isAhead = (widget) => widget.data.setting && (widget.moved || widget.edited > live.page.done);
  const ahead = live.page?.place.isConnected ? [...widgets.values()].filter(isAhead) : [];
  const wanted = requestFor(ahead);
  if (ahead.length && !live.asking && live.socket?.readyState === WebSocket.OPEN) {
    const next = requestFor(ahead, (widget) => (widget.moved ? widget.heading : widget.value));
    if (!live.known.has(wanted)) ask(wanted);
    else if (!live.known.has(next) && live.isQuick && !live.resting) ask(next, true);
  }
  const frame = ahead.length ? (live.known.get(wanted) ?? nearest) : null;
  if (frame !== live.frame && (!frame || frame.parts)) showFrame(frame);
};

sliders.onMove = () => {
  live.resting = false;
  clearTimeout(live.restTimer);
  const isHeld = [...widgets.values()].some((widget) => widget.moved);
  if (isHeld) live.restTimer = setTimeout(rest, REST_MS);
  keepUp();
};

const rest = () => {
  live.resting = true;
  keepUp();
};

// A page run that began before this drag may replace a part.
new MutationObserver((changes) => {
  if (live.frame && changes.some((change) => change.target.matches(HTML))) paint();
}).observe(document.body, { subtree: true, childList: true });

export const mountLive = ({ data, parentElement }) => {
  Object.assign(live, { page: { ...data, place: parentElement }, known: new Map() });
  connect();
  keepUp();
};
