// The page around the app: its address and history, the warning before it closes, and downloads.

// Panel 1.9.4 calls this on every component, but BokehJS has it only from 3.9 on. Google Colab has the two together.
Bokeh.require("core/view").View.prototype.children_views ??= function () {
  return [...this.children()];
};

// Boxes that were typed in, and whose text is about to be sent. fragment.js fills this.
const unreported = (window.reliascopeUnreported ??= new Set());

async function isPainting() {
  await new Promise(requestAnimationFrame);
  const views = Object.values(Bokeh.index);
  await Promise.all(views.map((view) => view.ready));
  return !views.every((view) => view.has_finished());
}

export function render({ model }) {
  const { ask, pull } = connect(model);
  const removed = new AbortController();
  const listen = (name, listener) => addEventListener(name, listener, { signal: removed.signal });
  model.on("remove", () => removed.abort());

  listen("beforeunload", (event) => model.unsaved && event.preventDefault());

  if (model.query === null) ask({ drawn: true });

  // For tests and scripts: resolves once all that the user has done so far is answered, computed and painted.
  // The question queues behind the user's actions, so an answer of "not busy" is about them too.
  window.reliascopeSettled = async () => {
    do {
      await new Promise(requestAnimationFrame);
    } while (unreported.size || (await ask({ busy: true })) || (await isPainting()));
  };

  let moves = model.moves;
  function showAddress() {
    if (model.query === null) return;
    const address = location.pathname + (model.query && `?${model.query}`);
    history[moves === model.moves ? "replaceState" : "pushState"](history.state, "", address);
    moves = model.moves;
    dispatchEvent(new Event("reliascope:address"));
  }
  // The two change together, and are reported one after the other.
  let drawing = null;
  model.on(["query", "moves"], () => {
    clearTimeout(drawing);
    drawing = setTimeout(showAddress);
  });
  showAddress();

  // Only the tab is taken from an earlier address. The rest of it is brought up to date.
  let steps = 0;
  listen("popstate", async () => {
    if (model.query === null) return;
    const step = ++steps;
    dispatchEvent(new Event("reliascope:address"));
    await ask({ query: location.search.slice(1) });
    if (step === steps) setTimeout(showAddress);
  });

  model.on("file", async () => {
    const { name, number } = model.file;
    const bytes = await pull({ number });
    if (!bytes) return;
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(new Blob([bytes])), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  });
}
