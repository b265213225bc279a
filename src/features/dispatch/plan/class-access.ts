import type { TSESTree } from "@typescript-eslint/utils";
import { closest, keyName, type Node } from "../../../syntax/nodes";
import { perNode, type Source } from "../../../syntax/source";
import { walk } from "../../../syntax/walk";
import type { HandlerBody } from "./handler-inputs";

/** Whether the pieces name a member that only code inside the class may: one that is private or protected, or may be. */
export function needsClassAccess(source: Source, pieces: readonly HandlerBody[], site: Node): boolean {
  const body = closest(site, (node): node is TSESTree.ClassBody => node.type === "ClassBody");
  if (!body) return false;
  let needs = false;
  const visit = (node: Node): void => {
    needs ||= node.type === "PrivateIdentifier" || (source.isTypeScript && isRestricted(source, node, body));
  };
  for (const node of pieces.flat()) walk(source, node, visit);
  return needs;
}

function isRestricted(source: Source, node: Node, body: TSESTree.ClassBody): boolean {
  const access = accessOf(source, body);
  if (node.type === "NewExpression") return access.get("constructor") === false;
  if (node.type === "ObjectPattern") return [...access.values()].includes(false);
  if (node.type !== "MemberExpression") return false;
  const isPublic = access.get(keyName(node) ?? "");
  const mayBeInherited = node.object.type === "ThisExpression" && !!body.parent.superClass;
  return !(isPublic ?? !mayBeInherited);
}

/** Whether each member that a class declares is public. */
const accessOf = perNode((_source: Source, { body }: TSESTree.ClassBody): Map<string, boolean> => {
  const access = new Map<string, boolean>();
  const isPublic = ({ accessibility = "public" }: { accessibility?: string | undefined }): boolean =>
    accessibility === "public";
  for (const member of body.filter((one) => "key" in one)) {
    access.set(member.key.type === "Identifier" ? member.key.name : "", isPublic(member));
    const parameters = member.type === "MethodDefinition" ? member.value.params : [];
    for (const field of parameters.filter((one) => one.type === "TSParameterProperty")) {
      const name = field.parameter.type === "AssignmentPattern" ? field.parameter.left : field.parameter;
      access.set(name.type === "Identifier" ? name.name : "", isPublic(field));
    }
  }
  return access;
});
