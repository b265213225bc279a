// The one way to quote code in a message.
import type { Node } from "./nodes";
import type { Source } from "./source";

const LONGEST = 40;

/** Code as a message quotes it: in backticks, on one line, and cut short if it is long. */
export function mention(source: Source, node: Node): string {
  const [start, end] = node.range;
  const text = source.text.slice(start, Math.min(end, start + LONGEST * 4)).replace(/\s+/g, " ");
  return `\`${text.length > LONGEST ? `${text.slice(0, LONGEST - 1)}…` : text}\``;
}
