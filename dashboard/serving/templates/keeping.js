// Keeps a copy of the work in this browser, and hands it to a new session. ui/keeper.py is the other end.

const DAY_MS = 86400000;
const KEPT_MS = 7 * DAY_MS;
const MOST_KEPT = 5; // of each kind, so that looking through examples or files never pushes out unsaved work
const PIECE_CHARACTERS = 2 ** 20; // what one message may hold
const ROLL_CALL_MS = 150;
const PATIENT_ROLL_CALL_MS = 1500; // for the one tab whose address was pasted here

const app = document.getElementById("app");
const { person } = app.dataset;
// A browser that blocks cookies keeps nothing, and its tabs cannot talk to each other.
const tabs = quietly(() => new BroadcastChannel(HOME)) ?? Object.assign(new EventTarget(), { postMessage() {} });
// The address of work on the user's own data names its record, and says nothing else of it.
const idInAddress = new URLSearchParams(location.search).get("kept");

// A reload, Back and Forward find the mark in the history. A login in between makes a new entry, with the same query.
function markOfThisTab() {
  const last = quietly(() => JSON.parse(sessionStorage.getItem(HOME)));
  return history.state?.kept ?? (location.search && last?.query === location.search ? last.kept : null);
}

// The ids of the work that other tabs have open. If one is `awaited`, its tab gets longer to answer.
async function openElsewhere(awaited) {
  const ids = [];
  const done = new AbortController();
  await new Promise((resolve) => {
    const listen = ({ data }) => {
      if (data.holding) ids.push(data.holding);
      if (awaited && data.holding === awaited) resolve();
    };
    tabs.addEventListener("message", listen, { signal: done.signal });
    tabs.postMessage({ rollCall: true });
    setTimeout(resolve, awaited ? PATIENT_ROLL_CALL_MS : ROLL_CALL_MS);
  });
  done.abort();
  return ids;
}

// This person's records, the newest first. Old ones go, whoever's they are.
async function ownRecords() {
  const records = (await store.records()).sort((a, b) => b.time - a.time);
  const kind = (record) => [record.person, record.offer, record.unsaved].join();
  const newerOfItsKind = (record) => records.filter((other) => kind(other) === kind(record)).indexOf(record);
  const isOld = (record) => Date.now() - record.time > KEPT_MS || newerOfItsKind(record) >= MOST_KEPT;
  const old = records.filter(isOld).map((record) => record.id);
  if (old.length) await store.remove((record) => old.includes(record.id));
  return records.filter((record) => record.person === person && !old.includes(record.id));
}

class Keeping {
  status = "none"; // or keeping, kept, refused, large or forgotten
  #link = null; // to the session: `edition`, `ask`, `pull`, `push` and `show`
  #returning = markOfThisTab();
  #query = location.search.slice(1);
  #mark = null;
  #forgotten = null;
  #hasStarted = false;
  #queue = Promise.resolve();
  #found = Promise.all([ownRecords().catch(() => []), openElsewhere(this.#returning ? null : idInAddress)]);

  constructor() {
    document.body.classList.toggle("restoring", Boolean(this.#returning));
    tabs.addEventListener("message", ({ data }) => {
      if (data.rollCall) tabs.postMessage({ holding: this.#mark?.id });
      if (data.forget) this.#stop();
    });
    for (const name of ["reliascope:address", "pagehide"]) addEventListener(name, () => this.#hasStarted && this.#remember());
  }

  // Called for each connection. Whatever waited for the one before is given up.
  attach(link) {
    this.#link = link;
    this.#queue = this.#hasStarted ? link.ask({ do: "resume" }) : this.#start(link);
    link.show(this.status);
    this.update();
  }

  // Whether a reload would lose nothing: the work is kept, or the address says it all.
  isSafe() {
    return !this.#mark?.own || this.status === "kept" || this.#mark.isStored;
  }

  update() {
    this.#inTurn((link) => this.#keep(link));
  }

  continueWith(record) {
    this.#inTurn((link) => this.#restore(link, record, "", false));
  }

  async forget() {
    const records = await ownRecords();
    const hasOthers = records.some(({ id }) => id !== this.#mark?.id);
    if (hasOthers && !(await agreesToForget(records))) return;
    this.#stop();
    tabs.postMessage({ forget: true });
    offer.hidden = true;
    await store.remove((record) => record.person === person);
  }

  keepAgain() {
    this.#forgotten = null;
    this.update();
  }

  leave() {
    this.#link = this.#mark = null;
    this.#remember();
  }

  #stop() {
    this.#forgotten = this.#mark?.id;
    if (this.#mark && this.status !== "large") this.#tell("forgotten", false);
  }

  #inTurn(action) {
    const link = this.#link;
    this.#queue = this.#queue.then(() => link && link === this.#link && action(link)).catch(console.error);
  }

  async #start(link) {
    const [records, taken] = await this.#found;
    const record = records.find(({ id }) => id === this.#returning?.id);
    try {
      if (record) await this.#restore(link, record, this.#query, taken.includes(record.id));
      else if (this.#returning?.own) await link.ask({ do: "lost", query: this.#query });
      else await this.#arrive(link, records, taken);
    } finally {
      this.#hasStarted = true;
      document.body.classList.remove("restoring");
    }
    // A file's name opens its kept work, so it is told only to a person whom the server knows.
    const last = records.find(({ codebook }) => codebook && codebook.length < PIECE_CHARACTERS);
    if (last) await link.ask({ do: "codebook", codebook: last.codebook, name: person ? last.name : "an earlier file" });
  }

  // In a new tab. An address alone does not open closed work: the next person finds it in the browser's history.
  async #arrive(link, records, taken) {
    const named = records.find(({ id }) => id === idInAddress);
    const isOpen = taken.includes(idInAddress);
    if (named && (isOpen || person)) return this.#restore(link, named, this.#query, isOpen);
    showOffer(records.filter((each) => each.offer && !taken.includes(each.id)));
    if (idInAddress) await link.ask({ do: named ? "closed" : "elsewhere", query: this.#query });
  }

  // A duplicated tab takes a copy, so that the two do not overwrite each other.
  async #restore(link, record, query, asCopy) {
    const bytes = (await store.data(record.id)) ?? new Uint8Array();
    await link.push(bytes, { do: "restore", record, query, asCopy });
  }

  async #keep(link) {
    const edition = link.edition();
    if (edition?.id !== this.#mark?.id) this.#mark = edition && { id: edition.id };
    if (this.#mark) this.#mark.own = edition.own;
    this.#remember();
    if (!edition || edition.isLarge) return this.#tell(edition ? "large" : "none", false);
    if (!edition.work) return this.#tell("keeping");
    const isWanted = () => edition.id !== this.#forgotten && !hasLoggedOut();
    if (!isWanted()) return;
    const record = { ...edition, person, time: Date.now() };
    try {
      if (!(await store.put(record))) {
        this.#tell("keeping");
        const bytes = await link.pull({ do: "data", data: edition.data });
        if (!bytes || !isWanted()) return; // other data have come meanwhile, and their edition is in the queue
        await store.put(record, bytes);
      }
      if (isWanted()) this.#tell("kept", true);
    } catch {
      if (this.status !== "refused" && edition.own) link.ask({ do: "refused" });
      this.#tell("refused", false);
    }
  }

  #tell(status, isStored = this.#mark?.isStored) {
    this.status = status;
    if (this.#mark) this.#mark.isStored = isStored;
    this.#link?.show(status);
  }

  #remember() {
    const kept = this.#mark && { id: this.#mark.id, own: this.#mark.own };
    history.replaceState({ kept }, "");
    quietly(() => sessionStorage.setItem(HOME, JSON.stringify({ kept, query: location.search })));
  }
}

const keeping = (window.reliascopeKeeping = new Keeping());
