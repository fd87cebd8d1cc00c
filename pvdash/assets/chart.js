// A chart that stays on the page and is redrawn in place. views/plot.py is the other half.

import { onThemeChange } from "../workarounds/streamlit.js";
import { element } from "./element.js";
import { askToSave, editTitle, saveAsked } from "./export.js";
import { sketch, widened } from "./sketch.js";
import { template } from "./theme.js";

let loading = null; // of plotly.js
const loaded = (src) => {
  loading ??= new Promise((onload, onerror) => document.head.append(element("script", { src, onload, onerror })));
  return loading;
};

// Sets the chart's height for its width, and returns what changes in its layout if it is narrow.
const fit = (box) => {
  const changes = box.clientWidth && box.clientWidth < 620 ? structuredClone(box.page.phone) : {};
  box.querySelector(".plot").style.setProperty("--height", `${changes.height ?? box.page.height}px`);
  return changes;
};

const draw = (box, figure = JSON.parse(box.figure)) => {
  const plot = box.querySelector(".plot");
  if (!plot.clientWidth) return;
  Object.assign(figure.layout, fit(box));
  const kept = { width: plot.clientWidth, height: plot.clientHeight, template: template(box), uirevision: "kept" };
  const { yaxis } = figure.layout; // a drag may have fixed its range
  if (yaxis && !yaxis.range) yaxis.autorange ??= true;
  window.Plotly.react(plot, figure.data, { ...figure.layout, ...kept }, { displayModeBar: false });
  if (plot.clientWidth > plot.parentElement.clientWidth) plot.parentElement.tabIndex = 0; // so that keys can scroll it
  sketch(box, box.frame, box.trail);
};

const caption = (box, { title, note }) => {
  for (const [selector, text] of [[".chart-title", title], [".chart-note", note]]) {
    const place = box.querySelector(selector);
    if (!place.firstChild) place.append(text);
    else if (place.firstChild.nodeValue !== text) place.firstChild.nodeValue = text;
  }
};

// Shows a live frame, or without one the page's own chart. The axes and the legend catch up when the finger rests.
const follow = (box, frame, resting) => {
  const plot = box.querySelector(".plot");
  if (!plot._fullLayout || frame === box.frame) return;
  if (!box.frame) box.trail = plot.data.filter((trace) => trace.meta === "trail");
  box.frame = frame;
  caption(box, frame ?? box.page);
  if (!frame && box.behind) {
    box.behind = false;
    return draw(box);
  }
  const names = (traces) => traces.map((trace) => trace.name).join();
  const range = frame && resting && widened(plot, frame);
  if (!(range || (frame && resting && names(frame.data) !== names(plot.data)))) return sketch(box, frame, box.trail);
  box.behind = true;
  const yaxis = { ...frame.layout.yaxis, range: range ?? plot._fullLayout.yaxis.range };
  draw(box, { data: frame.data, layout: { ...frame.layout, yaxis } });
};

const watch = (box) => {
  const size = () => `${box.clientWidth} ${box.querySelector(".plot").clientHeight}`;
  let drawnAt = size();
  const observers = [
    new ResizeObserver(() => {
      if (drawnAt !== size()) redraw();
      drawnAt = size();
    }),
    onThemeChange(() => redraw()),
  ];
  const redraw = () => {
    if (box.isConnected) draw(box);
    else for (const observer of observers) observer.disconnect();
  };
  observers[0].observe(box);
  for (const button of box.querySelectorAll("button")) {
    const actions = { title: () => editTitle(box, button), reveal: () => (button.ariaExpanded = button.ariaExpanded !== "true") };
    button.onclick = actions[button.value] ?? (() => askToSave(box, button.value));
  }
};

// A slide's title that has not been edited follows the chart's.
const offerTitle = (box, { title, words }) => {
  const field = box.querySelector(".slide-title");
  if (field.control.value === box.page?.title) field.control.value = title;
  field.querySelector("span").textContent = words.field;
  box.querySelector('[value="title"]').textContent = words.button;
  box.querySelector(".reveal").textContent = words.reveal;
};

export const mountChart = ({ data, parentElement }) => {
  const box = parentElement.querySelector(".chart");
  const plot = box.querySelector(".plot");
  plot.ariaLabel = data.title;
  offerTitle(box, data);
  const [isNew, changed] = [!box.figure, box.figure !== data.figure];
  Object.assign(box, { page: data, figure: data.figure, follow: follow.bind(null, box) });
  fit(box);
  if (box.frame) { // the page's own chart waits until the sliders have stopped
    box.behind ||= changed;
    return saveAsked(box);
  }
  caption(box, data);
  if (changed) box.trail = null; // something other than a drag has changed the chart
  loaded(data.plotly).then(() => {
    if (!box.isConnected) return;
    if (isNew) watch(box);
    if (changed) draw(box);
    saveAsked(box);
  });
};
