// The one reader of JSDoc types. `comment-parser` splits a comment into tags, and is loaded when the first is read.
import type * as CommentParser from "comment-parser" with { "resolution-mode": "import" };
import { createRequire } from "node:module";
import { docCommentOf } from "../../syntax/functions";
import { isFunction, type FunctionNode } from "../../syntax/nodes";
import type { Variable } from "../../syntax/scope";
import { perNode, perSource, type Source } from "../../syntax/source";
import { servicesOf } from "./checker";

/** A type in the braces of a tag. */
export interface DocType {
  /** As written, on one line. */
  readonly text: string;
  /**
   * The members of its outermost union, through a `@typedef` of the file: `?T` gives `T` and `null`, `T=` and `[name]`
   * give `T` and `undefined`, and `*` gives `any`.
   */
  readonly members: readonly string[];
  /** Whether the comment has a `@template`, so that the text may mean nothing outside its function. */
  readonly isGeneric: boolean;
}

/** Whether the compiler is known to check this JavaScript file against its JSDoc types. */
export function isCheckedJavaScript(source: Source): boolean {
  if (source.isTypeScript) return false;
  const head = source.text.slice(0, source.code.ast.body[0]?.range[0]);
  const isChecked = head.includes("@ts-check") || servicesOf(source)?.program.getCompilerOptions().checkJs === true;
  return isChecked && !head.includes("@ts-nocheck");
}

/** The `@param` of a plain parameter, or the `@type` above a variable's declaration. */
export function documentedTypeOf(source: Source, variable: Variable | undefined): DocType | undefined {
  const [definition, another] = variable?.defs ?? [];
  if (!definition || another || definition.name.type !== "Identifier") return undefined;
  const { node, name } = definition;
  if (node.type === "VariableDeclarator" && node.id === name && node.parent.declarations.length === 1) {
    const statement = node.parent.parent.type === "ExportNamedDeclaration" ? node.parent.parent : node.parent;
    const tags = parseTags(source.code.getCommentsBefore(statement).at(-1)?.value);
    return typeOfTag(source, tags, ({ tag }) => tag === "type");
  }
  const parameter = name.parent.type === "AssignmentPattern" ? name.parent : name;
  if (definition.type !== "Parameter" || !isFunction(node) || parameter.parent !== node) return undefined;
  return typeOfTag(source, tagsOf(source, node), (spec) => spec.tag === "param" && spec.name === name.name);
}

/** The `@returns` of a function. With `awaited`, `Promise<T>` gives `T`. */
export function documentedResultOf(source: Source, fn: FunctionNode, awaited = false): DocType | undefined {
  const type = typeOfTag(source, tagsOf(source, fn), ({ tag }) => tag === "returns" || tag === "return");
  const inner = awaited && type?.members.length === 1 ? /^Promise\.?<(.*)>$/.exec(type.text)?.[1] : undefined;
  return type && inner ? { ...type, text: inner, members: resolvedMembers(source, inner) } : type;
}

type Tag = CommentParser.Spec;

let parser: typeof CommentParser | undefined;

/** `comment` is the text between the delimiters of a block comment. */
function parseTags(comment: string | undefined): readonly Tag[] {
  if (!comment?.startsWith("*") || !comment.includes("{")) return [];
  parser ??= createRequire(__filename)("comment-parser") as typeof CommentParser;
  // The parser finds a tag only at the start of a line.
  const lines = comment.replace(/[ \t](?=@(param|returns?|type|typedef|template)\s)/g, "\n * ");
  return parser.parse(`/*${lines}*/`, { spacing: "compact" })[0]?.tags ?? [];
}

const tagsOf = perNode((source: Source, fn: FunctionNode) => parseTags(docCommentOf(source, fn)));

function typeOfTag(source: Source, tags: readonly Tag[], test: (tag: Tag) => boolean): DocType | undefined {
  const found = tags.find(test);
  const text = found?.type.trim();
  if (!found || !text) return undefined;
  const members = resolvedMembers(source, text);
  const isOptional = found.tag === "param" && found.optional && !members.includes("undefined");
  const isGeneric = tags.some(({ tag }) => tag === "template");
  return { text, members: isOptional ? [...members, "undefined"] : members, isGeneric };
}

const typedefsOf = perSource((source): Map<string, string> => {
  const comments = source.code.ast.comments.filter(({ value }) => value.includes("@typedef"));
  const tags = comments.flatMap(({ value }) => parseTags(value)).filter(({ tag, type }) => tag === "typedef" && type);
  return new Map(tags.map(({ name, type }) => [name, type]));
});

function resolvedMembers(source: Source, type: string): string[] {
  return unionMembers(type).flatMap((member) => {
    const alias = /^\p{Lu}/u.test(member) ? typedefsOf(source).get(member.replace(/\.?<.*>$/, "")) : undefined;
    return alias ? unionMembers(alias) : [member];
  });
}

function unionMembers(written: string): string[] {
  const type = written.trim();
  if (type === "*" || type === "?") return ["any"];
  if (type.endsWith("=")) return [...unionMembers(type.slice(0, -1)), "undefined"];
  // What stands in brackets or quotes is blanked out, so that only the outermost operators are left.
  let depth = 0;
  const outline = type.replace(/"[^"]*"|'[^']*'|=>|[^]/g, (token) => {
    if (/^[)\]}>]$/.test(token)) depth--;
    const shown = depth > 0 || /^["']/.test(token) ? "_".repeat(token.length) : token;
    if (/^[([{<]$/.test(token)) depth++;
    return shown;
  });
  if (outline.includes("=>")) return [type];
  if (/^\(_*\)$/.test(outline)) return unionMembers(type.slice(1, -1));
  if (outline.includes("|")) {
    return [...outline.matchAll(/[^|]+/g)].flatMap((part) =>
      unionMembers(type.slice(part.index, part.index + part[0].length)),
    );
  }
  if (/^\?|\?$/.test(type)) return [...unionMembers(type.replace(/^\?|\?$/g, "")), "null"];
  return type ? [type.replace(/^!/, "")] : [];
}

export function parameterType(source: Source, variable: Variable | undefined): string | undefined {
  const definition = variable?.defs[0];
  const isPlain = definition?.type === "Parameter" && definition.name.parent === definition.node;
  const doc = isPlain && isFunction(definition.node) ? docCommentOf(source, definition.node) : undefined;
  if (!variable || !doc || doc.includes("@template")) return undefined;
  return typeAfter(doc, /@param\s+\{/g, new RegExp(`^\\s+${variable.name.replaceAll("$", "\\$")}(\\s|$)`));
}

/** The type in the braces that `opening` opens, at the tag whose text goes on as `rest` does. */
export function typeAfter(doc: string, opening: RegExp, rest: RegExp): string | undefined {
  for (const match of doc.matchAll(opening)) {
    const start = match.index + match[0].length;
    let end = start;
    for (let depth = 1; end < doc.length && depth > 0; end++) {
      depth += Number(doc[end] === "{") - Number(doc[end] === "}");
    }
    const type = doc.slice(start, end - 1);
    if (!rest.test(doc.slice(end))) continue;
    return /[\n*?]|\bthis\b/.test(type) ? undefined : type.replace(/=$/, " | undefined");
  }
  return undefined;
}
