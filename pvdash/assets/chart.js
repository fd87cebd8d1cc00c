// A chart that stays on the page and is redrawn in place. views/plot.py is the other half.

import { fill, setText } from "../workarounds/widgets.js";
import { element } from "./element.js";
import { askToSave, saveAsked } from "./export.js";
import { sketch } from "./sketch.js";
import { onTheme, shade, theme, themedFigure } from "./theme.js";

const NARROW = 440; // pixels, below which a chart takes its layout for a phone

let loading = null; // of plotly.js
const loaded = (src) => {
  loading ??= new Promise((onload, onerror) => document.head.append(element("script", { src, onload, onerror })));
  return loading;
};

// Sets the chart's height for its width.
const fit = (box) => {
  box.isNarrow = box.clientWidth > 0 && box.clientWidth < NARROW;
  box.querySelector(".plot").style.setProperty("--height", `${(box.isNarrow && box.page.phone.height) || box.page.height}px`);
};

const legendEntry = (box, [name, colour, mark]) => {
  const key = element("i", { className: mark });
  key.style.color = shade(box, colour);
  return element("li", {}, key, name);
};

// The texts around the plot, of a drag's frame or of the page's own chart.
const caption = (box) => {
  const { title, note, basis, [box.isNarrow ? "phone_legend" : "legend"]: legend } = box.frame ?? box.page;
  const [heading, foot, panel, list] = [".chart-title", ".chart-note", ".basis", ".chart-legend"].map((part) => box.querySelector(part));
  setText(heading, title);
  setText(foot, note);
  if (!(box.frame && panel.hidden)) setText(panel, basis);
  foot.toggleAttribute("hidden", !note);
  list.toggleAttribute("hidden", !legend.length);
  fill(list, legend.map((entry) => [...entry, theme.name]), (entry) => legendEntry(box, entry));
};

// Draws a frame's picture, unless it is the one that was drawn last and has not been shown yet.
const prepare = (box, { figure, phone, signature }) => {
  if (box.prepared?.signature === signature) return;
  box.prepared?.picture.close();
  const picture = sketch(box, { data: figure.data, layout: { ...figure.layout, ...(box.isNarrow && phone) } });
  box.prepared = { signature, picture };
};

// Covers Plotly's drawing with the drag's frame, or uncovers it if there is none.
const drawFrame = (box) => {
  caption(box);
  box.querySelector(".plot").classList.toggle("sketched", Boolean(box.frame));
  if (box.frame) prepare(box, box.frame);
  const [canvas, picture] = [box.querySelector(".sketch"), box.frame ? box.prepared.picture : null];
  canvas.getContext("bitmaprenderer", { alpha: false }).transferFromImageBitmap(picture);
  box.prepared = null;
};

// Gets ready for the frame that will probably be wanted next.
const expect = (box, frame) => {
  if (frame && frame.signature !== box.frame?.signature && box.querySelector(".plot")._fullLayout) prepare(box, frame);
};

const draw = (box) => {
  const plot = box.querySelector(".plot");
  if (!plot.clientWidth) return;
  fit(box);
  const { data, layout } = themedFigure(box);
  const size = { width: plot.clientWidth, height: plot.clientHeight };
  window.Plotly.react(plot, data, { ...layout, ...(box.isNarrow && structuredClone(box.page.phone)), ...size }, { displayModeBar: false });
  box.prepared = null; // its size or its theme may be out of date
  if (plot.clientWidth > plot.parentElement.clientWidth) plot.parentElement.tabIndex = 0; // so that keys can scroll it
  drawFrame(box);
};

// Shows a drag's frame, or without one the page's own chart.
const follow = (box, frame) => {
  if (!box.querySelector(".plot")._fullLayout || frame === box.frame) return;
  const isSame = frame && frame.signature === box.frame?.signature; // as the hours are, when a rate moves
  box.frame = frame;
  if (isSame) return caption(box);
  if (frame || !box.behind) return drawFrame(box);
  box.behind = false;
  draw(box);
};

const watch = (box) => {
  const size = () => `${box.clientWidth} ${box.querySelector(".plot").clientHeight}`;
  let drawnAt = size();
  const resizing = new ResizeObserver(() => {
    if (drawnAt !== size()) redraw();
    drawnAt = size();
  });
  const scrolling = new IntersectionObserver((changes) => {
    box.inView = changes.at(-1).isIntersecting;
    document.dispatchEvent(new Event("pvcore-chart-in-view")); // a drag's frames hold only the charts in view
  });
  const stopListening = onTheme(() => redraw());
  const redraw = () => {
    if (box.isConnected) return draw(box);
    resizing.disconnect();
    scrolling.disconnect();
    stopListening();
  };
  resizing.observe(box);
  scrolling.observe(box.querySelector(".plot"));
};

// "Assumptions" and "Save" each open the panel that has their value as its class.
const offerTools = (box, { title, basis, words }) => {
  for (const button of box.querySelectorAll(".chart-tools button")) {
    const panel = box.querySelector(`.${button.value}`);
    setText(button, words[button.value]);
    button.onclick = () => {
      panel.hidden = !panel.hidden;
      button.ariaExpanded = !panel.hidden;
    };
  }
  box.querySelector('[value="basis"]').hidden = !basis;
  for (const button of box.querySelectorAll(".exports button")) button.onclick = () => askToSave(box, button.value);
  const field = box.querySelector(".exports input");
  if (field.value === (box.page?.title ?? "")) field.value = title; // a picture's title follows the chart's until it is edited
  setText(box.querySelector(".exports span"), words.field);
};

export const mountChart = ({ data, parentElement }) => {
  const box = parentElement.querySelector(".chart");
  box.querySelector(".plot").ariaLabel = data.title;
  offerTools(box, data);
  const [isNew, changed] = [!box.page, box.page?.figure !== data.figure];
  Object.assign(box, { page: data, follow: follow.bind(null, box), expect: expect.bind(null, box) });
  fit(box);
  if (box.frame) { // the page's own chart waits until the sliders have stopped
    box.behind ||= changed;
    return saveAsked(box);
  }
  caption(box);
  loaded(data.plotly).then(() => {
    if (!box.isConnected) return;
    if (isNew) watch(box);
    if (changed) draw(box);
    saveAsked(box);
  });
};
