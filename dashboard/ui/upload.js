// Sends each chosen file a piece at a time, each after the server has taken the one before.

export function render({ model, el }) {
  el.innerHTML = `<span class="spread">
    <button type="button"></button><input type="file" hidden>
    <progress hidden aria-label="Uploading"></progress></span>`;
  const [button, input, progress] = el.firstChild.children;
  button.textContent = model.caption;
  input.multiple = model.multiple;
  button.classList.toggle("primary", model.primary);
  const { push } = connect(model);
  let latest = null;
  let sending = Promise.resolve();

  async function send(file, chosen) {
    progress.hidden = file.size <= PIECE_BYTES;
    await push(file, { name: file.name }, (offset) => {
      progress.value = offset / (file.size || 1);
      return model.multiple || chosen === latest;
    });
    progress.hidden = true;
  }

  button.onclick = () => input.click();
  input.onchange = () => {
    if (!input.files.length) return;
    const chosen = [...input.files];
    if (!model.multiple) latest = chosen; // one file replaces the one before; several join them
    for (const file of chosen) sending = sending.then(() => send(file, chosen));
    input.value = ""; // so that the same file can be chosen again
  };
}
