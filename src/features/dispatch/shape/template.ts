// Lays the arms of a dispatch over each other, to find the constants, functions and classes in which they differ.
import type { TSESTree } from "@typescript-eslint/utils";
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
  const addColumn = (nodes: readonly Node[]): boolean => {
    const column = columnAt(source, nodes);
    if (!column) return false;
    const id = [column.role, ...nodes.map(({ range }) => source.text.slice(...range))].join("\0");
    const known = columns.get(id) ?? column;
    columns.set(id, known);
    return known.holes.push(...nodes.slice(0, 1)) > 0;
  };
  // The first look is at the syntax alone, so that no other file is read for arms that differ further on.
  const areAlike = [mayBeColumn, addColumn].every((isColumn) => align(source, bodies, isColumn, DEEPEST));
  return areAlike ? [...columns.values()] : undefined;
}

/** Whether the lists are the same, but for the places that pass `isColumn`. */
function align(
  source: Source,
  lists: readonly (readonly Node[])[],
  isColumn: (nodes: readonly Node[]) => boolean,
  room: number,
): boolean {
  const [firsts = []] = lists;
  if (room === 0 || lists.some(({ length }) => length !== firsts.length)) return false;
  return firsts.every((first, at) => {
    const nodes = lists.map((list) => list[at] ?? first);
    const text = source.text.slice(...first.range);
    const isSame = ({ range }: Node): boolean =>
      range[1] - range[0] === text.length && source.text.startsWith(text, range[0]);
    // The name in a closing tag follows the one in the opening tag.
    if (first.type === "JSXClosingElement" || nodes.every(isSame) || isColumn(nodes)) return true;
    if (!nodes.every((node) => haveSameOutline(first, node))) return false;
    const children = nodes.map((node) => childrenOf(source, node));
    return align(source, children, isColumn, room - 1);
  });
}

function mayBeColumn(cells: readonly Node[]): boolean {
  const role = cells[0] && roleOf(cells[0]);
  return !!role && cells.every((cell) => !NO_CONSTANT.test(cell.type) && roleOf(cell) === role);
}

const NO_CONSTANT = /^(Call|New|Object|Array|Await|Logical|Conditional)|Function|^JSXE/;

/** The cells as a column, if each is a constant in a place where a variable can stand for it. */
export function columnAt(source: Source, cells: readonly Node[]): Column | undefined {
  const role = cells[0] && mayBeColumn(cells) && roleOf(cells[0]);
  if (!role) return undefined;
  const constants: Constant[] = [];
  for (const cell of cells) {
    const constant = tableValueOf(source, cell);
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

const POSITIONS = new Set(["range", "loc", "start", "end", "parent"]);

/** Compares all that there is to a node besides its children: its type, operator, name and flags, and which children it has. */
function haveSameOutline(one: Node, other: Node): boolean {
  if (one === other || one.type !== other.type) return one === other;
  if (one.type === "JSXText" || one.type === "TemplateElement") {
    return writtenText(one) === writtenText(other as typeof one);
  }
  const [fields, others] = [one, other] as unknown as [Record<string, unknown>, Record<string, unknown>];
  const keys = Object.keys(fields);
  return (
    keys.length === Object.keys(others).length &&
    keys.every((key) => POSITIONS.has(key) || areFieldsAlike(fields[key], others[key]))
  );
}

function writtenText(node: TSESTree.JSXText | TSESTree.TemplateElement): string {
  return node.type === "JSXText" ? node.raw.replace(/\s*\n\s*/g, "\n") : node.value.raw;
}

function areFieldsAlike(one: unknown, other: unknown): boolean {
  if (Array.isArray(one) && Array.isArray(other)) {
    return one.length === other.length && one.every((item, at) => !item === !other[at]);
  }
  return one === other || (!!one && !!other && typeof one === "object" && typeof other === "object");
}
