// Cells as spreadsheets put them on the clipboard: between tabs, and in quotes where they have a line break or a quote.

const CELL = /(?:"((?:[^"]|"")*)"(?=\t|\r|\n|$)|([^\t\r\n]*))(\t|\r\n|\r|\n|$)/gy;
const FORMULA = /^[=+\-@]/;

/** Each line as a list of cells. A blank line counts, or the rest of a column would move up a row. */
export function cellsOf(text) {
  const lines = [[]];
  for (const [, quoted, plain, end] of text.matchAll(CELL)) {
    lines.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).trim().replace(/^'(?=[=+\-@])/, ""));
    if (!end) break;
    if (end !== "\t") lines.push([]);
  }
  return lines.length > 1 && lines.at(-1).join() === "" ? lines.slice(0, -1) : lines;
}

/** What a spreadsheet would run as a formula gets an apostrophe, which `cellsOf` takes off again. */
export function textOfCells(lines) {
  const inert = (cell) => (FORMULA.test(cell) && !Number.isFinite(Number(cell)) ? `'${cell}` : cell);
  const quoted = (cell) => (/["\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return lines.map((cells) => `${cells.map(inert).map(quoted).join("\t")}\n`).join("");
}

/** By the copy event, since `navigator.clipboard` is absent over plain HTTP. */
export function copy(text) {
  const listener = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", listener);
  const done = document.execCommand("copy");
  document.removeEventListener("copy", listener);
  return done;
}
