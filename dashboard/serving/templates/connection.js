// Shows the session in the page, and shows it again after a dropped connection.
//
// BokehJS can reconnect by itself, but it gives up after five tries, reloads the document without its binary arrays,
// and cannot tell a lost network from a lost session. Here a reconnection is simply another first connection.

const { ClientConnection, parse_token } = Bokeh.require("client/connection");

const RETRY_MS = [250, 1000, 2000, 3000];
const HEARTBEAT_MS = 5000;
const PATIENCE_MS = 30000;

const loading = document.getElementById("loading");
const banner = document.getElementById("connection");
const { token, worker } = app.dataset;

const RECONNECTING = { text: "The connection to the server is lost. Reconnecting…" };
const WAITING = { text: "The connection to the server is lost, but this browser has kept your work. Reconnecting…" };
const REFUSED = {
  text:
    "The server answers, but the live connection fails. A proxy in between must pass websockets on, " +
    `and the server may need --allow-origin ${location.host}.`,
};
const LOGGED_OUT = {
  text: "Your login has ended. Log in again, then return to this tab to carry on.",
  link: { textContent: "Log in", href: "login", target: "_blank" },
};
const GONE = {
  text: "The server was restarted, or the connection was lost for too long, and this browser had not kept your work.",
  link: { textContent: "Start again", href: "" },
};
const LEFT = { text: "You are logged out.", link: { textContent: "Log in again", href: "./" } };

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const inTime = (promise) => Promise.race([promise, sleep(PATIENCE_MS).then(() => Promise.reject(new Error("timeout")))]);

let announced = null;

function announce(problem) {
  if (problem === RECONNECTING && keeping.status === "kept") problem = WAITING;
  if (problem === announced || announced === LEFT) return; // a screen reader would repeat it
  announced = problem;
  loading.remove();
  if (problem) document.body.classList.remove("restoring");
  app.inert = problem !== null; // a click that cannot reach the server would be lost
  banner.textContent = problem?.text ?? "";
  if (problem?.link) banner.append(Object.assign(document.createElement("a"), problem.link));
}

function askAboutSession(options) {
  const headers = { "Bokeh-Session-Id": parse_token(token).session_id };
  return fetch(`session?worker=${worker}`, { headers, ...options }).then((reply) => reply.status, () => null);
}

let shown = null;

function clear() {
  if (!shown) return;
  shown.clear({ sync: false });
  Bokeh.documents.splice(Bokeh.documents.indexOf(shown), 1);
  app.replaceChildren();
  shown = null;
}

async function show(doc) {
  const { scrollX, scrollY } = window;
  if (announced === LEFT) return;
  clear();
  shown = doc;
  await Bokeh.embed.add_document_standalone(doc, app);
  loading.remove();
  announce(null);
  if (scrollX || scrollY) doc.idle.connect(() => scrollTo(scrollX, scrollY));
}

// Resolves when the connection has ended, to whether it ever opened.
async function connect() {
  const url = new URL(`ws?worker=${worker}`, location.href).href.replace(/^http/, "ws");
  const connection = new ClientConnection(url, token);
  try {
    const opening = connection.connect();
    const closed = new Promise((resolve) => connection.socket.addEventListener("close", resolve));
    const session = await inTime(opening);
    await show(session.document).catch(console.error);
    // A network that has vanished closes nothing, so ask for a sign of life.
    while (!(await Promise.race([closed, sleep(HEARTBEAT_MS)]))) await inTime(session.force_roundtrip());
  } catch {
    // Every failure has the same cure: connect again.
  }
  if (connection.session) connection.close();
  else connection.socket?.close();
  return connection.session !== null;
}

// The app warns against leaving unsaved work, which is pointless once its session has ended.
// Listeners on the window run in the order of their arrival, so this one must be there before the app's.
let sessionHasEnded = false;
addEventListener("beforeunload", (event) => sessionHasEnded && event.stopImmediatePropagation());

// A new page gets a new session, and brings back what this browser has kept.
function startAgain() {
  sessionHasEnded = true;
  if (keeping.isSafe()) location.reload();
  else announce(GONE);
}

// The tab stays where it is: with OAuth, a reload would log the visitor straight in again.
function leave() {
  sessionHasEnded = true;
  clear();
  offer.hidden = true;
  keeping.leave();
  announce(LEFT);
}

async function stayConnected() {
  let refusals = 0;
  for (;;) {
    refusals = (await connect()) ? 0 : refusals + 1;
    announce(refusals > 2 ? REFUSED : RECONNECTING);
    for (let tries = refusals; ; tries++) {
      await sleep(RETRY_MS[tries] ?? RETRY_MS.at(-1));
      const status = await askAboutSession({ signal: AbortSignal.timeout(HEARTBEAT_MS) });
      if (hasLoggedOut()) return leave();
      if (status === 200) break;
      if (status === 410) return startAgain();
      announce(status === 403 ? LOGGED_OUT : RECONNECTING);
    }
  }
}

// A page that is closed or reloaded never returns to its session, so the server can free the data now.
addEventListener("pagehide", (event) => event.persisted || askAboutSession({ method: "DELETE", keepalive: true }));
for (const name of ["storage", "pageshow"]) addEventListener(name, () => hasLoggedOut() && leave());

stayConnected();
