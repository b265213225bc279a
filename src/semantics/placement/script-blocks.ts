// The parts of a Vue, Svelte or Astro file that are script, as against markup.
import type { Range } from "../../syntax/nodes";
import { perSource, SCRIPT_TAG, type Source } from "../../syntax/source";

/** The script around `offset`: the whole of a plain file, one block of a component, or undefined in markup. */
export function scriptBlockAt(source: Source, offset: number): Range | undefined {
  return scriptBlocksOf(source).find(([start, end]) => start <= offset && offset <= end);
}

const scriptBlocksOf = perSource(({ kind, text }): Range[] => {
  if (kind === "plain" || kind === "unknown") return [[0, text.length]];
  if (kind === "astro") {
    const [whole, opening = ""] = /^((?:\s|<!--[^]*?-->)*---)[^]*?\n(?=---)/.exec(text) ?? [];
    return whole ? [[opening.length, whole.length]] : [];
  }
  // A comment may hold a tag, as in `<!-- <script> -->`, and so may a string in a script.
  const parts = new RegExp(`<!--[^]*?-->|(${SCRIPT_TAG.source})(?<!/>)([^]*?)</script\\s*>`, "gi");
  return [...text.matchAll(parts)].flatMap(({ index, 1: tag, 2: script = "" }): Range[] =>
    tag ? [[index + tag.length, index + tag.length + script.length]] : [],
  );
});
