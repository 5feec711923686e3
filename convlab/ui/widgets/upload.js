const PIECE = 1 << 20;

function render({ model, el }) {
  el.classList.add("cl-upload");
  el.innerHTML = `<button class="jupyter-button"></button><input type="file" hidden>`;
  const [button, input] = el.children;
  let file = null;

  function finish() {
    file = null;
    input.value = "";
    button.textContent = model.get("label");
  }

  async function sendFrom(offset) {
    const { name, size } = file;
    button.textContent = offset + PIECE < size ? `Sending ${Math.round((100 * offset) / size)}%` : "Reading…";
    try {
      const pieces = size > model.get("limit") ? [] : [await file.slice(offset, offset + PIECE).arrayBuffer()];
      model.send({ name, size, offset }, undefined, pieces);
    } catch {
      finish();
      button.textContent = "Could not open the file; try again";
    }
  }

  input.setAttribute("aria-label", model.get("label"));
  button.onclick = () => file || input.click();
  input.onchange = () => {
    [file] = input.files;
    if (file) sendFrom(0);
  };
  model.on("msg:custom", ({ next }) => file && (next === null ? finish() : sendFrom(next)));
  finish();
}

export default { render };
