// What would cross the edge of a cut, told from two lists that are made once for its nest. It spares most cuts a check.
import { jumpTarget } from "../../../semantics/control/jumps";
import { alwaysExits } from "../../../semantics/control/reachability";
import { usageOf } from "../../../semantics/fragment";
import { closest, firstIndexFrom, isCodeUnit, isJump, type Exit, type Node } from "../../../syntax/nodes";
import { referencesIn, scopeAt, type Variable } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { walkStatements } from "../../../syntax/walk";
import { tailExitOf } from "../analysis/tail-exit";
import { helperOf, isType, MOST_PARAMETERS, PRICES, type Cut } from "./cuts";
import { isSameAs } from "./exits";

/** The least that a cut's parameters and exits cost, or why it is not worth checking. */
export type Estimate = number | "too-many-parameters" | "several-results" | "mixed-exits";

interface Use {
  readonly at: number;
  readonly variable: Variable;
  readonly declaredAt: number;
  readonly isWrite: boolean;
}

/** How the caller would learn of the cut's exits: not at all, by returning the call, or by testing it. */
type Leaving = "none" | "direct" | "signal";

const startOfUse = ({ at }: Use): number => at;
const startOfExit = ({ range }: Exit): number => range[0];

export class Estimator {
  /** The uses of the variables of the nest's own function, and the nest's exits, in source order. */
  private readonly uses: Use[] = [];
  private readonly exits: Exit[] = [];
  /** The nest's function, if a new one may stand in its body. */
  private readonly closure: Node | undefined;

  constructor(
    private readonly source: Source,
    root: Node,
  ) {
    const { variableScope } = scopeAt(source, root);
    for (const reference of referencesIn(source, root.range)) {
      const variable = reference.resolved;
      if (variable?.scope.variableScope !== variableScope) continue;
      if (variable.scope.block.type === "Program" || isType(variable)) continue;
      const declaredAt = variable.identifiers[0]?.range[0] ?? 0;
      this.uses.push({ at: reference.identifier.range[0], variable, declaredAt, isWrite: reference.isWrite() });
    }
    walkStatements(root, (node) => void ((node.type === "ReturnStatement" || isJump(node)) && this.exits.push(node)));
    const unit = closest(root, isCodeUnit) ?? root;
    this.closure = helperOf(source, unit) && unit;
  }

  /** Whether `node` alone takes so many variables from outside its list that no cut around it can do. */
  takesTooMuch({ range, parent }: Node): boolean {
    if (this.closure) return false;
    const inputs = new Set<Variable>();
    let index = firstIndexFrom(this.uses, range[0], startOfUse);
    for (let use = this.uses[index]; use && use.at < range[1]; use = this.uses[++index]) {
      const isOuter = use.declaredAt < (parent?.range[0] ?? 0);
      if (isOuter && inputs.add(use.variable).size > MOST_PARAMETERS + 1) return true;
    }
    return false;
  }

  of(cut: Cut): Estimate {
    if (cut.copied > 0) return 0;
    const leaving = this.leavingOf(cut);
    if (!leaving) return "mixed-exits";
    const signal = leaving === "signal" ? PRICES.signal : 0;
    const price = this.tally(cut, leaving);
    if (typeof price === "number") return price + signal;
    const inside = this.closure ? this.tally(cut, leaving, this.closure) : price;
    return typeof inside === "number" ? inside + signal + PRICES.closure : inside;
  }

  private leavingOf({ range, last }: Cut): Leaving | undefined {
    const { source } = this;
    const [from, to] = range.map((offset) => firstIndexFrom(this.exits, offset, startOfExit));
    const exits = this.exits.slice(from, to).filter((exit) => !isJump(exit) || jumpTarget(exit).range[0] < range[0]);
    if (exits.length === 0) return "none";
    const tail = tailExitOf(source, last);
    const givesValue = !exits.some(isJump) && exits.some((exit) => "argument" in exit && exit.argument);
    if (givesValue && (tail?.kind === "return" || tail?.kind === "copy" || alwaysExits(source, last))) return "direct";
    // Any other answer needs a path that does not leave.
    if (exits.at(-1) === last) return undefined;
    return exits.every((exit) => isSameAs(source, exit, tail)) ? "none" : "signal";
  }

  /** The variables of the body of `closure` need no passing. Most cuts fail within their first lines. */
  private tally({ range }: Cut, leaving: Leaving, closure?: Node): Estimate {
    const inputs = new Set<Variable>();
    const mostResults = { none: 1, signal: 0, direct: Infinity }[leaving];
    const results = new Set<Variable>();
    let index = firstIndexFrom(this.uses, range[0], startOfUse);
    for (let use = this.uses[index]; use && use.at < range[1]; use = this.uses[++index]) {
      const { variable } = use;
      if (variable.scope.block === closure) continue;
      // One of the inputs may be the result instead.
      if (use.declaredAt < range[0] && inputs.add(variable).size > MOST_PARAMETERS + 1) return "too-many-parameters";
      const isResult = use.isWrite && usageOf(this.source, variable).lastRead >= range[1];
      if (isResult && results.add(variable).size > mostResults) return "several-results";
    }
    const count = inputs.size - Number([...results].some((variable) => inputs.has(variable)));
    return count > MOST_PARAMETERS ? "too-many-parameters" : count * PRICES.parameter;
  }
}
