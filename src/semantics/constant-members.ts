// The members of an enum, a class or an object literal, and whether any code can change them.
import type { TSESTree } from "@typescript-eslint/utils";
import { keyName, unwrap, type Node } from "../syntax/nodes";
import { constantValueOf, isGlobal, type Variable } from "../syntax/scope";
import { perNode, type Source } from "../syntax/source";
import { isWritten } from "./access-paths";

interface Members {
  /** The initial value of each; a number for an enum's member that counts on from the one before. */
  readonly values: ReadonlyMap<string, Node | number>;
  /** Whether no code can change them. */
  readonly isSealed: boolean;
}

/** The members of an enum, the static fields of a class, or the properties of an object literal that a variable holds. */
export const membersOf = perNode((source: Source, variable: Variable): Members | undefined => {
  const [definition, another] = variable.defs.filter(({ type }) => type !== "Type");
  if (definition?.node.type === "TSEnumDeclaration") return another ? undefined : enumMembers(definition.node);
  if (definition?.node.type === "ClassDeclaration") {
    return writtenMembersOf(source, variable).size > 0 ? undefined : staticMembers(definition.node);
  }
  const init = constantValueOf(variable);
  const inner = init && unwrap(init);
  const isFrozen = inner?.type === "CallExpression" && isObjectMethod(source, inner.callee, /^freeze$/);
  const frozen = isFrozen ? inner.arguments[0] : undefined;
  const object = frozen ? unwrap(frozen) : inner;
  if (!init || object?.type !== "ObjectExpression") return undefined;

  const values = new Map<string, Node>();
  for (const property of object.properties) {
    const name = property.type === "Property" && property.kind === "init" ? keyName(property) : undefined;
    if (property.type !== "Property" || name === undefined) return undefined;
    values.set(name, property.value);
  }
  if (frozen || source.code.getText(init).endsWith("as const")) return { values, isSealed: true };
  const uses = variable.references.filter((reference) => !reference.init).map(({ identifier }) => identifier);
  if (writtenMembersOf(source, variable).size > 0) return undefined;
  const isExported = definition?.parent?.parent?.type === "ExportNamedDeclaration";
  return { values, isSealed: !isExported && uses.every((use) => onlyReads(source, use)) };
});

function staticMembers({ body }: TSESTree.ClassDeclaration): Members {
  const fields = body.body.filter((member) => member.type === "PropertyDefinition").filter((field) => field.static);
  const constants = fields.filter((field) => field.readonly);
  const values = new Map<string, Node>();
  for (const field of constants.length > 0 ? constants : fields) {
    const name = keyName(field);
    const isPublic = (field.accessibility ?? "public") === "public" && field.key.type !== "PrivateIdentifier";
    if (name !== undefined && field.value && isPublic) values.set(name, field.value);
  }
  return { values, isSealed: constants.length > 0 };
}

export function enumMembers({ body, declare }: TSESTree.TSEnumDeclaration): Members | undefined {
  if (declare) return undefined;
  const values = new Map<string, Node | number>();
  let next = 0;
  for (const { id, initializer } of body.members) {
    const value = initializer ?? (Number.isNaN(next) ? undefined : next);
    if (value !== undefined) values.set(id.type === "Identifier" ? id.name : String(id.value), value);
    const written = initializer?.type === "Literal" && typeof initializer.value === "number" ? initializer.value : NaN;
    next = (initializer ? written : next) + 1;
  }
  return { values, isSealed: true };
}

function isObjectMethod(source: Source, callee: Node, name: RegExp): boolean {
  if (callee.type !== "MemberExpression") return false;
  return name.test(keyName(callee) ?? "") && isGlobal(source, callee.object, "Object");
}

/** Whether this use of an object hands it to no code that could change it. */
function onlyReads(source: Source, use: Node): boolean {
  const { parent } = use;
  if (parent?.type === "CallExpression") {
    return isObjectMethod(source, parent.callee, /^(keys|values|entries|hasOwn|freeze)$/);
  }
  if (parent?.type !== "MemberExpression" || parent.object !== use) {
    return /^(TSTypeQuery|TSQualifiedName|BinaryExpression|SpreadElement|ForInStatement)$/.test(parent?.type ?? "");
  }
  // A method gets the object as its `this`.
  return parent.parent.type !== "CallExpression" || parent.parent.callee !== parent;
}

/** The members of a variable that this file assigns or deletes. A computed one is there as `undefined`. */
export const writtenMembersOf = perNode((source: Source, variable: Variable): Set<string | undefined> => {
  // A class has one variable of its name for its own body, and one for the code around it.
  const [definition] = variable.defs;
  const variables = definition?.type === "ClassName" ? source.code.getDeclaredVariables(definition.node) : [variable];
  const written = new Set<string | undefined>();
  for (const { identifier } of variables.flatMap(({ references }) => references)) {
    const { parent } = identifier;
    if (parent.type === "MemberExpression" && parent.object === identifier && isWritten(parent)) {
      written.add(keyName(parent));
    }
  }
  return written;
});
