// Sends the chosen file a piece at a time, each after the server has taken the one before.

const PIECE_BYTES = 2 ** 21;

function base64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.slice(reader.result.indexOf(",") + 1));
    reader.onerror = reject;
    reader.readAsDataURL(blob);
  });
}

export function render({ model, el }) {
  el.innerHTML = `<span class="spread">
    <button type="button" class="primary">Open a file…</button><input type="file" hidden>
    <progress hidden aria-label="Uploading"></progress></span>`;
  const [button, input, progress] = el.firstChild.children;
  let file = null;
  let upload = 0;

  async function send(offset) {
    const piece = { upload, name: file.name, size: file.size, offset };
    progress.hidden = file.size <= PIECE_BYTES;
    progress.value = offset / (file.size || 1);
    const content = await base64(file.slice(offset, offset + PIECE_BYTES)).catch(() => null);
    if (piece.upload === upload) model.send_msg({ ...piece, content });
  }

  button.onclick = () => input.click();
  input.onchange = () => {
    if (!input.files.length) return;
    [file] = input.files;
    upload = Math.random();
    send(0);
    input.value = ""; // so that the same file can be chosen again
  };
  model.on("msg:custom", (reply) => {
    if (reply.upload !== upload) return;
    if (reply.next === null) progress.hidden = true;
    else send(reply.next);
  });
}
