// Whether code may leave the functions around it, to become a table or a function further out.
import type { TSESTree } from "@typescript-eslint/utils";
import { functionName } from "../../syntax/functions";
import {
  isCall,
  isFunction,
  keyName,
  listOf,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from "../../syntax/nodes";
import { resolveConstant, variableOf, type Variable } from "../../syntax/scope";
import { perNode, type Source } from "../../syntax/source";
import { lastNameOf, originOf } from "../import-origins";
import * as apis from "./apis";
import { scriptBlockAt } from "./script-blocks";

/** "safe": the code still sees the declaration at run time. "review": nothing shows that. "never": it does not. */
export type Placement = "safe" | "review" | "never";

const worst = (all: readonly Placement[]): Placement =>
  all.includes("never") ? "never" : all.includes("review") ? "review" : "safe";

/**
 * Whether the code at `site` may use a new declaration that goes next to `neighbour`, a statement or class member.
 * That is in a list around `site`. A declaration in the site's own block is one too.
 */
export function placementOf(source: Source, site: Node, neighbour: Node): Placement {
  const script = scriptBlockAt(source, site.range[0]);
  if (source.kind === "unknown" || !script || script !== scriptBlockAt(source, neighbour.range[0])) return "never";
  const verdicts: Placement[] = [];
  let node: Node | undefined = site.parent;
  for (; node && node !== neighbour.parent; node = node.parent) {
    if (isFunction(node)) verdicts.push(leavingOf(source, node));
    else if (isCall(node) && isSending(source, node)) return "never";
  }
  // A directive at the top of the file, such as "worklet", may mark its functions and nothing else.
  return node && !node.parent && hasUnknownDirective(node) ? worst([...verdicts, "review"]) : worst(verdicts);
}

const leavingOf = perNode((source: Source, fn: FunctionNode): Placement => {
  const name = functionName(fn);
  // Astro moves this function out of the component that its other code becomes.
  const isHoisted = source.kind === "astro" && name === "getStaticPaths";
  if (isHoisted || hasUnknownDirective(fn.body)) return "never";
  const isMember = "key" in fn.parent || fn.parent.type === "AssignmentExpression";
  if (name && isMember && isSentMember(source, name)) return "never";
  return placementOfValue(source, fn, { steps: 0, isWhole: true });
});

function hasUnknownDirective(body: Node): boolean {
  for (const statement of listOf(body) ?? []) {
    const expression = statement.type === "ExpressionStatement" ? statement.expression : undefined;
    if (expression?.type !== "Literal" || typeof expression.value !== "string") return false;
    if (!apis.HARMLESS_DIRECTIVES.test(expression.value)) return true;
  }
  return false;
}

/** How far a function has been followed from where it is written. */
interface Trail {
  readonly steps: number;
  /** False once the expression is an object or an array that holds the function. */
  readonly isWhole: boolean;
}

const LONGEST_TRAIL = 3;
const PASSES_VALUE = /^(TS(As|Satisfies|NonNull|Instantiation)|Chain|Conditional|Logical|Sequence)Expression$/;

/** What the use of `value`, an expression or declaration that holds the function, says about where the function runs. */
function placementOfValue(source: Source, value: Node, trail: Trail): Placement {
  const { parent } = value;
  if (!parent) return "safe";
  const follow = (holder: Node, isWhole = trail.isWhole): Placement =>
    placementOfValue(source, holder, { ...trail, isWhole });
  // A declaration, a method and a variable's value run in place, unless the file is seen to send them.
  const unlessSent = (placement: Placement): Placement => (placement === "never" ? placement : "safe");
  const named = (id: Node | null): Placement =>
    unlessSent(placementOfUses(source, id?.type === "Identifier" ? variableOf(source, id) : undefined, trail));

  if (value.type === "FunctionDeclaration" || value.type === "ClassDeclaration") {
    return unlessSent(placementOfUses(source, source.code.getDeclaredVariables(value)[0], trail));
  }
  if (parent.type === "VariableDeclarator") return named(parent.id);
  if (parent.type === "AssignmentExpression" && parent.operator === "=") return named(parent.left);
  if (parent.type === "MethodDefinition" || parent.type === "PropertyDefinition") {
    return unlessSent(follow(parent.parent.parent, true));
  }
  if (parent.type === "Property") {
    if (apis.SENT_KEYS.has(keyName(parent) ?? "")) return "never";
    const placement = follow(parent.parent, false);
    return parent.method || parent.kind !== "init" ? unlessSent(placement) : placement;
  }
  if (parent.type === "ArrayExpression") return follow(parent, false);
  if (PASSES_VALUE.test(parent.type)) return follow(parent);
  if (isCall(parent)) return parent.callee === value ? "safe" : placementOfArgument(source, parent, value, trail);
  // Qwik's compiler moves the value of an attribute such as `onClick$` to a file of its own.
  if (parent.parent?.type === "JSXAttribute") {
    return source.code.getText(parent.parent.name).endsWith("$") ? "never" : "safe";
  }
  return trail.isWhole && takesText(parent) ? "never" : "safe";
}

/** `${work}`, `"(" + work + ")"` or `work.toString()`. */
function takesText(use: Node): boolean {
  if (use.type === "MemberExpression") return keyName(use) === "toString";
  if (use.type === "BinaryExpression" || use.type === "AssignmentExpression") return use.operator.startsWith("+");
  return use.type === "TemplateLiteral";
}

function placementOfUses(source: Source, variable: Variable | undefined, trail: Trail): Placement {
  if (!variable || trail.steps >= LONGEST_TRAIL) return "review";
  return (trail.isWhole ? usesOfFunction : usesOfHolder)(source, variable)(trail.steps + 1);
}

/** An object may hold many functions and have many uses, so these are read once for all. */
function remembered(isWhole: boolean): (source: Source, variable: Variable) => (steps: number) => Placement {
  return perNode((source: Source, { references }: Variable) => {
    const known: Placement[] = [];
    const reads = references.filter((reference) => reference.isRead());
    return (steps) =>
      (known[steps] ??= worst(reads.map(({ identifier }) => placementOfValue(source, identifier, { steps, isWhole }))));
  });
}

const [usesOfFunction, usesOfHolder] = [remembered(true), remembered(false)];

function placementOfArgument(source: Source, call: Call, argument: Node, trail: Trail): Placement {
  if (isSending(source, call)) return "never";
  const callee = resolveConstant(source, call.callee);
  if (isFunction(callee)) {
    // A function of this file: `function run(task) { return task(); }`.
    const parameter = callee.params[call.arguments.indexOf(argument as TSESTree.CallExpressionArgument)];
    return placementOfUses(source, parameter?.type === "Identifier" ? variableOf(source, parameter) : undefined, trail);
  }
  const name = lastNameOf(call.callee) ?? "";
  const isMethod = unwrap(call.callee).type === "MemberExpression";
  const isKnown = apis.IN_PROCESS_FUNCTIONS.has(name) || (isMethod && apis.IN_PROCESS_METHODS.has(name));
  return isKnown || apis.IN_PROCESS_FUNCTIONS.has(rootNameOf(call.callee)) ? "safe" : "review";
}

/** `test` in `test.only.each(rows)`. */
function rootNameOf(callee: Node): string {
  let root = unwrap(callee);
  while (root.type === "MemberExpression" || root.type === "CallExpression") {
    if (
      root.type === "MemberExpression" &&
      !/^(only|skip|each|concurrent|describe|by|pre)$/.test(keyName(root) ?? "")
    ) {
      break;
    }
    root = root.type === "MemberExpression" ? root.object : root.callee;
  }
  return root.type === "Identifier" ? root.name : "";
}

function isSending(source: Source, call: Call): boolean {
  const callee = unwrap(call.callee);
  const origin = originOf(source, callee);
  const name = origin?.path.at(-1) ?? lastNameOf(callee) ?? "";
  if (apis.SENDING_CALLS.has(name) || apis.SENDING_MODULES.has(origin?.module ?? "")) return true;
  if (name.endsWith("$") && /qwik/.test(origin?.module ?? "")) return true;
  if (callee.type !== "MemberExpression") return false;
  const maker = resolveConstant(source, callee.object);
  const receiver = lastNameOf(isCall(maker) ? maker.callee : maker) ?? "";
  const names = [receiver, lastNameOf(callee.object) ?? "", origin?.path.at(-2) ?? ""];
  return apis.SENDING_METHODS.some(([owner, method]) => method.test(name) && names.some((one) => owner.test(one)));
}

/** The start of `evaluate(steps.run)` or `(${steps.run})()`, up to `run`. */
const BEFORE_MEMBER = /(?<=([\w$#]*)\((\$\{)?\s*[\w$]+(?:\.[\w$]+)*\.)/y;
const ENDS_ARGUMENT = /\s*[,)}]/y;

/** Whether the file may send a member, as it does `run` in `this.run.toString()`. It has no references to follow. */
const isSentMember = perNode(({ text }: Source, name: string): boolean => {
  for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + 1)) {
    const end = at + name.length;
    if (text.startsWith(".toString()", end) && !/[\w$#]/.test(text.charAt(at - 1))) return true;
    BEFORE_MEMBER.lastIndex = at;
    ENDS_ARGUMENT.lastIndex = end;
    const taker = ENDS_ARGUMENT.test(text) && BEFORE_MEMBER.exec(text);
    if (taker && (taker[2] || apis.SENDING_CALLS.has(taker[1] ?? ""))) return true;
  }
  return false;
});
