// Follows the preview: swaps in each new page where the reader is, and shows mistakes and progress.
(() => {
  const script = document.currentScript;
  let shown = script.dataset.version, wanted = shown, fetching = false, timer = null;

  // In a shadow root, so that its styles and the report's cannot meet.
  const host = document.documentElement.appendChild(document.createElement("div"));
  const panel = host.attachShadow({ mode: "open" });
  panel.innerHTML = `<style>
    div { position: fixed; z-index: 9; box-sizing: border-box; color: #1a1a1a; overflow: auto;
      font: 15px/1.45 system-ui, sans-serif; padding: 0.5em 1em; box-shadow: 0 2px 12px #0005; }
    p { margin: 0.5em 0; white-space: pre-wrap; overflow-wrap: anywhere; }
    #errors { inset: 0 0 auto; max-height: 60vh; background: #fdecea; border-bottom: 3px solid #b3261e; }
    #errors p:first-child { font-weight: bold; color: #8c1d18; }
    #remarks { inset: auto 0 0; max-height: 25vh; background: #fdf4e8; }
    #working { inset: auto 1em 1em auto; max-width: 80vw; background: #1f4e79; color: #fff; }
    @media print { div { display: none; } }
  </style><div id="errors" role="alert" hidden></div><div id="remarks" role="status" hidden></div>
  <div id="working" role="status" hidden></div>`;
  host.hidden = parent !== window; // the editor, which frames this page, says all that itself
  const working = panel.getElementById("working");

  function say(id, lines) {
    const box = panel.getElementById(id);
    box.replaceChildren(...lines.map(line =>
      Object.assign(document.createElement("p"), { textContent: line })));
    box.hidden = !lines.length;
  }

  // The last anchor above the top of the window holds the place, however much changes before it.
  function place() {
    const anchors = [...document.body.querySelectorAll("h2[id], figure[id]")];
    return anchors.map(each => [each.id, each.getBoundingClientRect().top])
      .filter(([, top]) => scrollY > 0 && top < innerHeight / 4).reverse();
  }

  async function catchUp() {
    if (fetching) return;
    fetching = true;
    try {
      while (shown !== wanted) {
        const asked = wanted;
        const page = new DOMParser().parseFromString(await (await fetch(location.pathname)).text(), "text/html");
        page.getElementById(script.id).remove();
        await swap(page);
        shown = asked;
      }
    } finally {
      fetching = false;
    }
  }

  async function swap(page) {
    const { head, body } = page;
    document.adoptNode(body);
    // A picture that is not yet decoded has no height, and the text would jump.
    const pictures = [...body.querySelectorAll("img")];
    await Promise.allSettled(pictures.map(each => each.complete || new Promise(done => {
      each.addEventListener("load", done);
      each.addEventListener("error", done);
    })));
    const [before, y] = [place(), scrollY];
    document.documentElement.lang = page.documentElement.lang;
    if (head.innerHTML !== document.head.innerHTML) document.head.replaceWith(head);
    document.body.replaceWith(body);
    const [id, top] = before.find(([id]) => document.getElementById(id)) ?? [];
    if (id) scrollBy(0, document.getElementById(id).getBoundingClientRect().top - top);
    else scrollTo(scrollX, y);
  }

  function hear(state) {
    const lead = state.version ? "This is the last good page. To go on, mend:" : "To see the report, mend:";
    say("errors", state.errors.length ? [lead, ...state.errors] : []);
    say("remarks", state.remarks);
    working.textContent = state.working;
    // Quick work passes unannounced.
    if (state.working) timer ??= setTimeout(() => { working.hidden = false; }, 400);
    else [timer, working.hidden] = [clearTimeout(timer), true];
    wanted = state.version || shown;
    catchUp();
  }

  function connect() {
    const socket = new WebSocket(new URL("changes", location).href.replace("http", "ws"));
    socket.onmessage = event => hear(JSON.parse(event.data));
    socket.onclose = () => {
      hear({ errors: [], working: "", remarks: ["The preview has stopped, so this page may be out of date."] });
      setTimeout(connect, 1000);
    };
  }
  connect();
})();
