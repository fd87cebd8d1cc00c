// Light and dark: tells the style sheets which is on, and gives charts their colours, on the page and on a slide.

import { app, onThemeChange } from "../workarounds/streamlit.js";

const listeners = new Set();
export const theme = {}; // the colours of theme.css that charts need, and the page's font

const readTheme = () => {
  const { colorScheme, fontFamily } = getComputedStyle(app);
  if (colorScheme === theme.name) return;
  document.documentElement.dataset.theme = colorScheme;
  const style = getComputedStyle(document.documentElement);
  const [ink, muted, card, grid] = ["ink", "muted", "card", "line"].map((name) => style.getPropertyValue(`--${name}`));
  Object.assign(theme, { name: ink && colorScheme, family: fontFamily, ink, muted, card, grid });
  for (const listener of listeners) listener();
};
onThemeChange(readTheme);
readTheme();

// Returns the function that stops the listening.
export const onTheme = (listener) => {
  listeners.add(listener);
  return () => listeners.delete(listener);
};

// A colour of charts/base.py, as it looks in the present theme.
export const shade = (box, colour) => (theme.name === "dark" && box.page.in_the_dark[colour]) || colour;

// The page's own figure, in the present theme.
export const themedFigure = (box, family = theme.family) => {
  readTheme(); // the style sheets may have come after this script
  const shaded = (colour) => (Array.isArray(colour) ? colour.map(shaded) : shade(box, colour));
  const figure = JSON.parse(box.page.figure, (key, value) => (key.endsWith("color") ? shaded(value) : value));
  const { ink, muted, card, grid } = theme;
  const text = { tickfont: { color: muted }, title: { font: { size: 13, color: muted } } };
  const axis = { gridcolor: grid, zerolinecolor: grid, showline: false, ...text };
  const layout = {
    font: { color: ink, family, size: 13 },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    hoverlabel: { bgcolor: card, bordercolor: grid, font: { color: ink, family } },
    xaxis: { ...axis, showgrid: false, zeroline: false, showspikes: false },
    yaxis: axis,
  };
  figure.layout.template = { layout };
  return figure;
};
