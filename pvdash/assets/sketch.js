// Draws a live frame's lines, dots and bars as plain paths on a chart's axes. Plotly takes ten times as long.

const DASHES = { dash: "9 9", dot: "3 3" };

const axesOf = (plot, trace) => [plot._fullLayout.xaxis, plot._fullLayout[trace.yaxis === "y2" ? "yaxis2" : "yaxis"]];
const pixel = (axis, value) => (axis._offset + axis.l2p(value)).toFixed(1);

// Each trace's values from bottom to top. Bars stand on those before them, on their own side of zero.
const stacked = (traces) => {
  const ends = [[], []];
  return traces.map((trace) => trace.y.map((y, index) => {
    if (trace.type !== "bar") return [y, y];
    const side = ends[Number(y < 0)];
    const bottom = side[index] ?? 0;
    return [bottom, (side[index] = bottom + y)];
  }));
};

const shape = (plot, trace, spans) => {
  const [across, up] = axesOf(plot, trace);
  if (trace.type === "bar") {
    const half = (1 - plot._fullLayout.bargap) / 2;
    const bar = ([bottom, top], index) => (bottom === top ? "" :
      `M${pixel(across, trace.x[index] - half)},${pixel(up, bottom)}V${pixel(up, top)}` +
      `H${pixel(across, trace.x[index] + half)}V${pixel(up, bottom)}Z`);
    return element("path", { d: spans.map(bar).join(""), fill: trace.marker.color });
  }
  const points = trace.x.map((x, index) => `${pixel(across, x)},${pixel(up, trace.y[index])}`);
  const pen = trace.line ?? { color: trace.marker.color, width: trace.marker.size };
  return element("path", {
    d: trace.line ? `M${points.join("L")}` : points.map((point) => `M${point}h0`).join(""),
    fill: "none", stroke: pen.color, "stroke-width": pen.width, "stroke-dasharray": DASHES[pen.dash] ?? "",
    "stroke-linecap": trace.line ? "butt" : "round", "stroke-linejoin": "round",
  });
};

const label = (plot, note) => element("text", {
  x: Number(pixel(plot._fullLayout.xaxis, note.x)) + 1.5 * note.xshift,
  y: Number(pixel(plot._fullLayout.yaxis, note.y)) + (note.yanchor === "top" ? 21 : -11),
  "text-anchor": note.xanchor === "right" ? "end" : "start", fill: "currentColor", style: "font-size:14px;font-weight:700",
}, note.text.replace(/<.*?>/g, ""));

// `trail` is the faint copy of the curves from before the drag. Either it or `figure` may be missing.
const sketch = (box, figure, trail) => {
  const plot = box.querySelector(".plot");
  const hidden = new Set(plot.data.filter((trace) => trace.visible === "legendonly").map((each) => each.legendgroup ?? each.name));
  const visible = (traces) => traces.filter((each) => !hidden.has(each.legendgroup ?? each.name) && axesOf(plot, each)[1]);
  const shapes = (traces) => stacked(traces).map((spans, index) => shape(plot, traces[index], spans));
  const { l, t, w, h } = plot._fullLayout._size;
  const layer = box.querySelector(".sketch");
  layer.style.clipPath = `inset(${t}px calc(100% - ${l + w}px) calc(100% - ${t + h}px) ${l}px)`;
  layer.replaceChildren(
    element("g", { class: "trail" }, ...shapes(visible(trail ?? []))),
    element("g", { class: "frame" }, ...shapes(visible(figure?.data ?? []))),
    ...(figure?.layout.annotations ?? []).map((note) => label(plot, note)),
  );
  plot.classList.toggle("sketched", Boolean(figure));
};

// The range that the main axis would need for this frame, or null if it has room.
const widened = (plot, figure) => {
  const values = stacked(figure.data.filter((trace) => !trace.yaxis)).flat(2);
  const [low, high] = plot._fullLayout.yaxis.range;
  const [least, most, room] = [Math.min(...values), Math.max(...values), 0.1 * (high - low)];
  if (least >= low && most <= high) return null;
  return [least < low ? least - room : low, most > high ? most + room : high];
};
