// The page's script. Every component that workarounds/components.py mounts comes here.

import { takeReceipt } from "../workarounds/edits.js";
import "../workarounds/history.js";
import { mountLive } from "../workarounds/live.js";
import { mountPage } from "../workarounds/menus.js";
import { mountWidget } from "../workarounds/widgets.js";
import { mountChart } from "./chart.js";
import "./clients.js";
import { answerServer, mountStored } from "./stored.js";
import "./undo.js";

const MOUNTS = {
  page: mountPage,
  edits: takeReceipt,
  widget: mountWidget,
  live: mountLive,
  chart: mountChart,
  stored: mountStored,
};

const waiting = []; // for the page's own mount, which brings the language
let hasLanguage = false;

export const draw = (mount) => {
  if (mount.name === "page") {
    hasLanguage = true;
    waiting.unshift(mount);
  } else {
    waiting.push(mount);
  }
  if (!hasLanguage) return;
  while (waiting.length) {
    const next = waiting.shift();
    MOUNTS[next.name](next);
  }
  answerServer();
};
