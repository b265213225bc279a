// The classes and object literals of a file: their methods, whose `this` it is, and which function a call runs.
import type { TSESTree } from "@typescript-eslint/utils";
import { ASYNC_DISPOSE, DISPOSE } from "../syntax/dispose-keys";
import {
  closest,
  isCodeUnit,
  isFunction,
  keyName,
  unwrap,
  type Call,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import { resolveConstant } from "../syntax/scope";
import { perNode, perSource, type Source } from "../syntax/source";
import { walk } from "../syntax/walk";

export type ClassNode = TSESTree.ClassDeclaration | TSESTree.ClassExpression;

export type Keyed = Parameters<typeof keyName>[0];

export function isClass(node: Node): node is ClassNode {
  return node.type === "ClassDeclaration" || node.type === "ClassExpression";
}

/** As `keyName`, and it also knows the two dispose symbols. */
export function memberKey(node: Keyed): string | undefined {
  const key = node.type === "MemberExpression" ? node.property : node.key;
  if (!node.computed || key.type !== "MemberExpression") return keyName(node);
  const text = key.object.type === "Identifier" && `[${key.object.name}.${keyName(key) ?? ""}]`;
  return text === DISPOSE || text === ASYNC_DISPOSE ? text : undefined;
}

/** As `memberKey`, and it takes the name in `[name]` for a symbol of the file's own. */
function methodKey(node: Keyed): string | undefined {
  const key = node.type === "MemberExpression" ? node.property : node.key;
  return memberKey(node) ?? (key.type === "Identifier" ? `[${key.name}]` : undefined);
}

export function isDisposerKey(key: string | undefined): boolean {
  return key === DISPOSE || key === ASYNC_DISPOSE;
}

/** The function, field, static block or file whose run evaluates `node`. */
export function unitOf(node: Node): Node {
  return closest(node, (ancestor) => isCodeUnit(ancestor) || ancestor.type === "PropertyDefinition") ?? node;
}

/** The class member or plain function that gives `this` its meaning at `node`. */
export function thisOwnerOf(node: Node): Node | undefined {
  return closest(node, (ancestor) => {
    if (ancestor.parent?.type === "ClassBody") return true;
    if (ancestor.type !== "FunctionDeclaration" && ancestor.type !== "FunctionExpression") return false;
    const { parent } = ancestor;
    // Compiled async functions pass `this` on, and so does `.bind(this)`.
    const isPassedOn = parent.type === "CallExpression" && parent.arguments[0]?.type === "ThisExpression";
    const isBound = parent.type === "MemberExpression" && keyName(parent) === "bind";
    return parent.type !== "MethodDefinition" && !isPassedOn && !isBound;
  });
}

/** The class to which `this` belongs at `node`. */
export function classAround(node: Node): ClassNode | undefined {
  const body = thisOwnerOf(node)?.parent;
  return body?.type === "ClassBody" ? body.parent : undefined;
}

/** The functions that a class or an object literal defines, by key. */
export const methodsOf = perNode((_source: Source, owner: ClassNode | TSESTree.ObjectExpression) => {
  const methods = new Map<string, FunctionNode>();
  for (const member of owner.type === "ObjectExpression" ? owner.properties : owner.body.body) {
    if (member.type !== "MethodDefinition" && member.type !== "PropertyDefinition" && member.type !== "Property") {
      continue;
    }
    const key = methodKey(member);
    const isAccessor = "kind" in member && (member.kind === "get" || member.kind === "set");
    if (key && member.value && isFunction(member.value) && !isAccessor) methods.set(key, member.value);
  }
  return methods;
});

/** A class and those of this file that it extends, nearest first. */
export function lineageOf(source: Source, start: ClassNode): ClassNode[] {
  const lineage = [start];
  for (const { superClass } of lineage) {
    const base = superClass && resolveConstant(source, superClass);
    if (base && isClass(base) && !lineage.includes(base)) lineage.push(base);
  }
  return lineage;
}

export function methodOf(source: Source, owner: Node, key: string | undefined): FunctionNode | undefined {
  if (key === undefined) return undefined;
  if (owner.type === "ObjectExpression") return methodsOf(source, owner).get(key);
  if (!isClass(owner)) return undefined;
  return lineageOf(source, owner)
    .map((one) => methodsOf(source, one).get(key))
    .find(Boolean);
}

const subclassesOf = perSource((source) => {
  const scopes = source.code.scopeManager?.scopes ?? [];
  return scopes.flatMap(({ block }): ClassNode[] => (isClass(block) && block.superClass ? [block] : []));
});

/** Whether a call of this method may run another: a subclass in the file has its own, or it is a stub that waits for one. */
export const mayBeOverridden = perNode((source: Source, { parent, body }: FunctionNode): boolean => {
  if (parent.type !== "MethodDefinition" || parent.kind !== "method" || body.type !== "BlockStatement") return false;
  if (body.body.every(({ type }) => type === "ThrowStatement")) return true;
  const owner = parent.parent.parent;
  return subclassesOf(source).some(
    (one) =>
      one !== owner && methodsOf(source, one).has(methodKey(parent) ?? "") && lineageOf(source, one).includes(owner),
  );
});

/** The function of this file that `call` runs. */
export const localCalleeOf = perNode((source: Source, call: Call): FunctionNode | undefined => {
  const callee = resolveConstant(source, call.callee);
  // In a static method, `new this()` makes an instance of the class.
  const made = callee.type === "ThisExpression" ? classAround(callee) : callee;
  if (call.type === "NewExpression") return made && methodOf(source, made, "constructor");
  if (callee.type !== "MemberExpression") return isFunction(callee) ? callee : undefined;
  const object = unwrap(callee.object);
  const owner = object.type === "ThisExpression" ? classAround(object) : resolveConstant(source, object);
  const maker = owner?.type === "NewExpression" ? resolveConstant(source, owner.callee) : owner;
  return maker && methodOf(source, maker, methodKey(callee));
});

/** Each `a.key`, and each `key` in an object pattern, by key. */
export const accessesOf = perSource((source) => {
  const accesses = new Map<string, (TSESTree.MemberExpression | TSESTree.Property)[]>();
  walk(source, source.code.ast, (node) => {
    if (node.type !== "MemberExpression" && !(node.type === "Property" && node.parent.type === "ObjectPattern")) return;
    const key = memberKey(node) ?? "";
    const list = accesses.get(key) ?? [];
    accesses.set(key, list);
    list.push(node);
  });
  return accesses;
});

/** The outermost expression that has the same value as `node` at run time. */
export function outermost(node: Node): Node {
  let outer = node;
  while (outer.parent && unwrap(outer.parent) === unwrap(node)) outer = outer.parent;
  return outer;
}

/** The call of which `node` is the callee. */
export function callOf(node: Node): TSESTree.CallExpression | undefined {
  const outer = outermost(node);
  return outer.parent?.type === "CallExpression" && outer.parent.callee === outer ? outer.parent : undefined;
}

function hasOwnThis({ type, parent }: Node): boolean {
  return type === "FunctionDeclaration" || (type === "FunctionExpression" && parent?.type !== "MethodDefinition");
}

/** The class whose `this` it is at `site`, with the member that holds `site`. */
export function memberAround(site: Node): { owner: TSESTree.ClassBody["parent"]; member: Node } | undefined {
  const member = closest(site, (node) => node.parent?.type === "ClassBody" || hasOwnThis(node));
  return member?.parent?.type === "ClassBody" ? { owner: member.parent.parent, member } : undefined;
}
