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

function drawCursor(layer, cursor, { frame, box, across, up, curves, look }) {
  const [line, dot, label] = layer.children;
  const x = cursor?.samples && curves.length ? across.toPixel(placeOfCursor(cursor, frame)) : NaN;
  layer.hidden = !(x >= box.left - 1 && x <= box.right + 1);
  if (layer.hidden) return;
  line.style.cssText = `left:${x}px;top:${box.top}px;height:${box.height}px`;
  const row = frame.cursor.marksOutput ? rowOf(cursor.samples.n, cursor.n) : -1;
  dot.hidden = label.hidden = row < 0;
  if (row < 0) return;
  const value = cursor.samples.y[row];
  const y = Math.min(Math.max(up.toPixel(value), box.top), box.bottom);
  dot.style.cssText = `left:${x}px;top:${y}px`;
  label.innerHTML = `${subscripted("y", cursor.n)} = <b>${numberText(value, 4)}</b>, ${cursor.samples.meaning}`;
  // The label keeps to the emptier half of the chart, away from the curve.
  const shift = x > box.left + box.width / 2 ? `max(-100% - 8px, ${-x}px)` : `min(8px, ${look.width - x}px - 100%)`;
  const side = `left:${x}px;transform:translateX(${shift})`;
  label.style.cssText = `${side};${y > box.top + box.height / 2 ? `top:${box.top + 2}px` : `top:calc(${box.bottom}px - 1.7em)`}`;
}
