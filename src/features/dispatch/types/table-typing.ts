import type { Node } from "../../../syntax/nodes";
import type { ArmResults, Step } from "../detect/arm-results";
import type { HandlerBody, Input } from "../plan/handler-inputs";

/** Why TypeScript would reject the table: it is known to, or the file's syntax cannot show that it would not. */
export type TypeObstacle = "needs-narrowing" | "unknown-types";

/** The type of a selector, as a table's keys have it. */
export interface KeyType {
  readonly text: string;
  /** Every value that the type allows, if they are few and are strings or numbers. */
  readonly members?: readonly (string | number)[] | undefined;
  /** Whether it has too many values for any switch to name them all. */
  readonly isOpen: boolean;
}

/** What some arms give, and what is done with it. */
export interface Results extends Pick<ArmResults, "mode" | "assignment"> {
  readonly steps: readonly Omit<Step, "arm" | "before">[];
}

/** Answers what a table needs to know of types: from the checker, or without it from the file's annotations. */
export interface Typing {
  keyType(selector: Node, labels: readonly Node[]): KeyType;
  /** What the arms give, as text; in an async function, what they give once awaited. */
  resultType(results: Results): string | undefined;
  /** Whether these values are promises: all, none, or some (or it is not known). */
  promises(values: readonly Node[]): "all" | "none" | "some";
  /** The type of each input as text, if the pieces still compile where no test on `subjects` guards them. */
  inputTypes(
    pieces: readonly HandlerBody[],
    inputs: readonly Input[],
    subjects: readonly Node[],
  ): string[] | TypeObstacle;
  /** Why `use`, which stays where it is, may not do without the narrowing of `subject`. */
  obstacleTo(use: Node, subject: Node): TypeObstacle | undefined;
  /** Whether testing one property of this object or pattern may tell the compiler about the others. */
  mayBeUnion(node: Node): boolean;
  /** Whether the runtime that the file is compiled for has `Object.hasOwn`. */
  hasOwnMethod(): boolean;
}
