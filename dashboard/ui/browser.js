// The page around the app: its address, the warning before it closes, and downloads.

export function render({ model }) {
  let pieces = [];

  const warn = (event) => model.unsaved && event.preventDefault();
  addEventListener("beforeunload", warn);
  model.on("remove", () => removeEventListener("beforeunload", warn));

  const showAddress = () => {
    if (model.query !== null) history.replaceState(null, "", location.pathname + (model.query && `?${model.query}`));
  };
  model.on("query", showAddress);
  showAddress();

  model.on("msg:custom", ({ name, content, first, last }) => {
    if (first) pieces = [];
    pieces.push(Uint8Array.from(atob(content), (character) => character.charCodeAt(0)));
    model.send_msg("next");
    if (!last) return;
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(new Blob(pieces)), download: name });
    link.click();
    pieces = [];
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  });
}
