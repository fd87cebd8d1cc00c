// Draws a drag's frame of a chart on a canvas that covers Plotly's drawing, which takes ten times as long.
// The frame brings its ranges, ticks, colours and labels. Only the plot's place on the page is Plotly's.

import { shade, theme } from "./theme.js";

const DASHES = { dash: [9, 9], dot: [3, 3] }; // as Plotly's
const TICK_GAP = 5; // pixels between an axis and its labels
const ENTITIES = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&#36;": "$", "&#123;": "{" }; // of charts/base.py's `escaped`

// Maps an axis's range onto its share of the pixels from `start` to `end`.
const scale = ({ range: [low, high], domain: [from, to] = [0, 1] }, start, end) => (value) =>
  start + (end - start) * (from + ((to - from) * (value - low)) / (high - low));

const write = (pen, text, x, y, { size = 13, weight = 400 } = {}, hasHalo = false) => {
  const font = `${weight} ${size}px ${theme.family}`;
  if (font !== pen.lastFont) pen.font = pen.lastFont = font; // setting it is slow
  for (const [row, words] of text.split("<br>").entries()) {
    const line = [words.replace(/&#?\w+;/g, (entity) => ENTITIES[entity] ?? entity), x, y + size * (1.3 * row + 0.35)];
    if (hasHalo) pen.strokeText(...line);
    pen.fillText(...line);
  }
};

const stroke = (pen, { color, width, dash }) => {
  Object.assign(pen, { strokeStyle: pen.shade(color), lineWidth: width, lineJoin: "round" });
  pen.setLineDash(DASHES[dash] ?? []);
  pen.stroke();
};

const valueAxis = (pen, axis, y, area) => {
  Object.assign(pen, { textAlign: "center", fillStyle: theme.muted });
  pen.rotate(-Math.PI / 2);
  write(pen, axis.title.text, -(y(axis.range[0]) + y(axis.range[1])) / 2, area.title);
  pen.rotate(Math.PI / 2);
  pen.textAlign = "right";
  axis.tickvals.forEach((value, index) => {
    write(pen, axis.ticktext[index], area.l - TICK_GAP, y(value));
  });
  for (const value of axis.showgrid === false ? [] : axis.tickvals) {
    pen.fillStyle = value ? theme.grid : axis.zerolinecolor;
    pen.fillRect(area.l, Math.round(y(value) - 0.5), area.w, 1);
  }
};

const bottomAxis = (pen, axis, x, area) => {
  Object.assign(pen, { textAlign: "center", fillStyle: theme.muted });
  axis.tickvals.forEach((value, index) => {
    write(pen, axis.ticktext[index], x(value), area.t + area.h + TICK_GAP + 8, axis.tickfont);
  });
};

// `stacks` has where the bars so far end, above zero and below it. It is null where bars are not stacked.
const bars = (pen, trace, x, y, gap, stacks) => {
  const isFlat = trace.orientation === "h";
  const [places, values, across, along] = isFlat ? [trace.y, trace.x, y, x] : [trace.x, trace.y, x, y];
  const width = trace.width ?? 1 - gap;
  const offset = trace.offset ?? -width / 2;
  const colours = [trace.marker.color].flat();
  values.forEach((value, index) => {
    const stack = stacks?.[Number(value < 0)] ?? [];
    const base = trace.base?.[index] ?? stack[index] ?? 0;
    stack[index] = base + value;
    const [side, otherSide] = [0, width].map((edge) => Math.round(across(places[index] + offset + edge)));
    const [start, end] = [along(base), along(base + value)];
    if (index < colours.length) pen.fillStyle = pen.shade(colours[index]);
    if (isFlat) pen.fillRect(start, side, end - start, otherSide - side);
    else if (value) pen.fillRect(side, start, otherSide - side, end - start);
  });
};

const curve = (pen, trace, x, y) => {
  pen.beginPath();
  trace.x.forEach((value, index) => {
    pen.lineTo(x(value), y(trace.y[index]));
  });
  if (!trace.fillcolor) return stroke(pen, trace.line);
  pen.fillStyle = pen.shade(trace.fillcolor);
  pen.fill();
};

const markers = (pen, { marker, ...trace }, x, y) => {
  trace.x.forEach((value, index) => {
    const [left, top, radius] = [x(value), y(trace.y[index]), marker.size / 2];
    const corners = [[0, -1.3], [1.3, 0], [0, 1.3], [-1.3, 0]];
    pen.beginPath();
    if (marker.symbol === "diamond") for (const [across, down] of corners) pen.lineTo(left + across * radius, top + down * radius);
    else pen.arc(left, top, radius, 0, 2 * Math.PI);
    pen.closePath();
    pen.fillStyle = pen.shade(marker.color);
    pen.fill();
    stroke(pen, marker.line);
  });
};

const label = (pen, note, x, y) => {
  Object.assign(pen, { fillStyle: pen.shade(note.font.color ?? theme.ink), textAlign: note.xanchor });
  const lift = { bottom: 1, middle: 0, top: -1 }[note.yanchor] * (0.65 * note.font.size + 1);
  const inset = note.xanchor === "left" ? 1 : -1; // Plotly's border
  write(pen, note.text, x(note.x) + note.xshift + inset, y(note.y) - note.yshift - lift, note.font, note.yanchor !== "middle");
};

const sheet = new OffscreenCanvas(1, 1); // every chart is drawn on this

// Returns the picture of a figure, in the size and with the margins of this chart's plot.
export const sketch = (box, { data, layout }) => {
  const plot = box.querySelector(".plot");
  const { width, height, _size: drawnArea } = plot._fullLayout;
  const area = { ...drawnArea, w: width - drawnArea.l - layout.margin.r }; // the names at the lines' ends may change
  area.title = (plot.querySelector(".ytitle")?.getAttribute("x") ?? 0) - 5; // the middle of the upright title
  Object.assign(sheet, { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) });
  const pen = sheet.getContext("2d", { alpha: false }); // an opaque picture is shown twice as fast
  Object.assign(pen, { fillStyle: theme.card, lastFont: "", shade: (colour) => shade(box, colour) });
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.fillRect(0, 0, width + 1, height + 1);
  const x = scale(layout.xaxis, area.l, area.l + area.w);
  const [y, y2] = [layout.yaxis, layout.yaxis2].map((axis) => axis && scale(axis, area.t + area.h, area.t));
  bottomAxis(pen, layout.xaxis, x, area);
  valueAxis(pen, layout.yaxis, y, area);
  if (y2) valueAxis(pen, layout.yaxis2, y2, area);
  for (const leader of layout.shapes ?? []) curve(pen, { x: [leader.x0, leader.x1], y: [leader.y0, leader.y1], line: leader.line }, x, y);
  const stacks = layout.barmode === "relative" ? [[], []] : null;
  for (const trace of data) {
    if (trace.type === "bar") bars(pen, trace, x, y, layout.bargap ?? 0.2, stacks);
    else (trace.line ? curve : markers)(pen, trace, x, trace.yaxis ? y2 : y);
  }
  Object.assign(pen, { strokeStyle: theme.card, lineWidth: 3 }).setLineDash([]); // a halo, as in charts.css
  const byFont = (one, other) => one.font.size - other.font.size || (one.font.weight ?? 400) - (other.font.weight ?? 400);
  for (const note of [...(layout.annotations ?? [])].sort(byFont)) label(pen, note, x, y);
  return sheet.transferToImageBitmap();
};
