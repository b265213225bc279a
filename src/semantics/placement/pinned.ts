// Code that a compiler or a bundler must see where it is written.
import { isCall, type Node, type Range } from "../../syntax/nodes";
import {
  mayBeJsxFactory,
  referencedVariable,
  referencesIn,
  scopeHolding,
  variableNamed,
  type Variable,
} from "../../syntax/scope";
import { perNode, perSource, type Source } from "../../syntax/source";
import { lastNameOf } from "../import-origins";
import { BUILD_TIME_CODE, REACTIVE_CALLS } from "./apis";

export type PinReason = "hook" | "ref" | "reactive-read" | "own-factory";

/** Why the code in `range` cannot move into another function, or undefined if it can. */
export function findPin(source: Source, range: Range): PinReason | undefined {
  const { variableScope } = scopeHolding(source, range);
  if (hasOwnFactory(source, variableScope.block) && mayBeJsxFactory(source, "h", range)) return "own-factory";
  const isInScript = source.kind === "svelte" && variableScope.block.type === "Program";
  for (const reference of referencesIn(source, range)) {
    const { identifier } = reference;
    const name = calledNameAt(identifier);
    // `app.use(…)` is no hook, but `React.use(…)` is.
    if (name && /^use([A-Z\d]|$)/.test(name) && (name === identifier.name || /^\p{Lu}/u.test(identifier.name))) {
      return "hook";
    }
    if (REACTIVE_CALLS.has(name) || (source.kind === "svelte" && identifier.name.startsWith("$"))) {
      return "reactive-read";
    }
    const variable = referencedVariable(reference);
    if (!variable) continue;
    if (initialCallOf(variable) === "useRef") return "ref";
    // A `$:` statement runs again when a variable that is named in it changes.
    if (isInScript && variable.scope === variableScope && isValue(variable)) return "reactive-read";
  }
  return undefined;
}

/** In Vue 2's `render(h)`, each tag is compiled to a call of that parameter. */
function hasOwnFactory(source: Source, node: Node): boolean {
  const definition = variableNamed(source, "h", node)?.defs[0];
  if (definition?.type === "Parameter") return definition.node.params[0] === definition.name;
  return definition?.type === "Variable" && /createElement$/.test(source.code.getText(definition.node));
}

/** Whether a compiler can change the variable although the script never assigns it: a prop, or derived state. */
export function isReactive(source: Source, variable: Variable): boolean {
  if (REACTIVE_CALLS.has(initialCallOf(variable) ?? "")) return true;
  if (source.kind !== "svelte" || variable.scope.block.type !== "Program") return false;
  const declaration = variable.defs[0]?.parent;
  return isValue(variable) && !(declaration?.type === "VariableDeclaration" && declaration.kind === "const");
}

/**
 * Whether a bundler may replace part of `test` with a constant and drop the code that it rules out.
 * It also follows a constant of the file: `const isDev = process.env.NODE_ENV !== "production"`.
 */
export const isBuildTimeTest: (source: Source, test: Node) => boolean = perNode((source: Source, test: Node) => {
  if (mentionsBuildTime(source, test)) return true;
  const flags = flagsOf(source);
  return flags.size > 0 && referencesIn(source, test.range).some(({ resolved }) => flags.has(resolved));
});

const mentionsBuildTime = ({ text }: Source, { range }: Node): boolean => BUILD_TIME_CODE.test(text.slice(...range));

const flagsOf = perSource((source): Set<Variable | null> => {
  const isFlag = ({ defs: [definition] }: Variable): boolean => {
    const value = definition?.node.type === "VariableDeclarator" ? definition.node.init : undefined;
    return !!value && FLAG_VALUE.test(value.type) && mentionsBuildTime(source, value);
  };
  const scopes = source.code.scopeManager?.scopes.filter(({ block }) => block.type === "Program") ?? [];
  return new Set(scopes.flatMap(({ variables }) => variables.filter(isFlag)));
});

const FLAG_VALUE = /^(Identifier|(Binary|Chain|Logical|Member|Unary)Expression)$/;

function isValue({ defs: [definition] }: Variable): boolean {
  return !/^(ImportBinding|FunctionName|ClassName|Type|TSEnumName)$/.test(definition?.type ?? "");
}

/** `useMemo` for the first identifier of `useMemo(…)` or of `React.useMemo(…)`. */
function calledNameAt(identifier: Node): string {
  const callee = identifier.parent?.type === "MemberExpression" ? identifier.parent : identifier;
  const call = callee.parent;
  return call?.type === "CallExpression" && call.callee === callee ? (lastNameOf(callee) ?? "") : "";
}

/** The function whose result a variable is declared with: `useRef`, or `$derived` for `$derived.by(…)`. */
function initialCallOf({ defs: [definition] }: Variable): string | undefined {
  const value = definition?.node.type === "VariableDeclarator" ? definition.node.init : undefined;
  if (!value || !isCall(value)) return undefined;
  const receiver = value.callee.type === "MemberExpression" ? lastNameOf(value.callee.object) : undefined;
  return receiver?.startsWith("$") ? receiver : lastNameOf(value.callee);
}
