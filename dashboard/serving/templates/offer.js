// Offers to continue with work from a tab that is closed.
//
// If the server cannot tell who sits at this browser, the offer gives nothing away, and asks for the file's name.

const offer = document.getElementById("offer");

const plainName = (name) => name.trim().normalize("NFC").toLowerCase().replace(/\.\w{1,10}$/, "");

// Resolves to whether the user agrees to delete these records.
function agreesToForget(records) {
  const dialog = document.getElementById("forgetting");
  const count = records.length === 1 ? "1 piece of work" : `${records.length} pieces of work`;
  dialog.querySelector("h2").textContent = `Delete ${count} from this browser?`;
  dialog.querySelector("[value=delete]").textContent = `Delete ${count}`;
  dialog.querySelector("[data-names]").textContent = person ? `${records.map(({ name }) => name).join(", ")}.` : "";
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "delete")));
}

function showOffer(records) {
  const { proof, forget, later } = offer.elements;
  const output = offer.querySelector("output");
  const take = (record) => {
    offer.hidden = true;
    keeping.continueWith(record);
  };
  for (const record of person ? records : []) {
    const when = new Date(record.time).toLocaleString("en-GB", { weekday: "short", hour: "2-digit", minute: "2-digit" });
    const button = { type: "button", className: "continue", textContent: `Continue with ${record.name} (${when})` };
    output.before(Object.assign(document.createElement("button"), button, { onclick: () => take(record) }));
  }
  offer.onsubmit = (event) => {
    event.preventDefault();
    const typed = [plainName(proof.value), plainName(`${proof.value.trim()}.csv`)]; // "wave.2" may have no ending
    const record = records.find(({ name }) => typed.includes(plainName(name)));
    if (record) take(record);
    else output.textContent = "No kept work has that name.";
  };
  forget.onclick = async () => {
    if (!(await agreesToForget(records))) return;
    await store.remove(({ id }) => records.some((record) => record.id === id));
    offer.hidden = true;
  };
  later.onclick = () => (offer.hidden = true);
  offer.hidden = !records.length;
}
