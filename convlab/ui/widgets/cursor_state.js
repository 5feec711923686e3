// The cursor n, which several widgets share within the browser, so that moving it needs no trip to the kernel.
// It has `n`, the table `samples` ({ n, t, y, meaning }) and `moveTo(n)`, and it fires "move".
function sharedCursor(id) {
  const all = (globalThis.convlabCursors ??= new Map());
  if (!all.has(id)) all.set(id, Object.assign(new EventTarget(), { n: 0, samples: null }));
  return all.get(id);
}

const timeOfCursor = ({ samples, n }) => interpolate(samples.n, samples.t, n);
const sampleAtTime = ({ samples }, t) => Math.round(interpolate(samples.t, samples.n, t));

// A long signal's tables hold only some samples. This is -1 for the others, until the kernel adds the row.
function rowOf(numbers, n) {
  const row = indexFrom(numbers, n);
  return numbers[row] === n ? row : -1;
}

const subscripted = (letter, n) => `<i>${letter}</i><sub>${n}</sub>`;
