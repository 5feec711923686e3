// The flipped response, and the area that the rule integrates, for whichever sample the cursor is on.
// The tables are those of explorer/integrand.py. A place is counted in steps from their first sample.

function unpackIntegrand(sent) {
  const branches = sent.branches.map((branch) => ({ ...branch, w: doubles(branch.w) }));
  return { ...sent, branches, x: doubles(sent.x), ages: doubles(sent.ages), response: doubles(sent.response) };
}

// The value of Σ factors[k]·shapes[k] at one of the shapes' points.
const combined = (factors, shapes, point) => factors.reduce((sum, factor, k) => sum + factor * shapes[k][point], 0);

// The widest panels are laid back from the newest sample, and a narrower one covers what they leave.
function branchPoints({ x, polynomials, pointsAStep, isHold }, { lag, steps, w }, n) {
  const [stop, widest, points] = [n - lag, polynomials.length, []];
  let start = steps ? Math.max(stop - steps, 0) : 0;
  while (start < stop) {
    const width = (stop - start) % widest || widest;
    // A hold interpolates x alone, and the other rules the product x·w.
    const factors = Array.from({ length: width + 1 }, (_, k) => x[start + k] * (isHold ? 1 : w[stop - start - k]));
    for (let point = 0; point <= width * pointsAStep; point++) {
      const weight = isHold ? w[(stop - start) * pointsAStep - point] : 1;
      points.push([start + point / pointsAStep, weight * combined(factors, polynomials[width - 1], point)]);
    }
    start += width;
  }
  return points;
}

function endPanelPoints({ x, pointsAStep }, { older, near, far, shapes }, n) {
  if (n < older) return [];
  const factors = [x[n - older], x[n - older + 1]];
  return shapes[0].map((_, point) => [n - far + ((far - near) * point) / pointsAStep, combined(factors, shapes, point)]);
}

// The outline of the area as [place, value], from the oldest point to the newest.
function outline(tables, n) {
  const pieces = [...tables.branches.map((branch) => branchPoints(tables, branch, n)), ...tables.endPanels.map((panel) => endPanelPoints(tables, panel, n))];
  return pieces
    .filter((points) => points.length)
    .sort((a, b) => a[0][0] - b[0][0])
    .flatMap((points) => [[points[0][0], 0], ...points, [points.at(-1)[0], 0]]);
}

// Gives the scene's two moving curves their points for the time `now`, and returns the area that is drawn.
function slideTo({ integrand: tables, curves }, now) {
  const n = Math.round((now - tables.start) / tables.step);
  const inView = n >= 0 && n < tables.x.length;
  const points = inView ? outline(tables, n) : [];
  const [tau, values] = [Float64Array.from(points, ([place]) => tables.start + place * tables.step), Float64Array.from(points, ([, value]) => value)];
  const moved = {
    area: { x: tau, y: values.map((value) => value * tables.areaScale) },
    response: inView ? { x: tables.ages.map((age) => now - age).reverse(), y: tables.response.slice().reverse() } : { x: tau, y: values },
  };
  for (const curve of curves) if (curve.slides) Object.assign(curve, moved[curve.slides], { count: moved[curve.slides].x.length });
  return values.reduce((area, value, k) => (k ? area + ((value + values[k - 1]) / 2) * (tau[k] - tau[k - 1]) : 0), 0);
}
