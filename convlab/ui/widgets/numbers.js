// How the browser rounds and writes a number. It gives the same text as `number` in core/support/formatting.py.

function numberText(value, digits = 4) {
  if (!Number.isFinite(value)) return "–";
  const rounded = roundedHalfToEven(value, Math.min(digits, 15));
  const exponent = Number(rounded.toExponential().split("e")[1]);
  const plain = exponent >= -4 && exponent < digits;
  return (plain ? String(rounded) : rounded.toExponential().replace("+", "")).replaceAll("-", "−");
}

// JavaScript rounds an exact half away from zero, and Python to the even digit.
function roundedHalfToEven(value, digits) {
  const [mantissa, exponent] = value.toExponential(100).split("e");
  const kept = mantissa.slice(0, mantissa.indexOf(".") + digits);
  const isHalf = /^50*$/.test(mantissa.slice(kept.length));
  const isEven = Number(kept.replace(".", "").at(-1)) % 2 === 0;
  return Number(isHalf && isEven ? `${kept}e${exponent}` : value.toPrecision(digits));
}

const countText = (count) => String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");

// The next of 1, 2 or 5 times a power of ten.
function roundUp(size) {
  const decade = 10 ** Math.floor(Math.log10(size));
  return decade * [1, 2, 5, 10].find((factor) => factor * decade >= size * 0.999);
}

// The doubles that the kernel sent as bytes.
const doubles = (bytes) => new Float64Array(bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.byteLength));

// The first index whose x is at least the given one.
function indexFrom(xs, x) {
  let [low, high] = [0, xs.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (xs[middle] < x) low = middle + 1;
    else high = middle;
  }
  return low;
}

// On the straight line between the two nearest points, and level beyond the ends.
function interpolate(xs, ys, x) {
  const after = indexFrom(xs, x);
  if (after === xs.length) return ys.at(-1);
  if (after === 0 || xs[after] === x) return ys[after];
  return ys[after - 1] + ((x - xs[after - 1]) / (xs[after] - xs[after - 1])) * (ys[after] - ys[after - 1]);
}
