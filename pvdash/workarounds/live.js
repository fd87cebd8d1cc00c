// Lets the page follow the sliders while they are dragged. It draws what the server sends, and calculates nothing.
// A slider makes its edit on release, so the page works without this. channel.py is the other half.

import { HTML } from "./streamlit.js";
import { sliders, widgets } from "./widgets.js";

const SHOWING_MS = 2; // the browser needs about this long to put a painted frame on the screen
const STILL_MS = 40; // a finger that has not moved for this long may go on either way
const REST_MS = 220; // after this long, the slower parts of a frame are asked for
const MOST_IN_FLIGHT = 2; // so that the server works on the next frame while the browser paints
const QUICK_MS = 30; // only a server that needs less for a frame is asked ahead, as a wrong guess holds up the next request

const isAlike = (node, other) => node.nodeName === other.nodeName && node.hasAttribute?.("class") === other.hasAttribute?.("class");
const withAttributes = (node, wanted) => {
  for (const { name, value } of wanted.attributes) if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  return node;
};

// Brings `node` to the shape of `wanted`. Changing only texts spares the browser most of its work on styles.
const morph = (node, wanted) => {
  const [olds, news] = [[...node.childNodes], [...wanted.childNodes]];
  const alike = olds.length === news.length && olds.every((old, index) => isAlike(old, news[index]));
  if (!alike) return node.replaceChildren(...news.map((each) => each.cloneNode(true)));
  olds.forEach((old, index) => {
    if (old.isEqualNode(news[index])) return;
    if (old instanceof Text) old.nodeValue = news[index].nodeValue;
    else morph(withAttributes(old, news[index]), news[index]);
  });
};
const parsed = (html) => Object.assign(document.createElement("template"), { innerHTML: html }).content;

// Does all that it can for a frame when it arrives, which is mostly before it is wanted.
const prepared = (reply, request) => {
  const frame = { ...JSON.parse(reply), ...JSON.parse(request) };
  frame.trees = Object.fromEntries(Object.entries(frame.parts ?? {}).map(([name, html]) => [name, parsed(html)]));
  for (const chart of Object.values(frame.charts ?? {})) chart.signature = JSON.stringify(chart.figure);
  return frame;
};

const live = {
  page: null, // of the last page run: its place in the document, its token, and the last edit that it shows
  socket: null,
  retryMs: 250,
  sent: 0,
  asking: [], // the requests in flight, which are answered in order
  isQuick: true,
  known: new Map(), // this page run's frames, by request
  frame: null,
  resting: false,
  isStill: false,
  timers: [],
};

const paint = () => {
  const { frame } = live;
  for (const part of document.querySelectorAll("[data-live]")) {
    const html = frame?.parts[part.dataset.live];
    part.classList.toggle("waiting", Boolean(frame) && html === undefined);
    if (html === undefined && (frame || part.shown === undefined)) continue;
    part.original ??= part.innerHTML;
    if (part.shown !== html) morph(part, frame?.trees[part.dataset.live] ?? parsed(part.original));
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
  live.asking.push({ request, isGuess, known: live.known, shown: live.frame });
  live.socket.send(JSON.stringify({ token: live.page.token, n: ++live.sent, ...JSON.parse(request) }));
};

const connect = () => {
  if (live.socket || !live.page.place.isConnected) return;
  const socket = new WebSocket(new URL("live", location.href).href.replace(/^http/, "ws"));
  live.socket = socket;
  socket.onopen = () => ask(requestFor([]));
  socket.onmessage = ({ data }) => {
    const { request, isGuess, known, shown } = live.asking.shift();
    const frame = prepared(data, request);
    live.retryMs = 250;
    if (!frame.resting) live.isQuick = frame.ms < QUICK_MS;
    known.set(request, frame);
    const isNewest = !isGuess && known === live.known && shown === live.frame;
    keepUp(isNewest ? frame : live.frame);
  };
  socket.onclose = () => {
    Object.assign(live, { socket: null, asking: [], retryMs: Math.min(2 * live.retryMs, 5000) });
    if (live.frame) showFrame(null);
    setTimeout(connect, live.retryMs);
  };
};

const requestFor = (ahead, resting = live.resting) => {
  const values = Object.fromEntries(ahead.map((widget) => [widget.data.setting, widget.value]));
  const hidden = [...document.getElementsByClassName("chart")].filter((box) => !box.inView).map((box) => box.page?.name);
  return JSON.stringify({ values, resting, hidden });
};

// The sliders whose values the page does not yet show, with the last to move last.
const slidersAhead = () => {
  const isAhead = (widget) => widget.data.setting && (widget.moved || widget.edited > live.page.done);
  const byLastMove = (one, other) => Boolean(one.moved) - Boolean(other.moved) || one.edited - other.edited;
  return live.page?.place.isConnected ? [...widgets.values()].filter(isAhead).sort(byLastMove) : [];
};

const heldSlider = () => [...widgets.values()].find((widget) => widget.busy && widget.data.setting);

const askIfNew = (request, isGuess) => {
  const isAsked = live.known.has(request) || live.asking.some((each) => each.request === request && each.known === live.known);
  const hasRoom = live.asking.length < (live.isQuick ? MOST_IN_FLIGHT : 1);
  if (!isAsked && hasRoom && live.socket?.readyState === WebSocket.OPEN) ask(request, isGuess);
};

// Asks for the frames that a held slider may want next, which then need no waiting. Returns the likeliest, if it is here.
const askAhead = () => {
  const held = heldSlider();
  if (!held || !(held.moved || live.isStill) || !live.isQuick || !live.page?.place.isConnected) return;
  const others = slidersAhead().filter((widget) => widget !== held);
  const requests = held.likelyNext(live.isStill).map((value) => requestFor([...others, { data: held.data, value }], false));
  for (const request of requests) askIfNew(request, true);
  return live.known.get(requests[0]);
};

// With a frame on the screen, there is time to draw the charts of the next.
const afterPaint = () => {
  const next = askAhead();
  for (const box of document.getElementsByClassName("chart")) box.expect?.(next?.charts?.[box.page.name]);
};

// Shows the frame for the sliders' values, or asks for it. Until it has come, `nearest` stands in.
const keepUp = (nearest = live.frame, hasMoved = false) => {
  const ahead = slidersAhead();
  const wanted = requestFor(ahead);
  if (ahead.length) askIfNew(wanted, false);
  const frame = ahead.length ? (live.known.get(wanted) ?? nearest) : null;
  // The server may share the processor, so while the frames keep up with the finger, a guess waits for the paint.
  if (hasMoved && live.known.has(wanted)) requestAnimationFrame(() => setTimeout(afterPaint, SHOWING_MS));
  else askAhead();
  if (frame !== live.frame && (!frame || frame.parts)) showFrame(frame);
};

sliders.onMove = () => {
  Object.assign(live, { resting: false, isStill: false });
  for (const timer of live.timers.splice(0)) clearTimeout(timer);
  const held = heldSlider();
  if (held) live.timers.push(setTimeout(holdStill, STILL_MS));
  if (held?.moved) live.timers.push(setTimeout(rest, REST_MS));
  keepUp(live.frame, true);
};

const holdStill = () => {
  live.isStill = true;
  askAhead();
};

document.addEventListener("pvcore-chart-in-view", () => keepUp());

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
