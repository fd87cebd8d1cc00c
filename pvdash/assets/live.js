// Lets the page follow the sliders while they are dragged. It draws what the server sends, and calculates nothing.
// A slider makes its edit on release, so the page works without this.

const REST_MS = 220;

// Brings `node` to the shape of `wanted`. Changing only texts spares the browser most of its work on styles.
const morph = (node, wanted) => {
  const [olds, news] = [[...node.childNodes], [...wanted.childNodes]];
  const alike = olds.length === news.length && olds.every((old, index) => old.nodeName === news[index].nodeName);
  if (!alike) return node.replaceChildren(...news);
  olds.forEach((old, index) => {
    if (old.isEqualNode(news[index])) return;
    if (old instanceof Text) old.nodeValue = news[index].nodeValue;
    else if (old.className !== news[index].className) old.replaceWith(news[index]);
    else morph(old, news[index]);
  });
};
const parsed = (html) => Object.assign(document.createElement("template"), { innerHTML: html }).content;

const live = {
  page: null, // of the last page run: its place in the document, its token, and the last edit that it shows
  socket: null,
  retryMs: 250,
  sent: 0, // numbers of requests
  answered: 0,
  outdated: 0,
  asked: "", // the last request, which is not repeated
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
    const chart = frame?.charts[box.fileName];
    box.classList.toggle("waiting", Boolean(frame) && !chart);
    if (chart || !frame) box.follow?.(chart, live.resting);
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

const ask = (values) => {
  live.socket.values = values;
  live.socket.send(JSON.stringify({ token: live.page.token, n: ++live.sent, values, resting: live.resting }));
};

const connect = () => {
  if (live.socket || !live.page.place.isConnected) return;
  const socket = (live.socket = new WebSocket(new URL("live", location.href).href.replace(/^http/, "ws")));
  socket.onopen = () => ask({});
  socket.onmessage = ({ data }) => {
    const [reply, values] = [JSON.parse(data), socket.values];
    Object.assign(live, { answered: reply.n, retryMs: 250 });
    askIfAhead(); // first, so that the server works on the next frame while this one is drawn
    if (reply.parts && reply.n > live.outdated) showFrame({ ...reply, values });
  };
  socket.onclose = () => {
    Object.assign(live, { socket: null, answered: live.sent, asked: "", retryMs: Math.min(2 * live.retryMs, 5000) });
    if (live.frame) showFrame(null);
    setTimeout(connect, live.retryMs);
  };
};

// The sliders that the page does not yet show. One request is in flight at a time, and asks for their latest values.
const askIfAhead = () => {
  const isAhead = (widget) => widget.data.setting && (widget.moved || widget.edited > live.page.done);
  const ahead = live.page?.place.isConnected ? [...widgets.values()].filter(isAhead) : [];
  if (!ahead.length) {
    Object.assign(live, { outdated: live.sent, asked: "" });
    if (live.frame) showFrame(null);
    return;
  }
  if (live.socket?.readyState !== WebSocket.OPEN || live.answered !== live.sent) return;
  const values = Object.fromEntries(ahead.map((widget) => [widget.data.setting, widget.value]));
  const request = JSON.stringify([values, live.resting]);
  if (request !== live.asked) ask(values);
  live.asked = request;
};

const followSliders = () => {
  live.resting = false;
  clearTimeout(live.restTimer);
  const isHeld = [...widgets.values()].some((widget) => widget.moved);
  if (isHeld) live.restTimer = setTimeout(() => askIfAhead((live.resting = true)), REST_MS);
  askIfAhead();
};

// A page run that began before this drag may replace a part.
new MutationObserver((changes) => {
  if (live.frame && changes.some((change) => change.target.matches(".stHtml"))) paint();
}).observe(document.body, { subtree: true, childList: true });

const mountLive = ({ data, parentElement }) => {
  Object.assign(live, { page: { ...data, place: parentElement }, asked: "" });
  connect();
  askIfAhead();
};
