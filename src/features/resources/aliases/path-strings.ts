// Follows a path through `+`, templates and the helpers of `path`.
import type { TSESTree } from "@typescript-eslint/utils";
import { unwrap, type Call, type Node } from "../../../syntax/nodes";
import { resolveConstant } from "../../../syntax/scope";
import type { Source } from "../../../syntax/source";
import { apiOf, pathHelperOf } from "../knowledge/calls";
import type { TrackedValue } from "../model/uses";
import { carries, descend, holding, isPath, isString, TEXT, type Value } from "../model/values";

/** Stands for the parts of a path that are not literal. Each is taken to be one name. */
const SOME_NAME = "x";

function outlineOf(source: Source, node: Node): string {
  const inner = resolveConstant(source, node);
  if (inner.type === "Literal") return String(inner.value);
  if (inner.type === "TemplateLiteral") return inner.quasis.map(({ value }) => value.raw).join(SOME_NAME);
  return pathSeparator(inner) ?? SOME_NAME;
}

function pathSeparator(node: Node): string | undefined {
  return node.type === "MemberExpression" && node.property.type === "Identifier" && node.property.name === "sep"
    ? "/"
    : undefined;
}

/** The path that `value` becomes with `suffix` after it. */
function extend(value: Value, suffix: string): Value | undefined {
  if (!isPath(value)) return TEXT;
  const [sameName, ...names] = suffix.split(/[/\\]+/);
  if (sameName && value.role === "path") return TEXT;
  // One name at a time, as `dir/../other` does not come back to `dir`.
  return names.reduce<Value | undefined>(
    (path, name) => (path && name !== "" && name !== "." ? descend(path, name === ".." ? -1 : 1) : path),
    value,
  );
}

/** Follows a path through `+` or a template. */
export function concatenate(tracked: TrackedValue, parent: TSESTree.BinaryExpression | TSESTree.TemplateLiteral): void {
  const { tracer, via, value } = tracked;
  if (!isString(value) && !carries(value, "fd", "path", "inside", "text")) return;
  if (parent.type === "BinaryExpression") {
    // In `dir + "/" + name`, the name is still to come when the slash is added.
    const more = parent.parent.type === "BinaryExpression" && parent.parent.left === parent ? SOME_NAME : "";
    const suffix = outlineOf(tracer.context.source, parent.right) + more;
    tracer.follow(parent, parent.left === via ? extend(value, suffix) : TEXT);
    return;
  }
  const [head, ...tail] = parent.quasis.map((quasi) => quasi.value.raw);
  const gaps = parent.expressions.slice(1).map((gap) => pathSeparator(gap) ?? SOME_NAME);
  const isFirst =
    parent.parent.type !== "TaggedTemplateExpression" &&
    parent.expressions[0] === via &&
    (head === "" || head === "file://");
  tracer.follow(parent, isFirst ? extend(value, tail.map((text, at) => text + (gaps[at] ?? "")).join("")) : TEXT);
}

/** Follows a value through a call of a path helper, or `new URL(name, base)`. False if `call` is none. */
export function throughPathHelper({ tracer, via, value }: TrackedValue, call: Call): boolean {
  const { source } = tracer.context;
  const [relative, base] = call.arguments;
  if (relative && base === via && isPath(value) && /^(url)? URL$/.test(apiOf(source, call) ?? "")) {
    tracer.follow(call, extend(value, `/${outlineOf(source, relative)}`));
    return true;
  }
  const helper = pathHelperOf(source, call);
  if (!helper) return false;
  const index = call.arguments.indexOf(via as never);
  const rest = call.arguments.slice(index + 1);
  if (/^(extname|isAbsolute)$/.test(helper)) return true;
  if (!isPath(value)) tracer.follow(call, TEXT);
  else if (helper === "dirname") tracer.follow(call, descend(value, -1));
  else if (helper === "parse") tracer.follow(call, { ...holding("dir", descend(value, -1) ?? TEXT), ...TEXT });
  // The last name of a path inside the directory says nothing of where that is.
  else if (helper === "basename") tracer.follow(call, value.role === "path" ? TEXT : undefined);
  else if (helper === "relative") tracer.follow(call, isRelativeToItself(source, call, index) ? undefined : TEXT);
  else if (rest.some(({ type }) => type === "SpreadElement")) tracer.follow(call, descend(value, undefined));
  else tracer.follow(call, extend(value, rest.map((part) => `/${outlineOf(source, part)}`).join("")));
  return true;
}

/** In `relative(dir, file)` the result is a name within `dir`, unless `dir` is the working directory or the like. */
function isRelativeToItself(source: Source, call: Call, index: number): boolean {
  const from = call.arguments[0];
  return (
    index === 0 ||
    (!!from && unwrap(from).type === "Identifier" && /mkdtemp/.test(source.code.getText(resolveConstant(source, from))))
  );
}
