// The invariant of every edit: a removal names only what the code created, through a binding that nothing else writes.
// This reads the code backwards from the name, and accepts a short list of forms. It does not trust the alias trace,
// which follows a path through `dirname`, `replace` and the like.
import { accessesOf, callOf, classAround, memberKey, outermost } from "../../../semantics/classes";
import { isCall, unwrap, type Call, type FunctionNode, type Node } from "../../../syntax/nodes";
import { variableOf, type Variable } from "../../../syntax/scope";
import { walkStatements } from "../../../syntax/walk";
import { catalogueSitesAt } from "../acquire/from-catalogue";
import { namedSitesOf } from "../acquire/from-temp-path";
import { calleeOf } from "../acquire/imported-helpers";
import { builtInMethod } from "../knowledge/built-ins";
import { fsCallOf, pathHelperOf } from "../knowledge/calls";
import { isEmptySentinel } from "../lifetime/conditions";
import { perContext, type ResourceContext } from "../model/context";
import { awaited, ITEM, memberAt, type Value } from "../model/values";

/** The members that lead from a value to the path: `["dir"]` for `job.dir`, `[ITEM]` for each item of a list. */
type Keys = readonly string[];

/** The most variables, members and helpers that one question follows. It also ends cycles. */
const MOST_STEPS = 60;

const namedPathsOf = perContext((context) => new Set(namedSitesOf(context).map(({ named }) => named?.variable)));

/** Whether `node`, or its member `keys`, can hold no other path than one that an acquire has just created. */
export function isOwnPath(context: ResourceContext, node: Node, keys: Keys = []): boolean {
  return new OwnPaths(context, { left: MOST_STEPS }).holds(node, keys);
}

class OwnPaths {
  constructor(
    private readonly context: ResourceContext,
    private readonly steps: { left: number },
  ) {}

  holds(expression: Node, keys: Keys): boolean {
    const node = unwrap(expression);
    if (isEmptySentinel(node)) return true;
    if (this.steps.left-- <= 0) return false;
    if (node.type === "AwaitExpression") return this.holds(node.argument, keys);
    if (node.type === "Identifier") return this.variableHolds(variableOf(this.context.source, node), keys);
    if (node.type === "ConditionalExpression") {
      return this.holds(node.consequent, keys) && this.holds(node.alternate, keys);
    }
    if (node.type === "MemberExpression") return this.memberHolds(node.object, [memberKey(node) ?? "", ...keys]);
    if (node.type === "PropertyDefinition") return this.fieldHolds(node.parent, [memberKey(node) ?? "", ...keys]);
    return isCall(node) ? this.resultHolds(node, keys) : this.literalHolds(node, keys);
  }

  private literalHolds(node: Node, [key, ...rest]: Keys): boolean {
    if (node.type === "ArrayExpression") {
      return key === ITEM && node.elements.every((one) => !!one && this.holds(one, rest));
    }
    if (node.type !== "ObjectExpression") return false;
    // In `{ dir, ...options }` the spread may bring another `dir`.
    const last = node.properties.findLast((one) => one.type !== "Property" || (memberKey(one) ?? key) === key);
    const hasMethod = node.properties.some((one) => one.type === "Property" && one.value.type === "FunctionExpression");
    if (hasMethod && !this.fieldHolds(node, [key ?? "", ...rest])) return false;
    return last?.type === "Property" && memberKey(last) === key && this.holds(last.value, rest);
  }

  private variableHolds(variable: Variable | undefined, keys: Keys): boolean {
    if (variable?.defs.length !== 1 || variable.defs[0]?.type !== "Variable") return false;
    if (keys.length === 0 && namedPathsOf(this.context).has(variable)) return true;
    return variable.references.every(({ identifier }) => this.keeps(identifier, keys));
  }

  private memberHolds(object: Node, keys: Keys): boolean {
    return unwrap(object).type === "ThisExpression"
      ? this.fieldHolds(classAround(object)?.body, keys)
      : this.holds(object, keys);
  }

  /** For `this.dir`: its initial value in `body`, every assignment to a `.dir` in the file, and `Object.assign(this, …)`. */
  private fieldHolds(body: Node | undefined, [key = "", ...rest]: Keys): boolean {
    const members = body?.type === "ClassBody" ? body.body : [];
    const setsOther = (one: Node): boolean =>
      one.type === "PropertyDefinition" && memberKey(one) === key && !!one.value && !this.holds(one.value, rest);
    const accesses = accessesOf(this.context.source).get(key) ?? [];
    const isFilledIn = !!body && /\bassign\(\s*this\b|\bthis\[\w+\] = /.test(this.context.source.code.getText(body));
    return (
      !isFilledIn &&
      !members.some(setsOther) &&
      accesses.every((one) => one.type === "Property" || this.keeps(one, rest))
    );
  }

  /** Whether what the code does at `place`, a name or a member, cannot put another path under `keys`. */
  private keeps(place: Node, keys: Keys): boolean {
    const outer = outermost(place);
    const { parent = outer } = outer;
    if (isTarget(outer)) return this.isWrittenWith(outer, keys);
    const [key, ...rest] = keys;
    if (key === undefined || /^(Return|ForOf|If)Statement$/.test(parent.type)) return true;
    // Whoever gets the whole object may write to it.
    if (parent.type !== "MemberExpression") {
      return parent.type === "VariableDeclarator" && parent.id.type !== "Identifier";
    }
    const name = memberKey(parent);
    const call = callOf(parent);
    if (key !== ITEM) return (name ?? key) === key ? this.keeps(parent, rest) : true;
    const mayStore = builtInMethod(name).argument === "stored" || name === "splice" || name === "fill";
    return call && mayStore ? call.arguments.every((one) => this.holds(one, rest)) : !isTarget(parent);
  }

  private isWrittenWith(target: Node, keys: Keys): boolean {
    const { parent } = target;
    if (parent?.type === "Property") return this.isWrittenWith(parent.parent, [memberKey(parent) ?? "", ...keys]);
    if (parent?.type === "AssignmentExpression") return parent.operator !== "+=" && this.holds(parent.right, keys);
    if (parent?.type !== "VariableDeclarator") return false;
    const loop = parent.parent.parent;
    if (loop.type === "ForOfStatement") return this.holds(loop.right, [ITEM, ...keys]);
    return !!parent.init && this.holds(parent.init, keys);
  }

  private resultHolds(call: Call, keys: Keys): boolean {
    const { source } = this.context;
    const [first, second] = call.arguments;
    const isRespelled =
      fsCallOf(source, call)?.name === "realpath" || (!second && pathHelperOf(source, call) === "resolve");
    if (first && isRespelled) return this.holds(first, keys);
    const givesPath = (value: Value): boolean =>
      keys.reduce((outer, key) => outer && memberAt(outer, key), awaited(value))?.role === "path";
    if (catalogueSitesAt(this.context, call).some(({ value }) => givesPath(value))) return true;
    const helper = call.type === "CallExpression" ? calleeOf(this.context, call) : undefined;
    const inHelper = helper && new OwnPaths(helper.context, this.steps);
    return !!inHelper && resultsOf(helper.fn).every((result) => inHelper.holds(result, keys));
  }
}

/** Whether `node` is written to. */
export function isTarget(node: Node): boolean {
  const { parent } = node;
  if (parent?.type === "Property") return parent.value === node && parent.parent.type === "ObjectPattern";
  if (parent?.type === "VariableDeclarator") return parent.id === node;
  if (/^(ArrayPattern|RestElement|UpdateExpression)$/.test(parent?.type ?? "")) return true;
  return /^(Assignment\w+|For(In|Of)Statement)$/.test(parent?.type ?? "") && (parent as { left?: Node }).left === node;
}

function resultsOf({ body }: FunctionNode): Node[] {
  const results: Node[] = body.type === "BlockStatement" ? [] : [body];
  walkStatements(
    body,
    (node) => void (node.type === "ReturnStatement" && node.argument && results.push(node.argument)),
  );
  return results;
}
