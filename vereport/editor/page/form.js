// Draws the form's controls. The server says what they are, and which edits each makes.

import { h } from "./dom.js";
import { showNotes } from "./notes.js";
import { change, redraw, save, state, stopTrying, tryValues } from "./store.js";

let notes = new Map();
let justified = new Set();
export const idOf = (name, part = "") => `${part}:${encodeURIComponent(name)}`;

export function form(placed) {
  notes = placed;
  justified = new Set([...placed.values()].flat().map(note => note.reason?.name));
  return state.study.form.map(item => control(item, null));
}

function control(item, focus) {
  return { field, group, table, questions, buttons: each => buttons(each, "line") }[item.kind](item, focus);
}

const notesOf = ({ name }) => showNotes(notes.get(name), idOf(name, "notes"), input);

function input(item, attributes = {}) {
  const { name, value, choices } = item;
  const shown = state.drafts.get(name) ?? value;
  const isWrong = (notes.get(name) ?? []).some(note => note.kind === "mistake");
  const common = { key: name, id: idOf(name), name, "aria-invalid": isWrong && "true", ...attributes };
  if (choices.length) {
    const own = choices.some(([each]) => each === shown) || !shown ? [] : [[shown, shown]];
    const options = [["", item.hint || "–"], ...own, ...choices];
    return h("select", { ...common, onchange: event => save(item, event.target.value), value: shown },
      options.map(([each, words]) => h("option", { key: each, value: each }, words)));
  }
  const commit = event => {
    if (!state.drafts.has(name) || !event.target.isConnected) return;
    if (state.drafts.get(name) !== value) save(item, state.drafts.get(name));
    else state.drafts.delete(name);
  };
  return h("input", {
    type: "text", autocomplete: "off", spellcheck: String(Boolean(item.is_words)),
    placeholder: item.hint, ...common, value: shown,
    oninput: event => state.drafts.set(name, event.target.value),
    onblur: commit,
    onkeydown: event => {
      if (event.key === "Enter") commit(event);
      if (event.key !== "Escape") return;
      state.drafts.delete(name);
      state.refusals.delete(name);
      redraw();
    },
  });
}

function field(item, focus) {
  const { name, reason, suggestions } = item;
  if (justified.has(name)) return null; // it stands under its warning
  const range = item.slider ?? (name === "trial.enrol" && !item.value && state.answer?.enrol_slider);
  const described = `${idOf(name, "help")} ${idOf(name, "notes")}`;
  return h("div", { key: name, class: `field ${item.is_words ? "words" : ""}` },
    h("label", { for: idOf(name) }, item.label, " ", /[_\d]/.test(item.key ?? "") && h("code", {}, item.key)),
    input(item, { "aria-describedby": described, list: suggestions && idOf(name, "list") }),
    reason && input(reason, { class: "reason", "aria-label": reason.label, placeholder: "Reason" }),
    suggestions && h("datalist", { key: "list", id: idOf(name, "list") },
      suggestions.map(value => h("option", { value }))),
    range && slider(item, range, focus),
    h("p", { key: "help", id: idOf(name, "help"), class: "help" }, item.help),
    item.buttons && buttons(item, "line small"),
    notesOf(item),
    reason && h("div", { key: "of reason", class: "wide" }, notesOf(reason)));
}

// While a slider has the focus its range stays, so that it does not move from under the pointer.
let held = null;

function slider(item, range, focus) {
  const own = held?.name === item.name ? held : { ...range, name: item.name };
  const editsAt = event => own.edits.map(edit => ({ ...edit, typed: event.target.value + own.unit }));
  const isWhole = own.edits[0].path.length === item.edits.at(-1).path.length;
  return h("input", {
    key: "slider", type: "range", "aria-label": `Try another: ${item.label}`, "data-for": item.name,
    min: own.min, max: own.max, step: own.step, "aria-valuetext": own.value + own.unit,
    value: String(own.value),
    oninput: event => {
      held = { ...own, value: event.target.value };
      if (isWhole) state.drafts.set(item.name, held.value + own.unit);
      state.position = `${item.label}: ${held.value}${own.unit}`;
      tryValues({ edits: editsAt(event), focus, label: state.position });
      redraw();
    },
    onchange: event => {
      stopTrying();
      save(item, state.drafts.get(item.name) ?? item.value, editsAt(event));
    },
    onblur: () => { held = null; },
  });
}

function buttons({ name, buttons: listed = [] }, style) {
  const button = each => h("button", {
    key: each.label, type: "button", class: each.sign && "sign", title: each.sign && each.label,
    "aria-label": each.sign && each.label, disabled: each.is_off,
    onclick: () => change(name, { edits: each.edits }),
  }, each.sign || each.label);
  return h("div", { key: `buttons ${name}`, class: `buttons ${style}` },
    listed.map(button), style === "line" && notesOf({ name }));
}

function hasMistake(item) {
  const inner = [...(item.items ?? []), ...(item.rows ?? []), ...(item.cells ?? []), item.reason];
  const own = (notes.get(item.name) ?? []).some(note => note.kind !== "warning");
  return own || inner.some(each => each && hasMistake(each));
}

function group(item, focus) {
  const { name, title } = item;
  if (hasMistake(item) && !state.opened.has(name) && !item.closes) state.opened.set(name, true);
  const isOpen = state.opened.get(name) ?? Boolean(item.is_open);
  const count = [...notes].filter(([at]) => at === name || at.startsWith(`${name}.`)).length;
  const toggle = () => { state.opened.set(name, !isOpen); redraw(); };
  return h("div", { key: name, class: "group", role: "group", "aria-labelledby": idOf(name) },
    h("div", { class: "head" },
      h("button", { type: "button", id: idOf(name), class: "title", "aria-expanded": String(isOpen), onclick: toggle },
        h("span", {}, title), item.note && h("small", {}, item.note),
        !isOpen && count > 0 && h("small", { class: "count" }, `${count} to look at`)),
      buttons(item, "")),
    h("div", { class: "body", hidden: !isOpen },
      notesOf(item), item.items.map(each => control(each, item.analysis ?? focus))));
}

function table(item) {
  const added = state.columns.get(item.name) ?? [];
  const isShown = column => column.shown || added.includes(column.name);
  const shown = item.columns.filter(isShown);
  const hidden = item.columns.filter(column => !isShown(column));
  const paste = (row, column) => event => {
    const pasted = event.clipboardData.getData("text/plain");
    if (!item.path || !/[\t\n]/.test(pasted.trim())) return;
    event.preventDefault();
    const columns = shown.slice(Math.max(shown.indexOf(column), 0)).map(each => each.name);
    change(item.name, { pasted, path: item.path, row, columns });
  };
  const cell = (row, at, column) => {
    const own = row.cells[item.columns.indexOf(column)];
    const label = `${column.label}, row ${at + 1} of ${item.title}`;
    return h("td", { key: column.name }, input(own, { key: "cell", "aria-label": label, onpaste: paste(at, column) }));
  };
  const addColumn = event => { state.columns.set(item.name, [...added, event.target.value]); redraw(); };
  const noted = item.rows.flatMap(row => [row, ...row.cells]).filter(each => notes.has(each.name));
  return h("div", { key: item.name, class: "table" },
    h("p", { class: "help" }, item.help),
    shown.length > 0 && item.rows.length > 0 && h("div", { key: "rows", class: "scrolls" },
      h("table", { "aria-label": item.title },
        h("thead", {}, h("tr", {}, shown.map(column => h("th", { key: column.name }, column.label)),
          h("th", { key: "order" }, h("span", { class: "unseen" }, "Order")))),
        h("tbody", {}, item.rows.map((row, at) =>
          h("tr", {}, shown.map(column => cell(row, at, column)), h("td", { key: "order" }, buttons(row, ""))))))),
    !shown.length && h("input", {
      key: "paste", type: "text", name: item.name, value: "", onpaste: paste(0, null),
      "aria-label": `Paste ${item.title}`, placeholder: "Paste here, with headings",
    }),
    hidden.length > 0 && h("select", { key: "add", "aria-label": `Add a column to ${item.title}`, onchange: addColumn, value: "" },
      h("option", { value: "" }, "Add a column…"),
      hidden.map(column => h("option", { key: column.name, value: column.name }, column.label))),
    buttons(item, "line"),
    noted.map(each => h("div", { key: each.name }, notesOf(each))));
}

function questions(item) {
  const choose = async each => {
    state.opened.delete("analyses");
    await change("", { edits: each.edits, design: each.design });
    const added = state.study.form.findLast(group => "analysis" in group);
    if (!added) return;
    state.opened.set(added.name, true);
    redraw();
    document.getElementById(idOf(`${added.name}.name`))?.focus();
  };
  return h("div", { key: item.name, class: "questions" }, item.topics.map(([topic, listed]) =>
    h("div", {}, h("h2", {}, topic), listed.map(each =>
      h("button", { type: "button", "data-design": each.design, onclick: () => choose(each) },
        h("span", {}, each.label), h("small", {}, each.note))))));
}
