// What the page knows, and how it asks the server for changes.

export const state = {
  study: null, // the form of the file as it stands
  outcome: { mistakes: [] }, // its mistakes, or its answer
  answer: null, // the last good answer
  tried: null, // the answer at a slider's position, which is not saved yet
  position: "", // where the slider is now, in words
  drafts: new Map(), // by a field's name: what is typed and not saved, and what it replaces
  refusals: new Map(), // by a control's name: why its change was not saved
  opened: new Map(), // the groups that the user has opened or folded
  columns: new Map(), // the columns that the user has added to each table
  working: "",
  written: null,
  hasReport: false,
  isConnected: true,
};
let draw = () => {};
export const onChange = listener => { draw = listener; };
export const redraw = () => draw();

async function post(path, asked) {
  try {
    const reply = await fetch(path, { method: "POST", body: JSON.stringify(asked) });
    return await reply.json();
  } catch {
    return { refusal: "The editor has stopped, so this was not saved." };
  }
}

// Every control of the form by its name, with the title of the analysis that it is in.
export function controlsByName(items = state.study?.form ?? [], owner = "", found = new Map()) {
  for (const item of items.filter(Boolean)) {
    found.set(item.name, { ...item, owner });
    const inner = [...(item.items ?? []), item.reason, ...(item.rows ?? []), ...(item.cells ?? [])];
    controlsByName(inner, "analysis" in item ? item.title : owner, found);
  }
  return found;
}

function takeStudy(study, isOwnChange) {
  if (state.study && study.order <= state.study.order) return;
  const before = controlsByName();
  const isOther = study.version !== state.study?.version;
  state.study = study;
  if (!isOther) return;
  for (const name of state.refusals.keys()) if (!state.drafts.has(name)) state.refusals.delete(name);
  if (isOwnChange || changesUnderWay) return;
  dropOvertakenDrafts(before);
}

// What is being typed must not replace a value that was changed elsewhere in the meantime.
function dropOvertakenDrafts(before) {
  const now = controlsByName();
  for (const [name, typed] of state.drafts) {
    if (isAsBefore(before.get(name), now.get(name))) continue;
    state.drafts.delete(name);
    state.refusals.set(name, `This was changed elsewhere, so “${typed}” was not saved.`);
  }
}

const isAsBefore = (was, now) => was?.value === now?.value && was?.owner === now?.owner;

// Changes are sent one at a time, each for the version of the file that the one before left.
let queue = Promise.resolve();
let changesUnderWay = 0;

function send(name, makeRequest) {
  queue = queue.then(async () => {
    changesUnderWay += 1;
    const before = controlsByName();
    const attempt = async () => {
      const reply = await post("change", { ...makeRequest(), version: state.study.version });
      if (reply.study) takeStudy(reply.study, true);
      return reply;
    };
    let reply = await attempt();
    const isField = before.get(name)?.kind === "field";
    if (reply.is_stale && isField && isAsBefore(before.get(name), controlsByName().get(name))) {
      reply = await attempt();
    } else if (reply.is_stale) {
      dropOvertakenDrafts(before);
    }
    changesUnderWay -= 1;
    state.refusals.delete("");
    if (reply.refusal) state.refusals.set(name, reply.refusal);
    else state.refusals.delete(name);
    return reply;
  });
  return queue;
}

export async function change(name, asked) {
  await send(name, () => asked);
  draw();
}

export async function save(field, typed, edits = null) {
  state.drafts.set(field.name, typed);
  // A field's own edits are looked up late, as an earlier change may have altered them.
  const own = () => {
    const now = (controlsByName().get(field.name) ?? field).edits;
    return [...now.slice(0, -1), { ...now.at(-1), typed }];
  };
  const reply = await send(field.name, () => ({ edits: edits ?? own() }));
  if (!reply.refusal && state.drafts.get(field.name) === typed) state.drafts.delete(field.name);
  draw();
}

// Asks for the answer at a slider's position. Only the latest position waits for its turn.
let trying = null;
let waiting = null;

export async function tryValues(asked) {
  const isBusy = trying && performance.now() - trying.since < 400;
  waiting = asked;
  if (isBusy) {
    setTimeout(() => waiting && tryValues(waiting), 50);
    return;
  }
  const own = (trying = { since: performance.now() });
  waiting = null;
  const reply = await post("try", asked);
  if (trying !== own) return;
  trying = null;
  if (waiting) tryValues(waiting);
  state.tried = { ...reply, label: asked.label };
  draw();
}

export function stopTrying() {
  trying = waiting = null;
}

export const writeFolder = () => queue.then(() => post("write", {}));

function hear(news) {
  if (news.study) takeStudy(news.study, false);
  if (news.outcome && JSON.stringify(news.outcome) !== JSON.stringify(state.outcome)) {
    state.outcome = news.outcome;
    state.answer = news.outcome.answer ?? state.answer;
    if (!trying) state.tried = null;
  }
  Object.assign(state, { working: news.working, written: news.written, isConnected: true });
  state.hasReport = Boolean(news.version);
  draw();
}

export function connect() {
  const socket = new WebSocket(new URL("changes", location).href.replace("http", "ws"));
  socket.onmessage = event => hear(JSON.parse(event.data));
  socket.onclose = () => {
    state.isConnected = false;
    draw();
    setTimeout(connect, 1000);
  };
}
