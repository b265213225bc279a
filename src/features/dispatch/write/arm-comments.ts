// Gives each comment of a dispatch a place in the new code: at a row of the table, in a handler, or with the default.
import {
  annotated,
  joinRemarks,
  Notes,
  rangeWithRemarks,
  type Remarks,
  type Section,
} from "../../../edit/attach-comments";
import { commentText, excerptOf, moved, type Text } from "../../../edit/code";
import { ownRange } from "../../../edit/layout";
import type { Comment } from "../../../syntax/comments";
import { listOf, type Node, type Range } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import type { Arm, Dispatch } from "../detect/dispatch";
import { isMarker } from "../detect/fallthrough";

export const NO_REMARKS: Remarks = { above: [], after: [] };

export class ArmComments {
  /** What the dispatch takes up in the file. */
  readonly range: Range;
  readonly notes: Notes;
  private readonly sections: ReadonlyMap<Arm, Section>;

  /** `keptIn` gives the parts of an arm's statement that move as text, with the comments inside them. */
  constructor(
    private readonly source: Source,
    { head, last, arms }: Dispatch,
    keptIn: (statement: Node, arm: Arm) => Range[],
  ) {
    const sectionOf = (arm: Arm): Section => {
      const labels = [...new Set(arm.keys.flat())].sort((a, b) => a.range[0] - b.range[0]);
      const anchors = [
        ...labels.map((node) => ({ node, kept: [node.range] })),
        ...arm.body.map((node) => ({ node, kept: keptIn(node, arm) })),
      ];
      return { range: arm.range, anchors, claims: (comment: Comment) => arm.fallsThrough && isMarker(comment) };
    };
    // The `;` of `switch (a) { … };` goes with the switch.
    const stray = last.type === "SwitchStatement" && listOf(last.parent) ? source.code.getTokenAfter(last) : undefined;
    this.range = rangeWithRemarks(
      source,
      head,
      stray?.value === ";" && stray.range[0] === last.range[1]
        ? (source.code.getNodeByRangeIndex(stray.range[0]) ?? last)
        : last,
    );
    this.sections = new Map(arms.map((arm) => [arm, sectionOf(arm)]));
    const selector = head.type === "SwitchStatement" ? excerptOf(source, head.discriminant, 1).range : undefined;
    const opening = selector ? [{ range: selector, anchors: [{ node: head, kept: [selector] }] }] : [];
    this.notes = new Notes(source, this.range, [...opening, ...this.sections.values()]);
  }

  /** Statements of an arm as they are, with the comments around them. */
  statements(statements: readonly Node[]): Text[] {
    const { source } = this;
    return statements.flatMap((node) => annotated(source, moved(source, ownRange(source, node)), this.notes.of(node)));
  }

  /** The comments that come after all of an arm's code. */
  tailOf(arm: Arm): Text[] {
    return this.notes.tailOf(this.sections.get(arm)).map((comment) => commentText(this.source, comment));
  }

  /** All the comments of an arm's body, for where it becomes one line. */
  remarksOf(arm: Arm): Remarks {
    const tail = { above: this.notes.tailOf(this.sections.get(arm)), after: [] };
    return joinRemarks([...arm.body.map((statement) => this.notes.of(statement)), tail]);
  }
}
