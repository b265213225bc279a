import type { TSESTree } from "@typescript-eslint/utils";
import { chainOf, isExit, listOf, statementsOf, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { substatementsOf } from "../../../syntax/walk";
import { heightsIn } from "../analysis/depth";
import { endingAfter } from "./copy-function-tail";
import { bestExtraction, LOWEST_PRICE, lowestPriceOf, type Extraction } from "./cost";
import { returnsResult } from "./write-exits";

/** A function to extract, with those that have to come out of it in turn. */
export interface PlannedCut {
  readonly extraction: Extraction;
  readonly inner: readonly PlannedCut[];
}

interface Plan {
  /** Only a lower bound, while any of its cuts is `unchecked`. */
  readonly price: number;
  readonly cuts: readonly PlannedCut[];
  readonly unchecked: readonly Candidate[];
}

interface Candidate {
  readonly statements: readonly TSESTree.Statement[];
  readonly passesValue: boolean;
}

const NOTHING: Plan = { price: 0, cuts: [], unchecked: [] };
const IMPOSSIBLE: Plan = { ...NOTHING, price: Infinity };

const keyOf = ({ statements, passesValue }: Candidate): string =>
  `${statements[0]?.range[0]}+${statements.length} ${passesValue}`;

/**
 * The cheapest set of functions whose extraction leaves the tower, and each of them, within `max` levels.
 * Checking a cut is slow, so it plans with lower bounds, checks the cuts of the best plan alone, and plans again.
 */
export function planCuts(source: Source, root: Node, max: number): readonly PlannedCut[] | undefined {
  const heights = heightsIn(source, root);
  const plans = new Map<Node, (Plan | undefined)[]>();
  const estimates: { row: (Plan | undefined)[]; levels: number }[] = [];
  const extractions = new Map<string, Extraction | undefined>();

  /** The cheaper of `kept` and a plan that cuts `statements` out. Among equals, the larger function wins. */
  function orCut(kept: Plan, statements: readonly TSESTree.Statement[], levels: number): Plan {
    // A cut can only pay if it saves a function, or may beat the one that is planned.
    if (kept.price <= LOWEST_PRICE || levels >= max) return kept;
    const inner = together(statements.map((node) => fit(node, max)));
    if (inner.price + LOWEST_PRICE >= kept.price) return kept;
    const lowest = inner.price + lowestPriceOf(source, statements);
    if (lowest > kept.price) return kept;
    if (inner.unchecked.length > 0) return { ...inner, price: lowest };
    const candidate = { statements, passesValue: inner.cuts.some(({ extraction }) => returnsResult(extraction)) };
    const key = keyOf(candidate);
    if (!extractions.has(key)) return { price: lowest, cuts: [], unchecked: [candidate] };

    const extraction = extractions.get(key);
    // The caller tests a signal with an `if`, which takes a level.
    if (!extraction || (extraction.protocol.kind === "signal" && levels === 0)) return kept;
    const price = extraction.price + inner.price;
    return price <= kept.price ? { price, cuts: [{ extraction, inner: inner.cuts }], unchecked: [] } : kept;
  }

  function fitList(node: TSESTree.BlockStatement | TSESTree.SwitchCase, levels: number): Plan {
    const statements = statementsOf(node);
    const tooHigh = statements.filter((statement) => (heights.get(statement) ?? 0) > levels);
    const oneByOne = together(tooHigh.map((statement) => orCut(fit(statement, levels), [statement], levels)));
    const last = statements.at(-1);
    const beforeExit = last && isExit(last) ? orCut(oneByOne, statements.slice(0, -1), levels) : oneByOne;
    // An exit with no value says most where it is.
    const keepsExit = last && isExit(last) && !("argument" in last && last.argument) && beforeExit.price < Infinity;
    const whole = keepsExit ? beforeExit : orCut(beforeExit, statements, levels);
    const ending = whole.price === Infinity ? endingAfter(source, node) : undefined;
    return ending ? orCut(whole, [...statements, ...ending], levels) : whole;
  }

  function fitParts(node: Node, levels: number): Plan {
    if (listOf(node)) return fitList(node as TSESTree.BlockStatement, levels);
    if (node.type !== "IfStatement" && node.type !== "SwitchStatement") {
      return together(substatementsOf(node).map((part) => fit(part, levels)));
    }
    if (levels === 0) return IMPOSSIBLE;
    const links = node.type === "IfStatement" ? chainOf(node) : [];
    const arms =
      links.length > 0
        ? [...links.map(({ consequent }) => consequent), links.at(-1)?.alternate]
        : substatementsOf(node);
    return together(arms.map((arm) => (arm ? fit(arm, levels - 1) : NOTHING)));
  }

  function fit(node: Node, levels: number): Plan {
    if ((heights.get(node) ?? 0) <= levels) return NOTHING;
    const row = plans.get(node) ?? [];
    plans.set(node, row);
    const known = row[levels];
    if (known) return known;
    const plan = (row[levels] = fitParts(node, levels));
    if (plan.unchecked.length > 0) estimates.push({ row, levels });
    return plan;
  }

  for (;;) {
    const { price, cuts, unchecked } = fit(root, max);
    if (price === Infinity) return undefined;
    if (unchecked.length === 0) return cuts;
    for (const one of unchecked) extractions.set(keyOf(one), bestExtraction(source, one.statements, one.passesValue));
    for (const { row, levels } of estimates.splice(0)) row[levels] = undefined;
  }
}

function together(all: readonly Plan[]): Plan {
  const plans = all.filter((plan) => plan !== NOTHING);
  if (plans.includes(IMPOSSIBLE)) return IMPOSSIBLE;
  if (plans.length <= 1) return plans[0] ?? NOTHING;
  return {
    price: plans.reduce((sum, { price }) => sum + price, 0),
    cuts: plans.flatMap(({ cuts }) => cuts),
    unchecked: plans.flatMap(({ unchecked }) => unchecked),
  };
}
