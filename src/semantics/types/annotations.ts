// Follows names and members to the annotations that this file gives them, where there is no checker to ask.
import type { TSESTree } from "@typescript-eslint/utils";
import { keyName, type Node } from "../../syntax/nodes";
import type { Variable } from "../../syntax/scope";
import type { Source } from "../../syntax/source";
import { variableAt } from "../access-paths";
import { memberAround } from "../classes";

type TypeNode = TSESTree.TypeNode;

/** Aliases, members and variables are followed this far, which also ends a circle of them. */
const DEEPEST = 8;

export interface Declared {
  readonly type: TypeNode;
  /** Whether `undefined` comes on top of the type. */
  readonly isOptional: boolean;
}

/** The type that a name, a property path or a pattern is declared with, whatever has been tested since. */
export function declaredAt(source: Source, node: Node, room = DEEPEST): Declared | undefined {
  if (room === 0) return undefined;
  if (node.type === "ObjectPattern") return bindingType(source, node, room - 1);
  if (node.type !== "MemberExpression") return declaredTypeOf(source, variableAt(source, node), room - 1);
  if (node.optional) return undefined;
  if (node.object.type !== "ThisExpression") {
    return memberOf(source, declaredAt(source, node.object, room - 1), keyName(node));
  }
  const { owner, member } = memberAround(node) ?? {};
  const isInstance = member !== undefined && "static" in member && !member.static;
  return owner && isInstance ? fieldOf(owner.body.body, keyName(node)) : undefined;
}

/** The type that a variable is annotated with, or gets from what it is taken out of. */
export function declaredTypeOf(source: Source, variable: Variable | undefined, room = DEEPEST): Declared | undefined {
  const [definition, another] = variable?.defs ?? [];
  return definition && !another ? bindingType(source, definition.name, room) : undefined;
}

/** The type of a variable or a path that is never `undefined` for being optional. */
export function annotationAt(source: Source, node: Node): TypeNode | undefined {
  const declared = declaredAt(source, node);
  return declared?.isOptional ? undefined : declared?.type;
}

function bindingType(source: Source, binding: Node, room: number): Declared | undefined {
  const { parent } = binding;
  if (!parent || room === 0 || (binding.type !== "Identifier" && binding.type !== "ObjectPattern")) return undefined;
  const written = (parent.type === "RestElement" ? parent : binding).typeAnnotation?.typeAnnotation;
  if (written) return { type: written, isOptional: binding.optional };

  const holder = parent.type === "AssignmentPattern" ? parent.parent : parent;
  if (holder.type === "Property") {
    const member = memberOf(source, bindingType(source, holder.parent, room - 1), keyName(holder));
    return member && { type: member.type, isOptional: member.isOptional && holder === parent };
  }
  if (parent.type !== "VariableDeclarator") return undefined;
  const loop = parent.parent.parent;
  if (loop.type === "ForOfStatement" && loop.left === parent.parent) {
    return loop.await ? undefined : elementOf(source, declaredAt(source, loop.right, room - 1));
  }
  // A copy of a union has whatever the original was narrowed to by then.
  const copied = parent.init ? declaredAt(source, parent.init, room - 1) : undefined;
  return copied && !copied.isOptional && isSingle(source, copied.type) ? copied : undefined;
}

function elementOf(source: Source, list: Declared | undefined): Declared | undefined {
  const outer = list && resolveAlias(source, list.type);
  const array = outer?.type === "TSTypeOperator" && outer.operator === "readonly" ? outer.typeAnnotation : outer;
  return array?.type === "TSArrayType" ? { type: array.elementType, isOptional: false } : undefined;
}

function memberOf(source: Source, object: Declared | undefined, name: string | undefined): Declared | undefined {
  const shape = object && resolveAlias(source, object.type);
  if (shape?.type === "TSInterfaceDeclaration") return fieldOf(shape.body.body, name);
  return shape?.type === "TSTypeLiteral" ? fieldOf(shape.members, name) : undefined;
}

function fieldOf(members: readonly Node[], name: string | undefined): Declared | undefined {
  for (const member of members) {
    const isField = member.type === "TSPropertySignature" || (member.type === "PropertyDefinition" && !member.static);
    if (!isField || member.computed || member.key.type !== "Identifier" || member.key.name !== name) continue;
    const type = member.typeAnnotation?.typeAnnotation;
    return type ? { type, isOptional: member.optional } : undefined;
  }
  return undefined;
}

/** What a type's name stands for, if this file declares it once and without type parameters; otherwise the type itself. */
export function resolveAlias(source: Source, type: TypeNode, room = DEEPEST): Node {
  const variable = type.type === "TSTypeReference" && room > 0 ? variableAt(source, type.typeName) : undefined;
  const [definition, another] = variable?.defs ?? [];
  const declaration = another ? undefined : definition?.node;
  if (!declaration || ("typeParameters" in declaration && declaration.typeParameters)) return type;
  if (declaration.type === "TSTypeAliasDeclaration") return resolveAlias(source, declaration.typeAnnotation, room - 1);
  return /^(TSInterface|TSEnum|Class)Declaration$/.test(declaration.type) ? declaration : type;
}

const SINGLE =
  /^(TS((String|Number)Keyword|ArrayType|TupleType|TypeLiteral|FunctionType)|(TSInterface|Class)Declaration)$/;

/** Whether the type is known to be no union, so that no test or assignment picks a member of it. */
export function isSingle(source: Source, type: TypeNode | undefined): boolean {
  return type !== undefined && SINGLE.test(resolveAlias(source, type).type);
}

/** Whether no test can make the type narrower, except to one of its literals. */
export function isPlainPrimitive(type: TypeNode | undefined): boolean {
  return type?.type === "TSStringKeyword" || type?.type === "TSNumberKeyword";
}
