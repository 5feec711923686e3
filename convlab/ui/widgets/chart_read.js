// Reads a chart's values at a place. A reading is { x, values: [{ curve, y, between }] }.

// Two values of x closer than this share of the axis are the same sample.
const SAME_PLACE = 1e-7;

function nearestIndex(xs, x) {
  const after = Math.min(indexFrom(xs, x), xs.length - 1);
  return after > 0 && x - xs[after - 1] < xs[after] - x ? after - 1 : after;
}

const readable = (scene) => scene.curves.filter((curve) => curve.label && curve.count);

// The places that the cursor can rest on, in order. A chart with no order along x offers all its points.
function stops(scene) {
  const curves = readable(scene);
  const ordered = scene.frame.square ? [] : curves.filter((curve) => curve.ordered);
  const lead = ordered.find((curve) => curve.label === scene.frame.lead) ?? ordered.sort((a, b) => b.count - a.count)[0];
  const [low, high] = scene.frame.x.limits;
  const slack = SAME_PLACE * (high - low);
  return (lead ? [lead] : curves)
    .flatMap((curve) => Array.from(curve.x, (x, n) => ({ x, y: curve.y[n], alone: lead ? null : curve })))
    .filter(({ x, y }) => x >= low - slack && x <= high + slack && !Number.isNaN(y));
}

// Where several stops share a few pixels of x, the pointer's height chooses among them.
function nearestStop(scene, places, pixelX, pixelY) {
  const weight = places[0]?.alone ? 1 : 0.02;
  const distance = ({ x, y }) =>
    Math.hypot(scene.across.toPixel(x) - pixelX, pixelY === undefined ? 0 : weight * (scene.up.toPixel(y) - pixelY));
  return places.reduce((best, place) => (distance(place) < distance(best) ? place : best), places[0]);
}

function valueAt(curve, x, slack) {
  // At a jump a curve has two points, and the later one holds.
  let n = nearestIndex(curve.x, x);
  while (n + 1 < curve.count && curve.x[n + 1] - x <= slack) n++;
  if (Math.abs(curve.x[n] - x) <= slack) return { curve, y: curve.y[n] };
  const after = indexFrom(curve.x, x);
  const joined = curve.width && !curve.marker && !curve.thinned;
  if (!joined || after === 0 || after === curve.count) return null;
  const along = (x - curve.x[after - 1]) / (curve.x[after] - curve.x[after - 1]);
  return { curve, y: curve.y[after - 1] + along * (curve.y[after] - curve.y[after - 1]), between: true };
}

function readingAt(scene, { x, y, alone }) {
  if (alone) return { x, alone, values: [{ curve: alone, y }] };
  const [low, high] = scene.frame.x.limits;
  const slack = SAME_PLACE * (scene.frame.x.log ? x : high - low);
  const curves = readable(scene).filter((curve) => curve.ordered && !curve.floor);
  return { x, values: curves.map((curve) => valueAt(curve, x, slack)).filter((value) => value && !Number.isNaN(value.y)) };
}

// One line of text for x, and one for each value.
function readingLines(scene, { x, alone, values }) {
  const { label, limits, log } = scene.frame.x;
  if (alone) return [alone.label, `${label} = ${numberText(x, 5)}`, `${scene.frame.y.label} = ${numberText(values[0].y, 5)}`];
  // Far from zero, a narrow window needs more digits.
  const digits = log ? 4 : 5 + Math.max(0, Math.ceil(Math.log10(Math.abs(x) / (limits[1] - limits[0]))));
  // The legend has the rest of a label, after its colon.
  const name = (text) => text.split(": ")[0];
  return [
    `${label} = ${numberText(x, digits)}`,
    ...values.map(({ curve, y, between }) => `${name(curve.label)} ${between ? "≈" : "="} ${numberText(y, between ? 3 : 5)}`),
  ];
}
