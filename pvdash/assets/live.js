// Lets the page follow the sliders while they are dragged. It draws what the server sends, and calculates nothing.
// Streamlit's sliders still commit on release, so the page works without this.

const [INPUTS, REST_MS] = ['.st-key-sliders input[type="range"]', 220];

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

const start = () => {
  let page = null; // of the last page run: its place in the document, token and slider positions
  let socket = null;
  let retryMs = 250;
  let [sent, answered, outdated] = [0, 0, 0]; // numbers of requests
  let asked = ""; // the last request, which is not repeated
  let frame = null;
  let [held, resting, restTimer] = [false, false, 0];
  const touched = new Set(); // sliders that the visitor has moved since the page last agreed with them all

  const inputs = () => [...document.querySelectorAll(INPUTS)];
  const valueOf = (input) => Number(input.getAttribute("value"));
  const isAhead = () => inputs().some((input, index) =>
    touched.has(index) && Math.abs(valueOf(input) - page.positions[index][1]) > 0.501 * input.step);

  const paint = () => {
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
      if (chart || !frame) box.follow?.(chart, resting);
    }
  };

  const show = (next) => {
    // During a drag the answer is no shorter than it began, so that the chart below it keeps still.
    const answer = document.querySelector(".answer");
    if (answer && !(frame && next)) answer.style.minHeight = next ? `${answer.offsetHeight}px` : "";
    frame = next;
    paint();
    if (next) document.dispatchEvent(new CustomEvent("pvcore-frame", { detail: next.values }));
  };

  const send = (values) => {
    socket.values = values;
    socket.send(JSON.stringify({ token: page.token, n: ++sent, values, resting }));
  };

  const connect = () => {
    if (socket || !page.place.isConnected) return;
    const opened = (socket = new WebSocket(new URL("live", location.href).href.replace(/^http/, "ws")));
    opened.onopen = () => send({});
    opened.onmessage = ({ data }) => {
      const [reply, values] = [JSON.parse(data), opened.values];
      [answered, retryMs] = [reply.n, 250];
      update(); // first, so that the server works on the next frame while this one is drawn
      if (reply.parts && reply.n > outdated) show({ ...reply, values });
    };
    opened.onclose = () => {
      [socket, answered, asked] = [null, sent, ""];
      if (frame) show(null);
      setTimeout(connect, (retryMs = Math.min(2 * retryMs, 5000)));
    };
  };

  // One request is in flight at a time, and the next asks for the latest values only.
  const update = () => {
    if (!page.place.isConnected || !isAhead()) {
      [outdated, asked] = [sent, ""];
      if (!held) touched.clear();
      if (frame) show(null);
      return;
    }
    if (socket?.readyState !== WebSocket.OPEN || answered !== sent) return;
    const values = Object.fromEntries([...touched].map((index) => [page.positions[index][0], valueOf(inputs()[index])]));
    const request = JSON.stringify([values, resting]);
    if (request !== asked) send(values);
    asked = request;
  };

  let using = -1; // the slider that the visitor last took hold of; a page run may move any of them
  const take = (event) => {
    const slider = event.target.closest?.('.st-key-sliders [role="group"]');
    using = slider ? inputs().indexOf(slider.querySelector("input")) : -1;
    held = using >= 0 && event.type === "pointerdown";
  };
  const release = () => {
    held = false;
    clearTimeout(restTimer);
  };
  for (const type of ["pointerdown", "keydown", "input"]) document.addEventListener(type, take, true);
  for (const type of ["pointerup", "pointercancel"]) document.addEventListener(type, release, true);

  new MutationObserver((changes) => {
    if (changes.some((change) => change.type === "childList" && change.target.matches(".stHtml"))) {
      if (frame) paint(); // a page run that began before this drag has replaced a part
    }
    const moved = changes.filter((change) => change.type === "attributes" && change.target.matches(INPUTS));
    if (!moved.length) return;
    if (moved.some((change) => change.target === inputs()[using])) touched.add(using);
    resting = false;
    clearTimeout(restTimer);
    if (held) restTimer = setTimeout(() => update((resting = true)), REST_MS);
    update();
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["value"] });

  return (drawn) => {
    [page, asked] = [drawn, ""];
    connect();
    update();
  };
};

export default function ({ data, parentElement }) {
  (window.pvcoreLive ??= start())({ ...data, place: parentElement });
}
