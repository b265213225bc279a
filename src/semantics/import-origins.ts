// Which module and which of its members an expression stands for, however the import is spelled.
import type { TSESTree } from "@typescript-eslint/utils";
import { keyName, unwrap, type Node } from "../syntax/nodes";
import { variableOf, type Variable } from "../syntax/scope";
import { perSource, type Source } from "../syntax/source";

/** Where a value comes from: a module, and the members that lead from the module to the value. */
export interface Origin {
  /** Without `node:`. The `promises` member of `fs` and its kin is the module "fs/promises". */
  readonly module: string;
  readonly path: readonly string[];
  readonly promisified?: boolean;
}

/** What compilers and bundlers wrap around `require`. */
const INTEROP = /^_*(import(Default|Star)|interop\w*|toESM|toModule)(\$?\d+)?$/;
const HAS_PROMISES = /^(fs|graceful-fs|fs-extra)$/;
/** No real spelling of an import takes more steps than this. */
const LONGEST_CHAIN = 12;

/** The import behind an expression, however it is spelled; undefined if the value is the file's own or unknown. */
export function originOf(source: Source, node: Node, steps = 0): Origin | undefined {
  if (steps > LONGEST_CHAIN) return undefined;
  const inner = unwrap(node);
  const next = (part: Node): Origin | undefined => originOf(source, part, steps + 1);
  if (inner.type === "Identifier") return originOfVariable(source, variableOf(source, inner), steps);
  if (inner.type === "MemberExpression") return memberOf(next(inner.object), keyName(inner));
  if (inner.type === "CallExpression") return originOfCall(inner, next);
  if (inner.type === "SequenceExpression") return next(inner.expressions.at(-1) ?? inner);
  // An injected module with the real one as its default.
  if (inner.type === "LogicalExpression") return inner.operator === "&&" ? undefined : next(inner.right);
  const isImport = inner.type === "AwaitExpression" && inner.argument.type === "ImportExpression";
  return isImport ? moduleNamed((inner.argument as TSESTree.ImportExpression).source) : undefined;
}

const originsOf = perSource(() => new Map<Variable, Origin | undefined>());

export function originOfVariable(source: Source, variable: Variable | undefined, steps = 0): Origin | undefined {
  if (!variable) return undefined;
  const origins = originsOf(source);
  if (origins.has(variable)) return origins.get(variable);
  origins.set(variable, undefined);
  origins.set(variable, importedAs(variable) ?? assignedTo(source, variable, steps));
  return origins.get(variable);
}

/** The last name in `name`, `a.name` or the `(0, a.name)` that compilers write. */
export function lastNameOf(node: Node): string | undefined {
  const outer = unwrap(node);
  const inner = outer.type === "SequenceExpression" ? (outer.expressions.at(-1) ?? outer) : outer;
  if (inner.type === "MemberExpression") return keyName(inner);
  return inner.type === "Identifier" ? inner.name : undefined;
}

function importedAs({ defs: [definition] }: Variable): Origin | undefined {
  if (definition?.type !== "ImportBinding") return undefined;
  const { node, parent } = definition;
  if (node.type === "TSImportEqualsDeclaration") {
    const target = node.moduleReference;
    return target.type === "TSExternalModuleReference" ? moduleNamed(target.expression) : undefined;
  }
  const whole = parent.type === "ImportDeclaration" ? moduleNamed(parent.source) : undefined;
  if (node.type !== "ImportSpecifier") return whole;
  return memberOf(whole, node.imported.type === "Identifier" ? node.imported.name : node.imported.value);
}

/** A variable may be set more than once, as when `graceful-fs` is tried before `fs`, if each value is an import. */
function assignedTo(source: Source, variable: Variable, steps: number): Origin | undefined {
  if (variable.defs[0]?.type !== "Variable") return undefined;
  let first: Origin | undefined;
  for (const reference of variable.references) {
    if (!reference.isWrite()) continue;
    const origin = originOfTarget(source, reference.identifier, steps + 1);
    if (!origin) return undefined;
    first ??= origin;
  }
  return first;
}

function originOfTarget(source: Source, target: Node, steps: number): Origin | undefined {
  const { parent } = target;
  if (parent?.type === "VariableDeclarator") return parent.init ? originOf(source, parent.init, steps) : undefined;
  if (parent?.type === "AssignmentExpression") return originOf(source, parent.right, steps);
  if (parent?.type !== "Property" || steps > LONGEST_CHAIN) return undefined;
  return memberOf(originOfTarget(source, parent.parent, steps + 1), keyName(parent));
}

function originOfCall(call: TSESTree.CallExpression, next: (part: Node) => Origin | undefined): Origin | undefined {
  const name = lastNameOf(call.callee) ?? "";
  const callee = unwrap(call.callee);
  const [first] = call.arguments;
  // `temp.track()` returns its module.
  if (/^(bind|track)$/.test(name) && callee.type === "MemberExpression") return next(callee.object);
  if (!first) return undefined;
  if (/^(_*require(\$?\d+)?|getBuiltinModule)$/.test(name)) return moduleNamed(first);
  if (INTEROP.test(name)) return next(first);
  const called = next(callee);
  const api = called && `${called.module} ${called.path.join(".")}`;
  if (/^(promisify|pify)$/.test(name) || api === "util promisify") {
    const origin = next(first);
    return origin && { ...origin, promisified: true };
  }
  if (api === "module createRequire") return { module: "module", path: ["createRequire()"] };
  return api === "module createRequire()" ? moduleNamed(first) : undefined;
}

function moduleNamed(node: Node): Origin | undefined {
  const plainTemplate = node.type === "TemplateLiteral" && node.expressions.length === 0 && node.quasis[0]?.value.raw;
  const name = node.type === "Literal" ? node.value : plainTemplate;
  return typeof name === "string" ? { module: name.replace(/^node:/, ""), path: [] } : undefined;
}

function memberOf(origin: Origin | undefined, name: string | undefined): Origin | undefined {
  if (!origin || name === undefined) return undefined;
  if (origin.path.length > 0) return { ...origin, path: [...origin.path, name] };
  if (name === "default") return origin;
  if (name === "promises" && HAS_PROMISES.test(origin.module)) return { module: "fs/promises", path: [] };
  return { ...origin, path: [name] };
}
