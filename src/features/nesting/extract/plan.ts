// Chooses the cuts that bring a nest within the limit. Checking a cut is slow, so only those of the best plan are checked.
import type { TSESTree } from "@typescript-eslint/utils";
import { declined, type Declined } from "../../../edit/rewrite";
import { chainOf, listOf, statementsOf, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { substatementsOf } from "../../../syntax/walk";
import { heightsIn } from "../analysis/depth";
import { cutsAround, priceOfShape, PRICES, type Cut } from "./cuts";
import { Estimator } from "./estimate";
import { canNest } from "./exits";
import { extractionOf, type Extraction, type Obstacle } from "./extraction";

/** A function to extract, with those that have to come out of it in turn. */
export interface PlannedCut {
  readonly extraction: Extraction;
  readonly inner: readonly PlannedCut[];
}

interface Candidate {
  readonly cut: Cut;
  /** A lower bound, until the cut is checked. */
  price: number;
  /** Whether the price has its parameters in it yet. */
  isCounted?: boolean;
  extraction?: Extraction;
}

interface Plan {
  readonly price: number;
  readonly cuts: readonly PlannedCut[];
  readonly unchecked: readonly Candidate[];
}

const NOTHING: Plan = { price: 0, cuts: [], unchecked: [] };
const IMPOSSIBLE: Plan = { ...NOTHING, price: Infinity };

/** The most that one function, or two together, may cost and still be better than the nest. More need a new design. */
const WORST = [220, 155];
export const MOST_FUNCTIONS = WORST.length;
const MOST_CHECKS = 24;
/** A cut that costs no more than this over its estimate is taken, and no other is checked for so small a gain. */
const SLACK = 25;

/** The cheapest functions whose extraction leaves the nest, and each of them, within `max` levels. */
export function planCuts(source: Source, root: Node, max: number): readonly PlannedCut[] | Declined<Obstacle> {
  const heights = heightsIn(source, root);
  const estimator = new Estimator(source, root);
  const candidatesAt = new Map<string, Candidate[]>();
  const plans = new Map<Node, Plan[]>();
  let obstacle: Obstacle | undefined;
  let fallback: Obstacle = "too-small";

  function candidatesFor(list: readonly TSESTree.Statement[], from: number, to: number): Candidate[] {
    const key = `${list[from]?.range[0]} ${to}`;
    const known = candidatesAt.get(key);
    if (known) return known;
    const isHopeless = estimator.takesTooMuch(list[from] as Node);
    if (isHopeless) fallback = "too-many-parameters";
    const cuts = isHopeless ? [] : cutsAround(source, list, from, to);
    const found = cuts.map((cut) => ({ cut, price: priceOfShape(source, cut) })).sort((a, b) => a.price - b.price);
    candidatesAt.set(key, found);
    return found;
  }

  /** The cheaper of `kept` and a plan that cuts the candidate out. Among equals, the larger function wins. */
  function orCut(kept: Plan, candidate: Candidate, inner: Plan, levels: number): Plan {
    const loses = (): boolean => {
      const price = candidate.price + inner.price;
      return price > kept.price || !isWorthIt(price);
    };
    if (loses()) return kept;
    if (!candidate.isCounted) {
      const locals = estimator.of(candidate.cut);
      candidate.isCounted = true;
      candidate.price += typeof locals === "number" ? locals : Infinity;
      if (typeof locals === "string") fallback = locals;
    }
    if (loses()) return kept;
    const { extraction } = candidate;
    const price = candidate.price + inner.price;
    if (!extraction) return { price, cuts: [], unchecked: [candidate, ...inner.unchecked] };
    // The caller tests a signal with an `if`, which takes a level.
    const fits =
      (levels > 0 || !extraction.exits.signal) && inner.cuts.every((one) => canNest(extraction, one.extraction));
    return fits ? { price, cuts: [{ extraction, inner: inner.cuts }], unchecked: inner.unchecked } : kept;
  }

  function fitList(list: readonly TSESTree.Statement[], levels: number): Plan {
    const high = list.flatMap((statement, index) => ((heights.get(statement) ?? 0) > levels ? [index] : []));
    const cutOut = (kept: Plan, indices: readonly number[], accepts: (cut: Cut) => boolean): Plan => {
      if (levels >= max) return kept;
      const inner = together(indices.map((index) => fit(list[index] as Node, max)));
      if (inner.price + PRICES.function > Math.min(kept.price, Number.MAX_VALUE)) return kept;
      return candidatesFor(list, indices[0] ?? 0, indices.at(-1) ?? 0).reduce(
        (best, candidate) => (accepts(candidate.cut) ? orCut(best, candidate, inner, levels) : best),
        kept,
      );
    };
    // Cuts of one list must not overlap, so each starts after the high statement before it, and all but the last end at their own.
    const isApart = (at: number, { range, last }: Cut): boolean =>
      range[0] >= (list[high[at - 1] ?? -1]?.range[1] ?? 0) && (at === high.length - 1 || last === list[high[at] ?? 0]);
    const oneByOne =
      high.length > MOST_FUNCTIONS
        ? IMPOSSIBLE
        : together(
            high.map((index, at) => cutOut(fit(list[index] as Node, levels), [index], (cut) => isApart(at, cut))),
          );
    return high.length > 1 ? cutOut(oneByOne, high, () => true) : oneByOne;
  }

  function fitParts(node: Node, levels: number): Plan {
    if (listOf(node)) return fitList(statementsOf(node as TSESTree.BlockStatement), levels);
    const isConditional = node.type === "IfStatement" || node.type === "SwitchStatement";
    if (isConditional && levels === 0) return IMPOSSIBLE;
    const links = node.type === "IfStatement" ? chainOf(node) : undefined;
    const arms = links
      ? [...links.map(({ consequent }) => consequent), links.at(-1)?.alternate]
      : substatementsOf(node);
    const parts: Plan[] = [];
    for (const arm of arms) {
      const plan = arm ? fit(arm, levels - Number(isConditional)) : NOTHING;
      if (plan === IMPOSSIBLE) return plan;
      if (plan !== NOTHING && parts.push(plan) > MOST_FUNCTIONS) break;
    }
    return together(parts);
  }

  function fit(node: Node, levels: number): Plan {
    if ((heights.get(node) ?? 0) <= levels) return NOTHING;
    const row = plans.get(node) ?? [];
    plans.set(node, row);
    return (row[levels] ??= fitParts(node, levels));
  }

  function together(parts: readonly Plan[]): Plan {
    if (parts.length === 1) return parts[0] ?? NOTHING;
    const price = parts.reduce((sum, part) => sum + part.price, 0);
    if (isWorthIt(price)) {
      return { price, cuts: parts.flatMap(({ cuts }) => cuts), unchecked: parts.flatMap(({ unchecked }) => unchecked) };
    }
    return IMPOSSIBLE;
  }

  function isWorthIt(price: number): boolean {
    if (price === Infinity) return false;
    const count = Math.floor(price / PRICES.function);
    if (price % PRICES.function <= (WORST[Math.max(0, count - 1)] ?? -1)) return true;
    fallback = count > MOST_FUNCTIONS ? "too-many-functions" : "poor-cut";
    return false;
  }

  for (let checks = 0; checks < MOST_CHECKS; plans.clear()) {
    const { price, cuts, unchecked } = fit(root, max);
    if (price === Infinity) break;
    if (unchecked.length === 0) return cuts;
    for (const candidate of unchecked) {
      const result = extractionOf(source, candidate.cut);
      checks++;
      if ("reason" in result) {
        obstacle ??= result.reason;
        candidate.price = Infinity;
        break;
      }
      candidate.extraction = result;
      const price = priceOfShape(source, candidate.cut) + result.price;
      // The other cuts of the nest would most likely need the same home.
      if (price - result.home.price > candidate.price + SLACK || !isWorthIt(price)) candidate.price = price;
    }
  }
  return declined(obstacle ?? fallback);
}
