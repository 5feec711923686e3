// The cursor's handle and its Play button. The handle runs along the time axis of the charts beside it.

// Play takes about this long for the whole signal, at a pace between these limits.
const PLAY_MILLISECONDS = 12_000;
const [QUICKEST_TICK, SLOWEST_TICK] = [40, 500];

function initialize({ model }) {
  const cursor = sharedCursor(model.get("name"));
  const announce = () => cursor.dispatchEvent(new Event("move"));

  function read() {
    const { n, t, y, meaning } = model.get("samples");
    cursor.samples = n ? { n: doubles(n), t: doubles(t), y: doubles(y), meaning } : null;
    cursor.n = model.get("n");
    // The charts' new curves come in the same message. If a chart heard of the move first, it would redraw its old ones.
    queueMicrotask(announce);
  }

  cursor.moveTo = (n) => {
    if (!cursor.samples) return;
    cursor.n = Math.min(Math.max(n, 0), cursor.samples.n.at(-1));
    model.set("n", cursor.n);
    model.save_changes();
    announce();
  };
  model.on("change:n", () => model.get("n") === cursor.n || read());
  model.on("change:samples", read);
  read();
}

function render({ model, el }) {
  el.classList.add("cl-cursor");
  el.innerHTML = `<button class="jupyter-button">Play</button><div class="cl-track"></div>
    <div class="cl-handle" tabindex="0" role="slider" aria-label="Sample n" aria-valuemin="0"></div>`;
  const [play, track, handle] = el.children;
  const cursor = sharedCursor(model.get("name"));
  const last = () => cursor.samples?.n.at(-1) ?? 0;

  function show() {
    handle.toggleAttribute("hidden", !cursor.samples || !cursor.axis);
    if (handle.hidden) return;
    const { across, box } = cursor.axis;
    const t = timeOfCursor(cursor);
    const share = Math.min(Math.max((across.toPixel(t) - box.left) / box.width, 0), 1);
    writeAttributes(track, { style: `left:${box.left}px;width:${box.width}px` });
    // At either end the handle turns inward, clear of the Play button and of the page's edge.
    const shift = `clamp(${-share * box.width - 6}px, -50%, ${(1 - share) * box.width + 6}px - 100%)`;
    writeText(handle, `◂ n = ${countText(cursor.n)} ▸`);
    writeAttributes(handle, {
      style: `left:${box.left + share * box.width}px;transform:translateX(${shift})`,
      "aria-valuemax": last(),
      "aria-valuenow": cursor.n,
      "aria-valuetext": `n = ${cursor.n}, at t = ${numberText(t, 6)} s`,
    });
  }

  // How far right of the cursor the handle was taken hold of, in pixels.
  let offset = null;
  const pixelOf = (event) => event.clientX - el.getBoundingClientRect().left;
  el.onpointerdown = (event) => {
    if (event.target === play || event.button || handle.hidden) return;
    pause();
    offset = event.target === handle ? pixelOf(event) - parseFloat(handle.style.left) : 0;
    el.setPointerCapture(event.pointerId);
    handle.focus({ preventScroll: true, focusVisible: false });
    event.preventDefault();
    el.onpointermove(event);
  };
  el.onpointermove = (event) => offset === null || cursor.moveTo(sampleAtTime(cursor, cursor.axis.across.toValue(pixelOf(event) - offset)));
  el.onpointerup = el.onpointercancel = () => (offset = null);

  handle.onkeydown = (event) => {
    const leap = Math.ceil(last() / 10);
    const step = event.shiftKey ? leap : 1;
    const moves = { ArrowLeft: -step, ArrowDown: -step, ArrowRight: step, ArrowUp: step, PageDown: -leap, PageUp: leap, Home: -last(), End: last() };
    if (!(event.key in moves)) return;
    cursor.moveTo(cursor.n + moves[event.key]);
    event.preventDefault();
    event.stopPropagation();
  };

  let tick;
  const pause = playButton(play, {
    start() {
      if (cursor.n >= last()) cursor.moveTo(0);
      tick = Math.min(Math.max(PLAY_MILLISECONDS / last(), QUICKEST_TICK), SLOWEST_TICK);
      return tick;
    },
    step() {
      cursor.moveTo(cursor.n + Math.max(1, Math.round((last() * tick) / PLAY_MILLISECONDS)));
      return cursor.n < last();
    },
  });

  const listening = new AbortController();
  for (const event of ["move", "axis"]) cursor.addEventListener(event, show, { signal: listening.signal });
  show();
  return () => {
    pause();
    listening.abort();
  };
}

export default { initialize, render };
