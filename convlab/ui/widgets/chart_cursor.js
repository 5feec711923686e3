// Draws the cursor n on a chart: its line, and on the output chart its sample and what that is made of.

// A press within this many pixels of the cursor's line takes hold of it.
const [MOUSE_REACH, FINGER_REACH] = [8, 18];

// Where the cursor stands along this chart's x axis, which is either time or the sample's number.
const placeOfCursor = (cursor, frame) => (frame.cursor.along === "time" ? timeOfCursor(cursor) : cursor.n);

function sampleAtPixel(cursor, { frame, across }, pixel) {
  return frame.cursor.along === "time" ? sampleAtTime(cursor, across.toValue(pixel)) : Math.round(across.toValue(pixel));
}

function isOnCursor(cursor, scene, pixel, event) {
  const reach = event.pointerType === "touch" ? FINGER_REACH : MOUSE_REACH;
  return Boolean(cursor?.samples) && Math.abs(scene.across.toPixel(placeOfCursor(cursor, scene.frame)) - pixel) <= reach;
}

function drawCursor(layer, cursor, { frame, box, across, up, curves }) {
  const [line, dot] = layer.children;
  const x = cursor?.samples && curves.length ? across.toPixel(placeOfCursor(cursor, frame)) : NaN;
  layer.toggleAttribute("hidden", !(x >= box.left - 1 && x <= box.right + 1));
  if (layer.hidden) return;
  writeAttributes(line, { style: `left:${x}px;top:${box.top}px;height:${box.height}px` });
  const row = frame.cursor.marksOutput ? rowOf(cursor.samples.n, cursor.n) : -1;
  dot.toggleAttribute("hidden", row < 0);
  if (row < 0) return;
  const y = Math.min(Math.max(up.toPixel(cursor.samples.y[row]), box.top), box.bottom);
  writeAttributes(dot, { style: `left:${x}px;top:${y}px` });
}

// Beside the chart's title, where it hides no curve.
function writeOutput(label, cursor, frame) {
  label.toggleAttribute("hidden", !frame.cursor.marksOutput || !cursor.samples);
  if (label.hidden) return;
  const { n, y, meaning } = cursor.samples;
  const row = rowOf(n, cursor.n);
  const [name, value, words] = label.children;
  writeHtml(name, subscripted("y", cursor.n));
  writeText(value, row < 0 ? "…" : numberText(y[row], 4));
  writeText(words, meaning);
  // Its width does not follow the number's, or the legend beside it would jump.
  label.style.flexBasis = `${0.5 * meaning.length + 9.5}em`;
}
