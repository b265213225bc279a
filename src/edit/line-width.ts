// How wide a line that a fix writes may be.
import { perSource, type Source } from "../syntax/source";

const NARROWEST = 80;
const USUAL_WIDTHS = [NARROWEST, 100, 120];
const SAMPLE_LINES = 400;

/** Whether `line` is one line that fits the file, with `taken` more columns of other code on it. */
export function fitsLine(source: Source, line: string, taken = 0): boolean {
  if (line.includes("\n")) return false;
  const width = widthOf(line) + taken;
  return width <= NARROWEST || width <= lineWidthOf(source);
}

export function lineWidthOf(source: Source): number {
  return marginOf(source).width;
}

const widthOf = (line: string): number => line.replaceAll("\t", "  ").length;

/** Comments, imports and lines that end in a string are left out, as no formatter wraps those. */
const marginOf = perSource((source): { width: number } => {
  const widths = source.code.lines
    .slice(0, SAMPLE_LINES)
    .filter((line) => line.length > 40 && !/^\s*(\/?\*|\/\/|import )|["'`]\W*$/.test(line))
    .map(widthOf);
  const suits = (limit: number): boolean => widths.filter((width) => width > limit).length <= widths.length / 25;
  return { width: USUAL_WIDTHS.find(suits) ?? 120 };
});
