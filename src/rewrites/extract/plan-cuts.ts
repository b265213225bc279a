import type { TSESTree } from "@typescript-eslint/utils";
import { heightsIn } from "../../analysis/flow/towers";
import { chainOf, isExit, listOf, statementsOf, type Node } from "../../syntax/nodes";
import type { Source } from "../../syntax/source";
import { substatementsOf } from "../../syntax/walk";
import { returnsResult } from "./exits";
import { bestExtraction, LOWEST_PRICE, lowestPriceOf, type Extraction } from "./extraction";
import { endingAfter } from "./with-ending";

/** A function to extract, with those that have to come out of it in turn. */
export interface PlannedCut {
  readonly extraction: Extraction;
  readonly inner: readonly PlannedCut[];
}

interface Plan {
  readonly price: number;
  readonly cuts: readonly PlannedCut[];
}

const NOTHING: Plan = { price: 0, cuts: [] };
const IMPOSSIBLE: Plan = { price: Infinity, cuts: [] };

/** The cheapest set of functions whose extraction leaves the tower, and each of them, within `max` levels. */
export function planCuts(source: Source, root: Node, max: number): readonly PlannedCut[] | undefined {
  const heights = heightsIn(source, root);
  const plans = new Map<Node, Plan[]>();
  const extractions = new Map<string, Extraction | undefined>();

  function extractionOf(statements: readonly TSESTree.Statement[], inner: Plan): Extraction | undefined {
    const passesValue = inner.cuts.some(({ extraction }) => returnsResult(extraction));
    const key = `${statements[0]?.range[0]}+${statements.length} ${passesValue}`;
    if (!extractions.has(key)) extractions.set(key, bestExtraction(source, statements, passesValue));
    return extractions.get(key);
  }

  /** The cheaper of `kept` and a plan that cuts `statements` out. Among equals, the larger function wins. */
  function orCut(kept: Plan, statements: readonly TSESTree.Statement[], levels: number): Plan {
    // A cut can only pay if it saves a function, or may beat the one that is planned.
    const inner =
      kept.price > LOWEST_PRICE && levels < max ? together(statements.map((node) => fit(node, max))) : IMPOSSIBLE;
    const mayPay =
      inner.price + LOWEST_PRICE < kept.price && inner.price + lowestPriceOf(source, statements) <= kept.price;
    const extraction = mayPay ? extractionOf(statements, inner) : undefined;
    // The caller tests a signal with an `if`, which takes a level.
    if (!extraction || (extraction.protocol.kind === "signal" && levels === 0)) return kept;
    const price = extraction.price + inner.price;
    return price <= kept.price && price < Infinity ? { price, cuts: [{ extraction, inner: inner.cuts }] } : kept;
  }

  function fitList(node: TSESTree.BlockStatement | TSESTree.SwitchCase, levels: number): Plan {
    const statements = statementsOf(node);
    const oneByOne = together(statements.map((statement) => orCut(fit(statement, levels), [statement], levels)));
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
    const known = plans.get(node) ?? [];
    plans.set(node, known);
    return (known[levels] ??= fitParts(node, levels));
  }

  const plan = fit(root, max);
  return plan.price < Infinity ? plan.cuts : undefined;
}

function together(plans: readonly Plan[]): Plan {
  return { price: plans.reduce((sum, { price }) => sum + price, 0), cuts: plans.flatMap(({ cuts }) => cuts) };
}
