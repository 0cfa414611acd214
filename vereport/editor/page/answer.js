// The answer above the report: the enrolment, each analysis's power, and one power curve.

import { h } from "./dom.js";
import { state } from "./store.js";

const [LEFT, TOP, WIDTH, HEIGHT] = [38, 20, 212, 84];
const across = share => LEFT + share * WIDTH;
const up = share => TOP + (1 - share) * HEIGHT;

export function answer(isStale) {
  const shown = state.tried?.answer ?? state.answer;
  const isCurrent = state.tried ? state.tried.label === state.position : state.outcome.version === state.study.version;
  const isBehind = !isCurrent || (isStale && !state.tried);
  let note = isCurrent ? "" : "These figures are from before your last change.";
  if (state.tried) {
    note = state.tried.refusal ?? `With ${state.tried.label}, by formula and not yet checked.`;
    if (!isCurrent) note += " Working on your last change…";
  }
  const attributes = { key: "answer", id: "answer", "aria-label": "Answer", class: isBehind && "stale" };
  if (!shown) return h("section", attributes, h("p", { class: "quiet" }, "The answer will appear here."));
  return h("section", attributes,
    h("div", { class: "figures", tabindex: 0, role: "status" },
      shown.enrolment && h("p", { key: "total", class: "total" },
        h("strong", {}, shown.enrolment), " to enrol ", h("small", {}, shown.arms)),
      h("table", { key: "powers" }, h("tbody", {}, shown.analyses.map(({ name, size, result }) =>
        h("tr", {}, h("th", { scope: "row" }, name), h("td", {}, h("b", {}, result), " ", h("small", {}, size)))))),
      h("p", { key: "note", class: "quiet note" }, note)),
    shown.curve && curve(shown.curve));
}

function curve({ title, alt, line, point, levels, x, y }) {
  const label = (left, top, anchor, words) => h("text", { x: left, y: top, "text-anchor": anchor }, words);
  const rule = (share, style) => h("line", { x1: LEFT, x2: across(1), y1: up(share), y2: up(share), class: style });
  return h("svg", { viewBox: "0 0 260 136", role: "img", "aria-label": `${title}. ${alt}` },
    label(LEFT, 11, "start", title),
    rule(0, "axis"),
    h("polyline", { points: line.map(([a, b]) => `${across(a)},${up(b)}`).join(" ") }),
    h("circle", { cx: across(point[0]), cy: up(point[1]), r: 4 }),
    label(LEFT - 4, up(0), "end", y[0]), label(LEFT - 4, up(1) + 6, "end", y[1]),
    label(LEFT, up(0) + 13, "start", x[0]), label(across(1), up(0) + 13, "end", x[2]),
    label(across(0.5), up(0) + 26, "middle", x[1]),
    levels.map(share => rule(share, "target")));
}
