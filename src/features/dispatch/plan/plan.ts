import type { Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import type { ArmResults } from "../detect/arm-results";
import { typesOf, type TableTypes } from "../types/table-types";
import type { TypeObstacle } from "../types/table-typing";
import { tableOf, type Table, type TableObstacle } from "./table";

/** A table, with its annotations where the file is TypeScript. */
export interface TablePlan extends Table {
  /** "unknown-types" if a person could write them, and we cannot. */
  readonly types: TableTypes | "unknown-types" | undefined;
}

export type PlanObstacle = TableObstacle | Exclude<TypeObstacle, "unknown-types">;

export interface Siting {
  /** Build the table just before this statement, and not once outside the function. */
  readonly before?: Node | undefined;
  /** The entry is fetched ahead of its use. */
  readonly isLookedUpEarly?: boolean;
}

export function planOf(
  source: Source,
  outcomes: readonly [ArmResults, ...ArmResults[]],
  siting: Siting = {},
): TablePlan | PlanObstacle {
  const table = tableOf(source, outcomes, siting.before);
  if (typeof table === "string") return table;
  const types = source.isTypeScript ? typesOf(source, table, siting.isLookedUpEarly ?? false) : undefined;
  return types === "needs-narrowing" ? types : { ...table, types };
}
