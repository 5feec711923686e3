// The work for the cursor's sample by each method, as rows of squares, and the numbers that the recursion stores.

// The squares stand in so many rows and columns. A side, and a corner's radius, are shares of a column's width.
const [ROWS, COLUMNS, SIDE, CORNER] = [3, 25, 0.84, 0.16];

// One path for all the squares, which is far quicker to draw than an element for each. The last may be cut short.
function squaresPath(count) {
  let path = "";
  for (let k = 0; k < count; k++) {
    const [width, corner] = [SIDE, CORNER].map((length) => length * Math.min(count - k, 1));
    const turn = (right, down) => `a${corner} ${CORNER} 0 0 1 ${right * corner} ${down * CORNER}`;
    const [across, along] = [width - 2 * corner, SIDE - 2 * CORNER];
    path += `M${(k % COLUMNS) + corner} ${Math.floor(k / COLUMNS)}`;
    path += `h${across}${turn(1, 1)}v${along}${turn(-1, 1)}h${-across}${turn(-1, -1)}v${-along}${turn(1, -1)}`;
  }
  return path;
}

function storedName({ letter, term, power }, n) {
  const symbol = letter === "Pbar" ? `<span class="cl-barred">P</span>` : letter;
  // Without the space, term 1 at sample 119 would read as the number 1,119.
  return subscripted(symbol, term ? `${term}, ${n}` : n) + (power === null ? "" : `<sup>(${power})</sup>`);
}

function verdict(naive, recursive, { winsFrom }) {
  if (naive && !recursive) return "Here the recursion has nothing to multiply.";
  const ratio = naive / recursive;
  if (ratio > 1 && ratio < 1.1) return "Here the naive sum does a little more work.";
  if (ratio > 1) return `Here the naive sum does ${ratio < 10 ? numberText(ratio, 2) : `about ${countText(ratio)}`} times the work.`;
  const here = recursive === naive ? "Here they do the same work." : "Here the naive sum does less work.";
  return `${here} ${winsFrom === null ? "The recursion gains only on a longer sum." : `The recursion is ahead from n = ${countText(winsFrom)}.`}`;
}

function render({ model, el }) {
  el.classList.add("cl-work");
  const column = (method) => `<div class="cl-${method}"><div class="cl-heading"></div><div class="cl-count"><b></b> <span></span></div>
    <svg class="cl-squares" aria-hidden="true" viewBox="0 0 ${COLUMNS} ${ROWS}"><path/></svg><p></p></div>`;
  el.innerHTML = `${column("naive")}${column("recursive")}<p class="cl-outcome"></p><div class="cl-stored"></div>`;
  const [naiveColumn, recursiveColumn, outcome, stored] = el.children;
  const cursor = sharedCursor(model.get("cursor"));
  let table = null;

  function fill({ children: [heading, total, squares, words] }, title, multiplications, sentence) {
    writeHtml(heading, `${title}, for ${subscripted("y", cursor.n)}`);
    writeText(total.firstChild, countText(multiplications));
    writeHtml(total.lastChild, `multiplication${multiplications === 1 ? "" : "s"}${table.unit > 1 ? ` <small>(${countText(table.unit)} to a square)</small>` : ""}`);
    writeText(words, sentence);
    const count = multiplications / table.unit;
    if (squares.count !== count) squares.firstChild.setAttribute("d", squaresPath((squares.count = count)));
  }

  function show() {
    el.toggleAttribute("hidden", !table);
    if (!table) return;
    const { n } = cursor;
    const [naive, recursive] = [table.naive, table.recursive].map((counts) => Math.round(interpolate(table.n, counts, n)));
    fill(naiveColumn, "The naive sum", naive, table.naiveWords);
    fill(recursiveColumn, "The recursion", recursive, table.recursiveWords);
    writeText(outcome, verdict(naive, recursive, table));
    const row = rowOf(table.n, n);
    const listed = table.stored.filter(({ lag }) => lag <= n);
    const names = listed.map((entry) => `<span>${storedName(entry, n - entry.lag)} = <b></b></span>`);
    writeHtml(stored, names.join(" ") + (listed.length && table.unlisted ? ` and ${countText(table.unlisted)} more` : ""));
    stored.querySelectorAll("b").forEach((value, k) => writeText(value, row < 0 ? "…" : numberText(listed[k].values[row], 3)));
  }

  function read() {
    const sent = model.get("table");
    table = sent.n && { ...sent, n: doubles(sent.n), naive: doubles(sent.naive), recursive: doubles(sent.recursive) };
    if (table) {
      table.stored = sent.stored.map((entry) => ({ ...entry, values: doubles(entry.values) }));
      table.unit = Math.max(1, roundUp(Math.max(1, ...table.naive, ...table.recursive) / (ROWS * COLUMNS)));
    }
    show();
  }

  model.on("change:table", read);
  cursor.addEventListener("move", show);
  read();
  return () => cursor.removeEventListener("move", show);
}

export default { render };
