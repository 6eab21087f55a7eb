// A button that shows the page's address as a QR code. Only the browser knows that address behind a proxy.

export function render({ model, el }) {
  const { ask } = connect(model);
  el.innerHTML = `<button type="button" class="small qr-button" title="Show this page's link for a class to scan">QR code</button>
    <dialog class="qr" aria-label="QR code of this page"></dialog>`;
  const [button, dialog] = el.children;
  button.addEventListener("click", async () => {
    dialog.innerHTML = await ask({ page: location.origin + location.pathname });
    if (!dialog.open) dialog.showModal();
  });
  dialog.addEventListener("click", ({ target }) => {
    if (target === dialog || target.closest("button")) dialog.close();
  });
}
