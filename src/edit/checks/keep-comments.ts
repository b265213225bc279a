// Whether edits keep every comment of the text that they replace.
import { commentsIn } from "../../syntax/comments";
import type { Source } from "../../syntax/source";
import type { Edit } from "../edits";

/** Whether `text` has each of `parts`, as often as they are listed. */
function holdsAll(text: string, parts: readonly string[]): boolean {
  const resumeAt = new Map<string, number>();
  return parts.every((part) => {
    const at = text.indexOf(part, resumeAt.get(part));
    resumeAt.set(part, at + part.length);
    return at >= 0;
  });
}

function holdsInOrder(text: string, parts: readonly string[]): boolean {
  let end = 0;
  return parts.every((part) => {
    const at = text.indexOf(part, end);
    end = at + part.length;
    return at >= 0;
  });
}

const squeeze = (text: string): string => text.replace(/\s+/g, " ").trim();
/**
 * Whether the edits still hold each comment of the text that they replace, though it may move from one to another.
 * A last check before they are offered.
 */
export function keepsComments(source: Source, edits: readonly Edit[]): boolean {
  const isOverlapping = (edit: Edit): boolean =>
    edits.some(({ range }) => range[0] < edit.range[0] && edit.range[0] < range[1]);
  if (edits.some(isOverlapping)) return false;
  const text = edits.map((edit) => edit.text).join("\n");
  const comments = edits
    .flatMap(({ range }) => commentsIn(source, range))
    .map(({ range }) => source.text.slice(...range));
  // The lines of a comment may be indented anew. Most edits keep their order, so the slower search is seldom needed.
  const lines = comments.flatMap((comment) => comment.split("\n").map((line) => line.trim()));
  return holdsInOrder(text, lines) || holdsAll(squeeze(text), comments.map(squeeze));
}
