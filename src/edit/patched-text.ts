// Edits that lie inside each other, such as a rename in an arm that moves.
import { indentAt } from "../syntax/lines";
import { firstIndexFrom, type Range } from "../syntax/nodes";
import type { Source } from "../syntax/source";
import type { Edit } from "./edits";
import { reindented, type Shift } from "./indentation";

/** An edit whose text depends on how far the code around it moves. Patches may lie inside each other. */
export interface Patch {
  readonly range: Range;
  readonly print: (shift: Shift) => string;
}

export function fixedPatch({ range, text }: Edit): Patch {
  return { range, print: () => text };
}

const startOf = ({ range }: Patch): number => range[0];
const isInsertion = ({ range }: Patch): boolean => range[0] === range[1];

/** The file's text with patches made. Only the outermost apply to a range: each prints what it holds through this too. */
export class PatchedText {
  private patches: Patch[] = [];

  constructor(private readonly source: Source) {}

  add(patches: readonly Patch[]): void {
    this.patches = [...this.patches, ...patches].sort(
      (a, b) => startOf(a) - startOf(b) || Number(isInsertion(b)) - Number(isInsertion(a)) || b.range[1] - a.range[1],
    );
  }

  /** The text of `range`, for a line that has `indent`. */
  moved(range: Range, indent: string, edits: readonly Edit[] = []): string {
    return this.shifted(range, { from: indentAt(this.source, range[0]), to: indent }, edits);
  }

  shifted(range: Range, shift: Shift, edits: readonly Edit[] = []): string {
    // An insertion at the very edge belongs to the code around the range.
    const inner = this.outermostIn(range).filter((patch) => !isInsertion(patch) || !range.includes(startOf(patch)));
    return reindented(this.source, range, shift, [...edits, ...printed(inner, shift)]);
  }

  /** The edits that make every patch in the file as it stands. */
  edits(): Edit[] {
    return printed(this.outermostIn([0, Infinity]), { from: "", to: "" });
  }

  /** The patches that apply to a range, in source order. */
  outermostIn([start, end]: Range): Patch[] {
    const { patches } = this;
    const found: Patch[] = [];
    let index = firstIndexFrom(patches, start, startOf);
    for (let patch = patches[index]; patch && startOf(patch) <= end; patch = patches[index]) {
      const fits = patch.range[1] <= end;
      if (fits) found.push(patch);
      index = Math.max(index + 1, fits ? firstIndexFrom(patches, patch.range[1], startOf) : 0);
    }
    return found;
  }
}

function printed(patches: readonly Patch[], shift: Shift): Edit[] {
  return patches.map(({ range, print }) => ({ range, text: print(shift) }));
}
