// Shows HTML from the server, and reports what the user does to elements that have a data-action.
// New HTML is patched into the old, so that focus, scrolling and open <details> survive every update.

function patchChildren(parent, wanted) {
  const have = [...parent.childNodes];
  const want = [...wanted.childNodes];
  want.forEach((node, place) => {
    const old = have[place];
    if (!old) parent.append(node);
    else if (old.isEqualNode(node)) return;
    else if (old.nodeName !== node.nodeName || old.id !== node.id) old.replaceWith(node);
    else if (node.nodeType === Node.ELEMENT_NODE) patchElement(old, node);
    else old.nodeValue = node.nodeValue;
  });
  have.slice(want.length).forEach((node) => node.remove());
}

function patchElement(old, node) {
  for (const name of old.getAttributeNames()) {
    if (!node.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of node.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  patchChildren(old, node);
}

// Boxes with text that is not yet entered. Any other box shows what the server says, so a refused entry is put right.
const beingTyped = new WeakSet();

// A control that the user has touched no longer follows its attributes by itself.
function resetControls(root) {
  for (const box of root.querySelectorAll("[type=checkbox], [type=radio]")) box.checked = box.defaultChecked;
  for (const option of root.querySelectorAll("option")) option.selected = option.defaultSelected;
  for (const input of root.querySelectorAll(":is([type=text], [type=number], [type=search]), [type=range]:not(:active)")) {
    if (!(beingTyped.has(input) && input.matches(":focus:not([type=range])"))) input.value = input.defaultValue;
  }
}

// A copy event can carry both formatted and plain text, and unlike navigator.clipboard it works on plain HTTP too.
function copy(button) {
  const source = button.closest(".copyable").querySelector("pre, [data-copied]");
  const fill = (event) => {
    event.clipboardData.setData("text/plain", source.innerText);
    if (source.nodeName !== "PRE") event.clipboardData.setData("text/html", source.innerHTML);
    event.preventDefault();
  };
  document.addEventListener("copy", fill, true);
  getSelection().selectAllChildren(source); // Safari copies nothing without a selection
  document.execCommand("copy");
  getSelection().removeAllRanges();
  document.removeEventListener("copy", fill, true);
  button.textContent = "Copied";
  setTimeout(() => (button.textContent = "Copy"), 1500);
}

export function render({ model, el }) {
  let sent = model.handled;
  let drawing = false;
  let revealed = null;
  let typing, dragged, lastPressed;
  const template = document.createElement("template");

  function draw() {
    drawing = false;
    template.innerHTML = model.markup;
    reveal(template.content.querySelector("[data-reveal]")?.dataset.reveal);
    patchChildren(el, template.content);
    if (model.handled >= sent) resetControls(el); // until the server has caught up, they stay as the user left them
  }

  // A new data-reveal value marks something that the user asked for, and that may lie below the window's edge.
  function reveal(mark) {
    const scroll = () => el.querySelector("[data-reveal]")?.scrollIntoView({ behavior: "smooth" });
    if (revealed !== null && mark && mark !== revealed) setTimeout(scroll, 200);
    revealed = mark;
  }

  function report(element, ...values) {
    const { drop, action = drop, argument } = element.dataset;
    sent = Math.max(sent, model.handled) + 1;
    model.send_msg({ action, arguments: [JSON.parse(argument), ...values], serial: sent });
  }

  el.addEventListener("click", ({ target, detail }) => {
    const button = target.closest("button") ?? target.closest("[data-row]")?.querySelector("button");
    // Between the two presses of a double click, another button may have moved under the pointer.
    const meaning = `${button?.dataset.action} ${button?.dataset.argument}`;
    if (detail > 1 && meaning !== lastPressed) return;
    lastPressed = meaning;
    if (button?.dataset.action) report(button);
    else if (button?.hasAttribute("data-copy")) copy(button);
  });
  el.addEventListener("change", ({ target }) => {
    beingTyped.delete(target);
    if (target.dataset.action) report(target, target.type === "checkbox" ? target.checked : target.value);
  });
  el.addEventListener("input", ({ target }) => {
    beingTyped.add(target);
    if (target.type === "range") target.parentElement.querySelector("b").textContent = target.value;
    if (!target.hasAttribute("data-live")) return;
    clearTimeout(typing);
    window.reliascopeUnreported?.add(el);
    typing = setTimeout(() => {
      window.reliascopeUnreported?.delete(el);
      report(target, target.value);
    }, 120);
  });

  // An element with data-drag can be dropped on one with data-drop, which names the action.
  const mark = (zone) => {
    el.querySelector(".over")?.classList.remove("over");
    zone?.classList.add("over");
  };
  el.addEventListener("dragstart", (event) => {
    dragged = event.target.closest?.("[data-drag]")?.dataset.drag;
    if (dragged) event.dataTransfer.setData("text/plain", event.target.innerText);
  });
  el.addEventListener("dragover", (event) => {
    const zone = dragged && event.target.closest("[data-drop]");
    mark(zone);
    if (zone) event.preventDefault();
  });
  el.addEventListener("drop", (event) => {
    const zone = dragged && event.target.closest("[data-drop]");
    if (!zone) return;
    event.preventDefault();
    event.stopPropagation();
    report(zone, JSON.parse(dragged));
  });
  el.addEventListener("dragend", () => mark((dragged = undefined)));
  el.addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (!step || event.target.role !== "tab") return;
    const tabs = [...event.target.parentElement.children];
    const next = tabs.at((tabs.indexOf(event.target) + step) % tabs.length);
    next.focus();
    next.click();
  });
  model.on(["markup", "handled"], () => {
    if (!drawing) queueMicrotask(draw);
    drawing = true;
  });
  // Jupyter would take the keys that are typed here for its own shortcuts.
  el.dataset.lmSuppressShortcuts = "true";
  draw();
}
