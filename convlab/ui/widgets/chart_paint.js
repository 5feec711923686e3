// Draws a chart's frame on a canvas.

// Room around the axes, in multiples of the font size.
const MARGINS = { left: 4.5, right: 1.1, top: 0.5, bottom: 2.8, compactBottom: 1.5 };
// A canvas draws nothing sensible to a point much further off than this many pixels.
const FAR = 1e6;
// A line may pass this many pixels above or below one of its points.
const UNSEEN_BEND = 0.1;

// The frame's curves, each with its own views of the one buffer of points.
function unpack({ curves, points }) {
  const numbers = doubles(points);
  let used = 0;
  const take = (count) => numbers.subarray(used, (used += count));
  return curves.map((curve) => ({ ...curve, x: take(curve.count), y: take(curve.count), floor: curve.floored ? take(curve.count) : null }));
}

function innerBox({ width, height, fontSize }, compact) {
  const [left, top] = [Math.round(MARGINS.left * fontSize), Math.round(MARGINS.top * fontSize)];
  const [right, bottom] = [width - Math.round(MARGINS.right * fontSize), height - Math.round(MARGINS[compact ? "compactBottom" : "bottom"] * fontSize)];
  return { left, top, right, bottom, width: right - left, height: bottom - top };
}

// Between an axis's values and the pixels from `start` to `end`.
function scale({ limits, log }, start, end) {
  const warp = log ? (value) => Math.log10(Math.max(value, limits[0] / 2)) : (value) => value;
  const [low, span] = [warp(limits[0]), warp(limits[1]) - warp(limits[0])];
  return {
    toPixel: (value) => Math.min(Math.max(start + ((warp(value) - low) / span) * (end - start), -FAR), FAR),
    toValue(pixel) {
      const along = low + ((pixel - start) / (end - start)) * span;
      return log ? 10 ** along : along;
    },
  };
}

function paintAxes(pen, { frame, box, across, up, look }) {
  const crisp = (pixel) => Math.round(pixel) + 0.5;
  const gap = 0.4 * look.fontSize;
  pen.font = `${0.85 * look.fontSize}px ${look.fontFamily}`;
  pen.fillStyle = look.dark ? "#BDBDBD" : "#555B64";
  pen.lineWidth = 1;
  pen.beginPath();
  [pen.textAlign, pen.textBaseline] = ["center", "top"];
  for (const [value, label] of frame.x.ticks) {
    const x = crisp(across.toPixel(value));
    pen.moveTo(x, box.top);
    pen.lineTo(x, box.bottom);
    // A compact chart has no line for the axis's name, so its last number carries the unit.
    const text = frame.unit !== null && value === frame.x.ticks.at(-1)[0] ? `${label}${frame.x.factor} ${frame.unit}`.trim() : label;
    pen.fillText(text, Math.min(x, look.width - pen.measureText(text).width / 2), box.bottom + gap);
  }
  [pen.textAlign, pen.textBaseline] = ["right", "middle"];
  for (const [value, label] of frame.y.ticks) {
    const y = crisp(up.toPixel(value));
    pen.moveTo(box.left, y);
    pen.lineTo(box.right, y);
    pen.fillText(label, box.left - gap, y, box.left - gap - look.fontSize);
  }
  pen.strokeStyle = look.dark ? "#333333" : "#ECEEF1";
  pen.stroke();
  pen.strokeStyle = look.dark ? "#5A5A5A" : "#C3C8CF";
  pen.strokeRect(box.left + 0.5, box.top + 0.5, box.width, box.height);
  pen.font = `${0.9 * look.fontSize}px ${look.fontFamily}`;
  [pen.textAlign, pen.textBaseline] = ["center", "top"];
  if (frame.unit === null) pen.fillText(frame.x.label + frame.x.factor, box.left + box.width / 2, box.bottom + 1.6 * look.fontSize, box.width);
  pen.save();
  pen.rotate(-Math.PI / 2);
  pen.fillText(frame.y.label + frame.y.factor, -box.top - box.height / 2, 1, box.height + 2 * box.top);
  pen.restore();
}

// A point that is not a number breaks the line.
function trace(pen, xs, ys) {
  let down = false;
  for (let n = 0; n < xs.length; n++) {
    const present = !Number.isNaN(xs[n] + ys[n]);
    if (present) pen[down ? "lineTo" : "moveTo"](xs[n], ys[n]);
    down = present;
  }
}

// Leaves out the points that lie on the straight line between those kept, since every corner takes time to draw.
// A line from the last point kept passes near all the points since if its slope is from `least` to `most`.
function straightened(xs, ys) {
  if (xs.length < 3) return [xs, ys];
  const kept = [0];
  let [least, most] = [-Infinity, Infinity];
  for (let n = 1; n < xs.length - 1; n++) {
    const from = kept.at(-1);
    const [run, rise] = [xs[n] - xs[from], ys[n] - ys[from]];
    least = Math.max(least, (rise - UNSEEN_BEND) / run);
    most = Math.min(most, (rise + UNSEEN_BEND) / run);
    const slopeToNext = (ys[n + 1] - ys[from]) / (xs[n + 1] - xs[from]);
    if (run > 0 && xs[n + 1] > xs[n] && slopeToNext >= least && slopeToNext <= most) continue;
    kept.push(n);
    [least, most] = [-Infinity, Infinity];
  }
  kept.push(xs.length - 1);
  return [kept.map((n) => xs[n]), kept.map((n) => ys[n])];
}

const SHAPES = {
  path: (pen, xs, ys) => trace(pen, ...straightened(xs, ys)),
  area(pen, xs, ys, floor) {
    trace(pen, xs, ys);
    for (let n = xs.length - 1; n >= 0; n--) pen.lineTo(xs[n], floor[n]);
    pen.fill();
    pen.beginPath();
  },
  stems: (pen, xs, ys, floor) => xs.forEach((x, n) => trace(pen, [x, x], [floor[n], ys[n]])),
  arrow(pen, xs, ys) {
    const angle = Math.atan2(ys[1] - ys[0], xs[1] - xs[0]);
    const barb = Math.min(9, Math.hypot(ys[1] - ys[0], xs[1] - xs[0]));
    trace(pen, xs, ys);
    for (const side of [angle - 0.4, angle + 0.4]) {
      trace(pen, [xs[1], xs[1] - barb * Math.cos(side)], [ys[1], ys[1] - barb * Math.sin(side)]);
    }
  },
};

const MARKERS = {
  o(pen, x, y, radius) {
    pen.moveTo(x + radius, y);
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  },
  x(pen, x, y, radius) {
    trace(pen, [x - radius, x + radius], [y - radius, y + radius]);
    trace(pen, [x - radius, x + radius], [y + radius, y - radius]);
  },
};

function paintCurve(pen, curve, { across, up, look }) {
  const [xs, ys] = [curve.x.map(across.toPixel), curve.y.map(up.toPixel)];
  const floor = curve.floor?.map(up.toPixel) ?? new Float64Array(xs.length).fill(up.toPixel(0));
  pen.strokeStyle = pen.fillStyle = curve.colours[Number(look.dark)];
  pen.globalAlpha = curve.opacity;
  if (curve.width) {
    pen.lineWidth = curve.width * look.zoom;
    pen.setLineDash(curve.dashes.map((length) => length * pen.lineWidth));
    pen.beginPath();
    SHAPES[curve.shape](pen, xs, ys, floor);
    pen.stroke();
    pen.setLineDash([]);
  }
  if (curve.marker) {
    const filled = curve.marker === "o" && !curve.hollow;
    const radius = ((curve.marker_size + (filled ? 1 : 0)) / 2) * look.zoom;
    pen.lineWidth = 1.3 * look.zoom;
    pen.beginPath();
    xs.forEach((x, n) => MARKERS[curve.marker](pen, x, ys[n], radius));
    if (filled) pen.fill();
    else pen.stroke();
  }
}

// A pen for a blank canvas of the chart's size. It counts in the page's pixels, however fine the screen's are.
function cleared(canvas, look) {
  const [width, height] = [look.width, look.height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  pen.resetTransform();
  pen.clearRect(0, 0, width, height);
  pen.scale(devicePixelRatio, devicePixelRatio);
  return pen;
}

// The axes seldom change and their text is slow to draw, so each chart keeps a picture of them.
function pictureOfAxes(canvas, scene) {
  const { frame, look } = scene;
  const key = JSON.stringify([frame.x, frame.y, frame.unit, look, devicePixelRatio]);
  const picture = (canvas.axes ??= document.createElement("canvas"));
  if (picture.key !== key) {
    picture.key = key;
    paintAxes(cleared(picture, look), scene);
  }
  return picture;
}

// `scene` holds the frame, its curves, the box inside the axes, the two scales, and the page's look.
function paint(canvas, scene) {
  const { box, look } = scene;
  const pen = cleared(canvas, look);
  pen.drawImage(pictureOfAxes(canvas, scene), 0, 0, canvas.width / devicePixelRatio, canvas.height / devicePixelRatio);
  pen.save();
  pen.lineJoin = "bevel";
  pen.beginPath();
  pen.rect(box.left, box.top, box.width + 1, box.height + 1);
  pen.clip();
  for (const curve of scene.curves) paintCurve(pen, curve, scene);
  pen.restore();
}

function legendEntry({ label, colours, shape, width, dashes, marker, marker_size, hollow, opacity }, dark) {
  const [entry, colour] = [document.createElement("span"), colours[Number(dark)]];
  const markers = {
    o: `<circle cx="10" cy="6" r="${marker_size / 2}" fill="${hollow ? "none" : colour}" stroke-width="1.2"/>`,
    x: `<path d="M6 2l8 8m0-8l-8 8" stroke-width="1.4"/>`,
  };
  entry.innerHTML = `<svg width="20" height="12" aria-hidden="true" stroke="${colour}" opacity="${opacity}">
    <path d="M0 6h20" stroke-width="${shape === "area" ? 11 : width}" stroke-dasharray="${dashes.join(" ")}"/>
    ${markers[marker] ?? ""}</svg>`;
  entry.append(label);
  entry.title = label;
  return entry;
}
