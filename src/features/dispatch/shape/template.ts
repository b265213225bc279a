// Lays the arms of a dispatch over each other, to find the constants, functions and classes in which they differ.
import { lastSegmentOf, pathOf, rootOf } from "../../../semantics/access-paths";
import { tableValueOf, type Constant } from "../../../semantics/constants";
import { isCall, type Node } from "../../../syntax/nodes";
import type { Source } from "../../../syntax/source";
import { childrenOf } from "../../../syntax/walk";

/** What the shared code does with a cell: `f(cell)`, `cell(x)`, `new cell(x)` or `<cell />`. */
export type CellUse = "value" | "callee" | "class" | "component";

/** One thing that differs from arm to arm. */
export interface Column {
  readonly role: CellUse;
  /** One for each arm. */
  readonly cells: readonly Node[];
  readonly constants: readonly Constant[];
  /** Where the first arm has it: more than once in `log("a"); send("a")`. */
  readonly holes: Node[];
}

const DEEPEST = 40;

/** The columns in which the bodies differ: none if they are the same, and undefined if they differ in other ways. */
export function columnsOf(source: Source, bodies: readonly (readonly Node[])[]): Column[] | undefined {
  const columns = new Map<string, Column>();

  function alignLists(lists: readonly (readonly Node[])[], room: number): boolean {
    const [first = []] = lists;
    if (room === 0 || lists.some(({ length }) => length !== first.length)) return false;
    return first.every((node, at) =>
      align(
        node,
        lists.flatMap((list) => list[at] ?? []),
        room - 1,
      ),
    );
  }

  function align(first: Node, nodes: readonly Node[], room: number): boolean {
    const textOf = ({ range }: Node): string => source.text.slice(...range);
    // The name in a closing tag follows the one in the opening tag.
    if (first.type === "JSXClosingElement" || nodes.every((node) => textOf(node) === textOf(first))) return true;
    const column = columnAt(source, nodes);
    if (column) {
      const id = [column.role, ...nodes.map(textOf)].join("\0");
      const known = columns.get(id) ?? column;
      columns.set(id, known);
      return known.holes.push(first) > 0;
    }
    const outline = outlineOf(first);
    if (nodes.some((node) => outlineOf(node) !== outline)) return false;
    return alignLists(
      nodes.map((node) => childrenOf(source, node)),
      room,
    );
  }

  return alignLists(bodies, DEEPEST) ? [...columns.values()] : undefined;
}

/** The cells as a column, if each is a constant in a place where a variable can stand for it. */
export function columnAt(source: Source, cells: readonly Node[]): Column | undefined {
  const role = cells[0] && roleOf(cells[0]);
  // Looking at all of them first spares reading other files for the sake of some.
  if (
    !role ||
    cells.some(({ type }) => /^(Call|New|Object|Array|Await|Logical|Conditional)|Function|^JSXE/.test(type))
  ) {
    return undefined;
  }
  const constants: Constant[] = [];
  for (const cell of cells) {
    const constant = roleOf(cell) === role ? tableValueOf(source, cell) : undefined;
    if (!constant) return undefined;
    constants.push(constant);
  }
  return { role, cells, constants, holes: [] };
}

/** The object literal of the first arm whose fields are the columns, and nothing else. */
export function wholeObjectOf(columns: readonly Column[]): Node | undefined {
  const fields = columns.flatMap(({ holes }) => holes.map(({ parent }) => parent));
  const object = fields[0]?.parent;
  const isWhole =
    object?.type === "ObjectExpression" &&
    columns.length > 1 &&
    object.properties.length === columns.length &&
    fields.every((field, at) => field === object.properties[at] && field?.type === "Property" && !field.computed);
  return isWhole ? object : undefined;
}

/** Tools find these calls by the text of their argument: extractors of translations, and bundlers. */
const READS_ITS_ARGUMENT =
  /^(\$?tc?|_{1,2}n?|i18n\w*|l10n|tr|trans(late)?|localize|[dnp]*gettext|(format|get)Message|msg|require|resolve|URL|mock)$/;

const HOLDS_VALUE =
  /^((Return|Throw)Statement|(Binary|Conditional|Logical)Expression|TemplateLiteral|JSX(Attribute|ExpressionContainer))$/;

function roleOf(node: Node): CellUse | undefined {
  const { parent } = node;
  if (!parent) return undefined;
  if (isCall(parent)) {
    if (parent.callee !== node) return isReadByTools(parent) ? undefined : "value";
    if (parent.type === "NewExpression") return "class";
    // A method would lose its `this`, and React wants to see which hook is called.
    const isFree = node.type === "Identifier" || pathOf(rootOf(node)) === "Math";
    return isFree && !/^use[A-Z]/.test(lastSegmentOf(node) ?? "") && !isReadByTools(parent) ? "callee" : undefined;
  }
  if (parent.type === "JSXOpeningElement") {
    return node.type === "JSXIdentifier" && /^[A-Z]/.test(node.name) ? "component" : undefined;
  }
  if (parent.type === "Property") {
    const isField = parent.parent.type === "ObjectExpression" && parent.value === node && !parent.shorthand;
    return isField && !isReadByTools(parent.parent.parent) ? "value" : undefined;
  }
  if (parent.type === "AssignmentExpression") return parent.right === node ? "value" : undefined;
  if (parent.type === "VariableDeclarator") return parent.init === node ? "value" : undefined;
  // In JSX text, `&amp;` and `\n` mean other things than in a string.
  if (parent.type === "JSXAttribute" && (node.type !== "Literal" || /[&\\\n]/.test(node.raw))) return undefined;
  return HOLDS_VALUE.test(parent.type) && !isReadByTools(parent.parent ?? parent) ? "value" : undefined;
}

export function isReadByTools(node: Node): boolean {
  if (node.type === "ImportExpression" || node.type === "TaggedTemplateExpression") return true;
  if (node.type === "JSXOpeningElement") {
    return node.name.type === "JSXIdentifier" && /^(Trans$|Formatted)/.test(node.name.name);
  }
  return isCall(node) && READS_ITS_ARGUMENT.test(lastSegmentOf(node.callee) ?? "");
}

/** All that there is to a node besides its children: its type, operator, name and flags, and which children it has. */
function outlineOf(node: Node): string {
  if (node.type === "JSXText") return node.raw.replace(/\s*\n\s*/g, "\n");
  if (node.type === "TemplateElement") return node.value.raw;
  const describe = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(Boolean);
    return typeof value === "object" ? value !== null : `${value as string}`;
  };
  const fields = Object.entries(node).filter(([key]) => !/^(range|loc|start|end|parent)$/.test(key));
  return JSON.stringify(fields.map(([key, value]) => [key, describe(value)]));
}
