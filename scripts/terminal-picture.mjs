// Draws a terminal's output, with its ANSI colours, as an SVG picture.
const COLUMNS = 112;
const [CHARACTER_WIDTH, LINE_HEIGHT, MARGIN] = [7.8, 18, 16];
const PLAIN = "#e6edf3";
const COLOURS = { 2: "#8b949e", 31: "#ff7b72", 32: "#7ee787", 33: "#e3b341", 36: "#79c0ff" };
const ESCAPE = "\u001B";

/** Each character of a line with its colour. Bold and underlined text is drawn plain. */
function cellsOf(line) {
  let colour = PLAIN;
  return line.split(ESCAPE).flatMap((part, at) => {
    const [sequence = "", code] = (at > 0 && /^\[([\d;]*)m/.exec(part)) || [];
    if (code !== undefined && code !== "1") colour = COLOURS[code] ?? PLAIN;
    return [...part.slice(sequence.length)].map((character) => ({ character, colour }));
  });
}

const textOf = (cells) => cells.map(({ character }) => character).join("");

/** Breaks a long line at spaces, and indents what follows. */
function wrapped(cells) {
  if (cells.length <= COLUMNS) return [cells];
  const indent = cellsOf(" ".repeat(16));
  const space = textOf(cells).lastIndexOf(" ", COLUMNS);
  const end = space > indent.length ? space + 1 : COLUMNS;
  return [cells.slice(0, end), ...wrapped([...indent, ...cells.slice(end)])];
}

function spansOf(cells) {
  const starts = cells.flatMap(({ colour }, at) => (colour === cells[at - 1]?.colour ? [] : [at]));
  return starts.map((start, nth) => {
    const text = textOf(cells.slice(start, starts[nth + 1])).replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
    return `<tspan fill="${cells[start].colour}">${text}</tspan>`;
  });
}

export function terminalPicture(output) {
  const rows = output.split("\n").flatMap((line) => wrapped(cellsOf(line)));
  const [width, height] = [COLUMNS * CHARACTER_WIDTH, rows.length * LINE_HEIGHT].map((size) =>
    Math.ceil(size + 2 * MARGIN),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="13">`,
    `<rect width="100%" height="100%" rx="8" fill="#0d1117"/>`,
    ...rows.map(
      (cells, row) =>
        `<text x="${MARGIN}" y="${MARGIN + 13 + row * LINE_HEIGHT}" xml:space="preserve" style="white-space:pre">${spansOf(cells).join("")}</text>`,
    ),
    "</svg>\n",
  ].join("\n");
}
