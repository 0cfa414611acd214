// The editor's page: a toolbar, the form, and beside it the answer and the report.

import { answer } from "./answer.js";
import { h, patch } from "./dom.js";
import { form, idOf } from "./form.js";
import { placeNotes, showNotes } from "./notes.js";
import { change, connect, onChange, state, writeFolder } from "./store.js";

function toolbar(isValid) {
  const { study, written } = state;
  const isWritten = written?.version === study.version;
  const button = (label, onclick, isOn, style) =>
    h("button", { key: label, type: "button", onclick, disabled: !isOn, class: style }, label);
  const link = (label, suffix) => isWritten && h("a", { key: label, href: `report.${suffix}`, target: "_blank" }, label);
  let status = isWritten ? `Written to ${written.folder}` : "";
  if (state.working) status = state.working;
  if (!state.isConnected) status = "The editor has stopped. Start it again to go on.";
  return h("header", {},
    h("h1", {}, "vereport ", h("span", {}, study.path)),
    h("p", { id: "status", role: "status", class: state.working && "working" }, status),
    button("Undo", () => change("", { step: "undo" }), study.undo),
    button("Redo", () => change("", { step: "redo" }), study.redo),
    link("Open PDF", "pdf"), link("Open Word file", "docx"),
    button("Write report", writeFolder, isValid, "chief"));
}

// Opens the groups around the first mistake, and goes to it.
function goTo(name) {
  const target = () => document.getElementById(idOf(name)) ?? document.getElementById(idOf(name, "notes"));
  for (let group = target(); (group = group?.parentElement.closest(".group"));) {
    group.querySelector(".title[aria-expanded=false]:is(:scope > .head > *)")?.click();
  }
  target()?.scrollIntoView({ block: "center" });
  target()?.focus();
}

function page() {
  const { study, outcome, written } = state;
  const notes = placeNotes();
  const mistakes = [...notes.values()].flat().filter(note => note.kind !== "warning" && note.name);
  const isValid = Boolean(outcome.answer) && !study.unreadable && !study.is_new;
  const general = [...(notes.get("") ?? [])];
  if (written?.refusal && written.refused === study.version) general.push({ kind: "mistake", message: written.refusal });
  if (study.is_new) {
    return [toolbar(false), h("main", { key: "start", class: "start" },
      h("p", { class: "lead" }, "Which question must the trial answer first?"),
      showNotes(general, "general"), form(notes))];
  }
  const toMend = `${mistakes.length} ${mistakes.length > 1 ? "things" : "thing"} to fill in or mend`;
  return [toolbar(isValid), h("main", { key: "editor" },
    h("section", { id: "form", "aria-label": "Study", tabindex: !study.form.length && 0 }, form(notes)),
    h("div", { id: "result" },
      showNotes(general, "general"),
      !isValid && mistakes.length > 0 && h("p", { key: "mend", class: "mend" },
        h("button", { type: "button", onclick: () => goTo(mistakes[0].name) }, toMend),
        state.answer && " What follows is from before."),
      answer(!isValid),
      state.hasReport && h("iframe", { key: "report", src: "report", title: "Report" })))];
}

// If what had the focus is gone, it goes to the same control in its new place, or else to a neighbour.
function restoreFocus(lost, order) {
  const takesIt = each => each?.isConnected && !each.disabled && each.checkVisibility();
  const label = lost.getAttribute("aria-label");
  const same = lost.id ? document.getElementById(lost.id) : focusable().find(each => label && each.getAttribute("aria-label") === label);
  const at = order.indexOf(lost);
  [same, ...order.slice(at + 1), ...order.slice(0, at).reverse()].find(takesIt)?.focus();
}

const focusable = () => [...document.querySelectorAll("button, input, select, a")];

// Drawing can move the focus, which can save a field, which asks for another drawing.
let isDrawing = false;
onChange(() => {
  if (!state.study || isDrawing) return;
  isDrawing = true;
  const [focused, order] = [document.activeElement, focusable()];
  patch(document.body, page());
  document.title = `${state.study.path} – vereport`;
  if (order.includes(focused) && (focused !== document.activeElement || focused.disabled)) restoreFocus(focused, order);
  isDrawing = false;
});
connect();
