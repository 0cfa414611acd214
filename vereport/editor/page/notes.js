// Puts each mistake and warning at the control that it is about.

import { h } from "./dom.js";
import { controlsByName, state } from "./store.js";

// The notes by their control's name. Those that are about no control are under "".
export function placeNotes() {
  const controls = controlsByName();
  const placed = new Map();
  const add = (path, note) => {
    let name = path;
    while (name && !controls.has(name)) name = name.replace(/(^|\.|\[)[^.[]*$/, "");
    const rest = path.slice(name.length).replace(/^\./, "");
    const message = rest ? `${rest}: ${note.message}` : note.message;
    placed.set(name, [...(placed.get(name) ?? []), { ...note, message, name }]);
  };
  const { outcome, study } = state;
  for (const { path, line, message } of study.unreadable ?? outcome.mistakes) {
    const isNeeded = message.startsWith("is missing");
    const lead = path ? (isNeeded ? "This " : "") : line ? `Line ${line}: ` : "";
    add(path, { kind: isNeeded ? "needed" : "mistake", message: lead + message });
  }
  for (const [name, message] of state.refusals) add(name, { kind: "mistake", message });
  for (const { path, message } of outcome.remarks ?? []) add(path, { kind: "warning", message });
  for (const group of study.form.filter(each => "analysis" in each)) {
    for (const warning of outcome.answer?.analyses[group.analysis]?.warnings ?? []) {
      const path = warning.path ? `${group.name}.${warning.path}` : group.name;
      add(path, { kind: "warning", message: warning.message, reason: reasonFor(group, warning, controls) });
    }
  }
  return placed;
}

function reasonFor(group, { code }, controls) {
  if (code === "unused_key") return null;
  const name = `${group.name}.rationale.${code}`;
  const edits = [{ do: "set", path: [...group.path, "rationale", code], is_words: true }];
  const value = controls.get(name)?.value ?? "";
  return { name, value, edits, choices: [], label: "Justification, if this is intended" };
}

export function showNotes(notes = [], id, input) {
  return h("div", { id, key: "notes", class: "notes" }, notes.map((note, at) =>
    h("div", { key: note.reason?.name ?? at, class: note.kind, role: note.kind === "mistake" && "alert" },
      h("p", {}, note.message),
      note.reason && input(note.reason, { "aria-label": note.reason.label, placeholder: note.reason.label }))));
}
