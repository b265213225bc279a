// The one reader of JSDoc types. `comment-parser` splits a comment into tags, and is loaded when the first is read.
import type * as CommentParser from "comment-parser" with { "resolution-mode": "import" };
import { createRequire } from "node:module";
import { docCommentOf } from "../../syntax/functions";
import { isFunction, type FunctionNode } from "../../syntax/nodes";
import type { Variable } from "../../syntax/scope";
import { perNode, perSource, type Source } from "../../syntax/source";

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
  const comment = docCommentOf(source, fn);
  const at = comment?.search(/\s@return/) ?? -1;
  if (!comment?.includes("@return")) return undefined;
  // Parsing is slow, and this tag mostly comes last. Inside a fence of backticks it would be none.
  const tags = at < 0 || /```|@template/.test(comment) ? tagsOf(source, fn) : parseTags(`*${comment.slice(at)}`);
  const type = typeOfTag(source, tags, ({ tag }) => tag === "returns" || tag === "return");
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

const typedefCommentsOf = perSource(({ code }) => code.ast.comments.filter(({ value }) => value.includes("@typedef")));

/** Parsing is slow, so only the comments that have the name are parsed. */
const typedefOf = perNode((source: Source, alias: string): string | undefined => {
  const tags = typedefCommentsOf(source).flatMap(({ value }) => (value.includes(alias) ? parseTags(value) : []));
  return tags.findLast(({ tag, type, name }) => tag === "typedef" && type && name === alias)?.type;
});

function resolvedMembers(source: Source, type: string): string[] {
  return unionMembers(type).flatMap((member) => {
    const alias = /^\p{Lu}/u.test(member) ? typedefOf(source, member.replace(/\.?<.*>$/, "")) : undefined;
    return alias ? unionMembers(alias) : [member];
  });
}

function unionMembers(written: string): string[] {
  const type = written.trim();
  if (/^[\w.]+$/.test(type)) return [type];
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
