// Finds each comment a place in code that is written anew, such as the rows of a table.
import { commentsIn, trailingComments, type Comment } from "../syntax/comments";
import { startsLine } from "../syntax/lines";
import { contains, firstIndexFrom, type Node, type Range } from "../syntax/nodes";
import type { Source } from "../syntax/source";
import { code, commentText, type Text } from "./code";
import { ownRange } from "./layout";

/** A node that reappears in the new code. Comments inside `kept` move with its text; those around it need a place. */
export interface CommentOwner {
  readonly node: Node;
  readonly kept: readonly Range[];
}

/** A stretch of the old code whose comments stay together: an arm, or a row. */
export interface Section {
  readonly range: Range;
  readonly anchors: readonly CommentOwner[];
  /** Whether a comment that comes after the section, on a line of its own, is still about it. */
  readonly claims?: (comment: Comment) => boolean;
}

export interface Remarks {
  readonly above: Comment[];
  readonly after: Comment[];
}

/** Gives each comment of a range that is rewritten to the node that it is about. */
export class Notes {
  private readonly remarks = new Map<Node, Remarks>();
  private readonly tails = new Map<Section, Comment[]>();

  constructor(
    private readonly source: Source,
    range: Range,
    private readonly sections: readonly Section[],
  ) {
    for (const comment of commentsIn(source, range)) this.file(comment);
  }

  of(node: Node): Remarks {
    return this.remarks.get(node) ?? { above: [], after: [] };
  }

  /** The comments that come after all of a section's code. */
  tailOf(section: Section | undefined): Comment[] {
    return (section && this.tails.get(section)) ?? [];
  }

  private file(comment: Comment): void {
    const [start] = comment.range;
    const isTrailing = !startsLine(this.source, start);
    const at = firstIndexFrom(this.sections, start, ({ range }) => range[0]);
    const [earlier, later] = [this.sections[at - 1], this.sections[at]];
    const staysBehind = earlier && (start < earlier.range[1] || isTrailing || earlier.claims?.(comment));
    const section = staysBehind ? earlier : (later ?? earlier);
    if (!section) return;

    const index = firstIndexFrom(section.anchors, start, ({ node }) => node.range[0]);
    const [before, next] = [section.anchors[index - 1], section.anchors[index]];
    if ([before, next].some((anchor) => anchor?.kept.some((kept) => contains(kept, comment.range)))) return;
    if (before && start < before.node.range[1]) this.remarksOf(before.node).above.push(comment);
    else if (before && isTrailing) this.remarksOf(before.node).after.push(comment);
    else if (next) this.remarksOf(next.node).above.push(comment);
    else this.tails.set(section, [...this.tailOf(section), comment]);
  }

  private remarksOf(node: Node): Remarks {
    const remarks = this.of(node);
    this.remarks.set(node, remarks);
    return remarks;
  }
}

export function joinRemarks(all: readonly Remarks[]): Remarks {
  return { above: all.flatMap(({ above }) => above), after: all.flatMap(({ after }) => after) };
}

/** A line of code with its comments. Only one can follow it on its line, so any others go above. */
export function annotated(source: Source, line: Text, { above, after }: Remarks): Text[] {
  const last = after.at(-1);
  const comments = [...above, ...after.slice(0, -1)].map((comment) => commentText(source, comment));
  return [...comments, last ? code`${line} ${commentText(source, last)}` : line];
}

/** From the start of `first` to the end of `last`, with the comments that end its line. */
export function rangeWithRemarks(source: Source, first: Node, last: Node): Range {
  const comment = trailingComments(source, last).at(-1);
  const isNextOnLine = source.code.getTokenAfter(last)?.loc.start.line === last.loc.end.line;
  return [first.range[0], comment && !isNextOnLine ? comment.range[1] : ownRange(source, last)[1]];
}
