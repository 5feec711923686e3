// A live chart: keeps the picture current, and answers the pointer and the keyboard.

// A press that moves less than this many pixels is a click.
const DRAG_PIXELS = 8;
// The font size at which pens have their nominal width.
const NOMINAL_FONT_SIZE = 13;
const KEYS = "Left and Right read the values; Up and Down go to the highest and lowest.";
const ZOOM_KEYS = "Plus and minus zoom; Escape shows everything.";

function render({ model, el }) {
  el.classList.add("cl-chart");
  el.innerHTML = `<div class="cl-chart-head"><span class="cl-heading"></span>
    <span class="cl-output" hidden><span></span> = <b></b>, <span></span></span><span class="cl-legend"></span></div>
    <div class="cl-picture" tabindex="0" role="application" aria-roledescription="chart"><canvas role="img"></canvas>
    <div class="cl-cursor-layer" aria-hidden="true" hidden><i></i><b></b></div>
    <div class="cl-marks" aria-hidden="true"></div><div class="cl-swept" hidden></div><p class="cl-blank" aria-hidden="true"></p>
    <div class="cl-reading-box" aria-live="off" hidden></div></div>
    <button class="jupyter-button cl-unzoom" hidden>Zoom out</button>`;
  const [head, picture, unzoom] = el.children;
  const [title, output, legend] = head.children;
  const [canvas, cursorLayer, marks, swept, blank, readout] = picture.children;
  let look = null;
  let scene = null;
  let places = null;
  // The point that is being read, and the explorer's cursor n if this chart follows it.
  let pointed = null;
  const cursor = model.get("cursor") ? sharedCursor(model.get("cursor")) : null;
  let shownLegend = "";
  let frames = 0;

  const send = (trait, value) => {
    model.set(trait, value);
    model.save_changes();
  };
  const report = (gesture) => send("gesture", { ...gesture, serial: Math.random() });
  const allStops = () => (places ??= stops(scene));
  const pixelsOf = (event) => {
    const corner = picture.getBoundingClientRect();
    return [Math.min(Math.max(event.clientX - corner.left, scene.box.left), scene.box.right), event.clientY - corner.top];
  };

  // Linked charts on one screen tell each other what is pointed at, and what is zoomed to.
  const screen = ".cl-explorer, .cl-fitter, .cl";
  const linkedHere = ({ from, axis }) => scene?.frame.x.label === axis && from !== el && from.closest(screen) === el.closest(screen);
  const tell = (detail) => scene.frame.linked && window.dispatchEvent(new CustomEvent("cl-time", { detail: { from: el, axis: scene.frame.x.label, ...detail } }));
  function hear({ detail }) {
    if (!linkedHere(detail)) return;
    const [low, high] = scene.frame.x.limits;
    if (detail.window) scene.frame.selects || send("window", detail.window);
    else point(detail.x >= low && detail.x <= high ? nearestStop(scene, allStops(), scene.across.toPixel(detail.x)) : null);
  }

  function show() {
    const frame = model.get("frame");
    if (!frame.points || !look) return;
    const box = innerBox(look, frame.unit !== null);
    const [across, up] = [scale(frame.x, box.left, box.right), scale(frame.y, box.bottom, box.top)];
    scene = { frame, curves: unpack(frame), box, across, up, look, integrand: frame.integrand && unpackIntegrand(frame.integrand) };
    paintCurves();
    if (frame.cursor.marksOutput) {
      cursor.axis = { across, box };
      cursor.dispatchEvent(new Event("axis"));
    }
    showWords(frame);
    if (pointed) point(nearestStop(scene, allStops(), across.toPixel(pointed.x), pointed.alone ? up.toPixel(pointed.y) : undefined));
    canvas.dataset.frame = ++frames;
  }

  function paintCurves() {
    if (scene.integrand && cursor.samples) canvas.dataset.area = slideTo(scene, timeOfCursor(cursor));
    [places, scene.n] = [null, cursor?.n];
    paint(canvas, scene);
    markCursor();
    canvas.dispatchEvent(new Event("cl-drawn", { bubbles: true }));
  }

  function markCursor() {
    drawCursor(cursorLayer, cursor, scene);
    writeOutput(output, cursor, scene.frame);
  }

  function followCursor() {
    if (scene?.integrand && scene.n !== cursor.n) paintCurves();
    else if (scene) markCursor();
  }

  function showWords(frame) {
    writeText(title, frame.title);
    writeText(blank, frame.curves.length ? "" : frame.summary);
    writeAttributes(title, { title: frame.title });
    writeAttributes(canvas, { "aria-label": `${frame.title}. ${frame.summary}` });
    const keys = [KEYS, !frame.square && ZOOM_KEYS, cursor && "Enter brings the cursor here.", frame.selects && "[ and ] set the window's ends."];
    writeAttributes(picture, { "aria-label": `${frame.title}. ${frame.summary} ${keys.filter(Boolean).join(" ")}` });
    unzoom.toggleAttribute("hidden", !frame.zoomed);
    const named = scene.curves.filter((curve) => curve.label && (curve.count || curve.slides) && (curve.width || curve.marker));
    const key = JSON.stringify([look.dark, named.map((curve) => [curve.label, curve.colours, curve.width, curve.marker, curve.dashes])]);
    if (key !== shownLegend) legend.replaceChildren(...named.map((curve) => legendEntry(curve, look.dark)));
    shownLegend = key;
  }

  function point(stop) {
    pointed = stop ?? null;
    readout.hidden = !pointed;
    if (!pointed) return marks.replaceChildren();
    const { box, across, up } = scene;
    const [reading, x] = [readingAt(scene, pointed), across.toPixel(pointed.x)];
    const dots = reading.values
      .map(({ curve, y }) => [up.toPixel(y), curve.colours[Number(look.dark)]])
      .filter(([y]) => y >= box.top && y <= box.bottom)
      .map(([y, colour]) => `<b style="left:${x}px;top:${y}px;background:${colour}"></b>`);
    marks.innerHTML = `<i style="left:${x}px;top:${box.top}px;height:${box.height}px"></i>${dots.join("")}`;
    readout.textContent = readingLines(scene, reading).join("\n");
    const onRight = x < box.left + box.width / 2;
    const left = onRight ? Math.min(x + 12, look.width - readout.offsetWidth) : Math.max(x - 12 - readout.offsetWidth, 0);
    const high = up.toPixel(pointed.y) > box.top + box.height / 2;
    Object.assign(readout.style, { top: `${high ? box.top + 2 : box.bottom - readout.offsetHeight - 2}px`, left: `${left}px` });
  }

  function lead(stop, aloud = false) {
    readout.setAttribute("aria-live", aloud ? "polite" : "off");
    point(stop);
    tell({ x: stop?.x ?? NaN });
  }

  function zoomTo(window) {
    send("window", window);
    if (!scene.frame.selects) tell({ window });
  }

  // `factor` is the new window's width against the present one's.
  function zoomBy(factor) {
    const { box, across } = scene;
    const centre = pointed ? across.toPixel(pointed.x) : box.left + box.width / 2;
    if (factor < 1 || scene.frame.zoomed) zoomTo([-1, 1].map((side) => across.toValue(centre + (side * factor * box.width) / 2)));
  }

  let pressedAt = null;
  let holdsCursor = false;
  const sweeping = (x) => pressedAt !== null && !scene.frame.square && Math.abs(x - pressedAt) >= DRAG_PIXELS;
  picture.onpointermove = (event) => {
    if (!scene?.curves.length) return;
    const [x, y] = pixelsOf(event);
    if (holdsCursor) return cursor.moveTo(sampleAtPixel(cursor, scene, x));
    const onCursor = pressedAt === null && isOnCursor(cursor, scene, x, event);
    picture.style.cursor = onCursor ? "ew-resize" : "";
    lead(onCursor ? null : nearestStop(scene, allStops(), x, y));
    swept.hidden = !sweeping(x);
    const [left, width] = [Math.min(x, pressedAt), Math.abs(x - pressedAt)];
    if (!swept.hidden) swept.style.cssText = `left:${left}px;width:${width}px;top:${scene.box.top}px;height:${scene.box.height}px`;
  };
  picture.onpointerdown = (event) => {
    if (!scene?.curves.length || event.button) return;
    holdsCursor = isOnCursor(cursor, scene, pixelsOf(event)[0], event);
    if (!holdsCursor) pressedAt = pixelsOf(event)[0];
    picture.setPointerCapture(event.pointerId);
    picture.onpointermove(event);
  };
  picture.onpointerup = (event) => {
    if (pressedAt === null) return picture.onpointercancel();
    const [x] = pixelsOf(event);
    const [low, high] = [Math.min(x, pressedAt), Math.max(x, pressedAt)].map(scene.across.toValue);
    if (sweeping(x) && scene.frame.selects) report({ low, high });
    else if (sweeping(x)) zoomTo([low, high]);
    else if (cursor?.samples) cursor.moveTo(sampleAtPixel(cursor, scene, x));
    picture.onpointercancel();
  };
  picture.onpointercancel = () => ([pressedAt, holdsCursor, swept.hidden] = [null, false, true]);
  // A finger hides what it touches, so its reading stays after it lifts.
  picture.onpointerleave = (event) => scene && event.pointerType !== "touch" && lead(null);
  picture.onblur = () => scene && lead(null);
  picture.ondblclick = unzoom.onclick = () => scene?.frame.zoomed && zoomTo([]);

  // The ends of the window that the keyboard has set so far.
  const ends = {};
  function setEnd(end) {
    if (!pointed || !scene.frame.selects) return;
    ends[end] = pointed.x;
    report({ low: ends.low ?? scene.frame.x.limits[0], high: ends.high ?? scene.frame.x.limits[1] });
  }

  picture.onkeydown = (event) => {
    if (!scene?.curves.length || event.ctrlKey || event.metaKey || (event.shiftKey && event.key === "Enter")) return;
    const all = allStops();
    const stride = event.shiftKey ? Math.ceil(all.length / 20) : 1;
    const go = (index) => lead(all[Math.min(Math.max(index, 0), all.length - 1)], true);
    const extreme = (sign) => go(all.reduce((best, { y }, n) => (sign * y > sign * all[best].y ? n : best), 0));
    const zoomable = !scene.frame.square;
    const action = {
      ArrowLeft: () => go(all.indexOf(pointed) - stride),
      ArrowRight: () => go(all.indexOf(pointed) + stride),
      ArrowUp: () => extreme(1),
      ArrowDown: () => extreme(-1),
      Home: () => go(0),
      End: () => go(all.length),
      "+": () => zoomable && zoomBy(0.5),
      "=": () => zoomable && zoomBy(0.5),
      "-": () => zoomable && zoomBy(2),
      Escape: () => zoomTo([]),
      Enter: () => pointed && cursor?.samples && cursor.moveTo(sampleAtPixel(cursor, scene, scene.across.toPixel(pointed.x))),
      "[": () => setEnd("low"),
      "]": () => setEnd("high"),
    }[event.key];
    if (!action) return;
    action();
    event.preventDefault();
    event.stopPropagation();
  };

  let timer;
  function measure() {
    if (!picture.clientWidth || !picture.clientHeight) return;
    const { color, fontFamily, fontSize } = getComputedStyle(el);
    const [red, green, blue] = color.match(/[\d.]+/g).map(Number);
    const size = parseFloat(fontSize);
    look = { width: picture.clientWidth, height: picture.clientHeight, ink: color, dark: red + green + blue > 384 };
    Object.assign(look, { fontFamily, fontSize: size, zoom: Math.max(1, size / NOMINAL_FONT_SIZE) });
    show();
    const box = scene?.box ?? innerBox(look, false);
    clearTimeout(timer);
    timer = setTimeout(() => send("size", [box.width, box.height]), 40);
  }

  const sizes = new ResizeObserver(measure);
  sizes.observe(picture);
  // JupyterLab marks the body before the new theme's style sheet has loaded.
  const themes = new MutationObserver(() => [0, 500, 2000].forEach((delay) => setTimeout(measure, delay)));
  themes.observe(document.body, { attributeFilter: ["data-jp-theme-name"] });
  window.addEventListener("resize", measure);
  window.addEventListener("cl-time", hear);
  model.on("change:frame", show);
  cursor?.addEventListener("move", followCursor);
  return () => {
    cursor?.removeEventListener("move", followCursor);
    sizes.disconnect();
    themes.disconnect();
    window.removeEventListener("resize", measure);
    window.removeEventListener("cl-time", hear);
  };
}

export default { render };
