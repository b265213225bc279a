// A file's indentation, quotes, semicolons, braces and spaces, read from a sample of its code.
import type { TSESTree } from "@typescript-eslint/utils";
import { indentAt } from "./lines";
import type { Node } from "./nodes";
import { perNode, perSource, type Source } from "./source";
import { sampleStatements, walk } from "./walk";

/** How a file is written, so that a fix can write the same way. */
export interface Style {
  readonly eol: string;
  /** One level of indentation. */
  readonly indent: string;
  readonly quote: "'" | '"';
  /** What ends a statement. */
  readonly semi: ";" | "";
  /** What follows the last item of a list that has one item on each line. */
  readonly trailingComma: "," | "";
  /** Whether an opening brace goes on a line of its own. */
  readonly braceOnOwnLine: boolean;
  /** Whether `else`, `catch` and `finally` go on the line after the closing brace. */
  readonly keywordOnOwnLine: boolean;
  /** What stands between `if` and its bracket. */
  readonly keywordGap: " " | "";
}

/** The optional spaces, each told by the text that has it and the text that lacks it. */
const GAPS = {
  /** `if ( a )`, and the brackets within a test */
  test: [/\bif ?\( \S/g, /\bif ?\(\S/g],
  /** `f( a )` */
  "()": [/\w\( \S/g, /\w\([^\s)]/g],
  /** `[ a ]` */
  "[]": [/(?:[=,:] |\( ?)\[ \S/g, /(?:[=,:] |\( ?)\[[^\s\]]/g],
  /** `{ a }` */
  "{}": [/(?:[=,:] |\( ?|(?:import|const) )\{ \w/g, /(?:[=,:] |\( ?|(?:import|const) )\{\w/g],
  /** `! a` */
  not: [/[( ]! [\w(]/g, /[( ]![\w(]/g],
} as const;

/** The space that the file puts in a place, if any. */
export const gapOf = perNode(({ text }: Source, place: keyof typeof GAPS): " " | "" => {
  const start = text.slice(0, SAMPLE_TEXT);
  const count = (pattern: RegExp): number => start.match(pattern)?.length ?? 0;
  const [spaced, tight] = GAPS[place];
  // A tie goes to what most formatters write.
  const votes = count(spaced) + Number(place === "{}");
  return votes > 0 && votes > count(tight) ? " " : "";
});

interface Wrapping {
  /** Whether `&&` starts the next line. */
  readonly isOperatorFirst: boolean;
  /** How far the later operands are indented, if the first stays on the line of its `if`. */
  readonly hang: string | undefined;
}

const WRAPPED_TEST = /if ?\((?:\r?\n|.*(?:(?:&&|\|\|)\r?\n|\r?\n(?=\s*(?:&&|\|\|)))([ \t]*))/g;
const OPERATOR_AT_EDGE = /(?:&&|\|\|)(?:(\r?\n)|(?<=\n[ \t]*..))/g;

/** How the file breaks a test that is too long for a line. */
export const wrappingOf = perSource((source): Wrapping => {
  const hang = new Poll<Wrapping["hang"]>(undefined);
  for (const { index, 1: inner } of firstMatches(source, WRAPPED_TEST)) {
    hang.vote(inner?.slice(indentAt(source, index).length) || undefined);
  }
  const isFirst = new Poll(false);
  for (const [, lineEnd] of firstMatches(source, OPERATOR_AT_EDGE)) isFirst.vote(!lineEnd);
  return { isOperatorFirst: isFirst.winner(), hang: hang.winner() };
});

function firstMatches({ text }: Source, pattern: RegExp): RegExpExecArray[] {
  const found: RegExpExecArray[] = [];
  for (const match of text.matchAll(pattern)) if (found.push(match) === SAMPLE_WRAPS) break;
  return found;
}

/** Enough of a file to tell its habits, however long it is. */
const SAMPLE_STATEMENTS = 50;
const SAMPLE_ENDINGS = 16;
const SAMPLE_WRAPS = 5;
const SAMPLE_NODES = 1000;
const SAMPLE_TEXT = 20_000;

export class Poll<T> {
  private readonly votes = new Map<T, number>();

  constructor(private readonly fallback: T) {}

  vote(choice: T, weight = 1): void {
    this.votes.set(choice, (this.votes.get(choice) ?? 0) + weight);
  }

  winner(): T {
    let best = this.fallback;
    for (const [choice, count] of this.votes) if (count > (this.votes.get(best) ?? 0)) best = choice;
    return best;
  }
}

/** Layout and punctuation are read when a fix first needs them. */
export const styleOf = perSource((source): Style => ({
  eol: commonestLineEnd(source.text),
  semi: commonestEnding(source),
  get indent() {
    return layoutOf(source).indent;
  },
  get braceOnOwnLine() {
    return layoutOf(source).braceOnOwnLine;
  },
  get keywordOnOwnLine() {
    return layoutOf(source).keywordOnOwnLine;
  },
  get keywordGap() {
    return layoutOf(source).keywordGap;
  },
  get quote() {
    return quoteHabitOf(source).quote;
  },
  get trailingComma() {
    return commaHabitOf(source).comma;
  },
}));

function commonestEnding(source: Source): Style["semi"] {
  const semi = new Poll<Style["semi"]>(";");
  sampleStatements(source, SAMPLE_ENDINGS, (node) => {
    const end = node.range[1];
    // A semicolon that opens the next line guards that line, and is the mark of a file without them.
    if (takesSemicolon(node)) semi.vote(/\S;$/.test(source.text.slice(end - 2, end)) ? ";" : "");
  });
  return semi.winner();
}

const layoutOf = perSource((source): Pick<Style, "indent" | "braceOnOwnLine" | "keywordOnOwnLine" | "keywordGap"> => {
  const { text, code } = source;
  const indent = new Poll("  ");
  const braceOnOwnLine = new Poll(false);
  const keywordOnOwnLine = new Poll(false);
  const keywordGap = new Poll<Style["keywordGap"]>(" ");

  const marginOf = (line: number): string => /^[ \t]*/.exec(code.lines[line - 1] ?? "")?.[0] ?? "";

  function readStep(outerLine: number, innerLine: number): void {
    const [outer, inner] = [marginOf(outerLine), marginOf(innerLine)];
    if (inner.length > outer.length && inner.startsWith(outer)) indent.vote(inner.slice(outer.length));
  }

  function readBlock({ body: [first], loc, parent }: TSESTree.BlockStatement): void {
    if (!first || first.loc.start.line === loc.start.line) return;
    readStep(loc.end.line, first.loc.start.line);
    if (parent.type !== "SwitchCase") braceOnOwnLine.vote(marginOf(loc.start.line).length === loc.start.column);
  }

  function readIf({ range, consequent, alternate }: TSESTree.IfStatement): void {
    keywordGap.vote(text[range[0] + 2] === "(" ? "" : " ");
    if (!alternate || consequent.type !== "BlockStatement") return;
    keywordOnOwnLine.vote(/^\s*\n\s*else/.test(text.slice(consequent.range[1], alternate.range[0])));
  }

  const read = (node: Node): void => {
    if (node.type === "BlockStatement") readBlock(node);
    else if (node.type === "IfStatement") readIf(node);
    else if (node.type === "SwitchCase") readStep(node.loc.start.line, (node.consequent[0] ?? node).loc.start.line);
  };
  sampleStatements(source, SAMPLE_STATEMENTS, read);

  return {
    indent: indent.winner(),
    braceOnOwnLine: braceOnOwnLine.winner(),
    keywordOnOwnLine: keywordOnOwnLine.winner(),
    keywordGap: keywordGap.winner(),
  };
});

const quoteHabitOf = perSource((source): Pick<Style, "quote"> => {
  const quote = new Poll<Style["quote"]>('"');
  let seen = 0;
  walk(source, source.code.ast, (node) => {
    if (seen++ > SAMPLE_NODES) return false;
    if (node.type === "Literal" && typeof node.value === "string" && node.parent.type !== "JSXAttribute") {
      quote.vote(source.text[node.range[0]] === "'" ? "'" : '"');
    }
    return true;
  });
  return { quote: quote.winner() };
});

/** Every list whose closing bracket starts a line has a vote, wherever in the file the first few are. */
const commaHabitOf = perSource((source): { comma: Style["trailingComma"] } => {
  const comma = new Poll<Style["trailingComma"]>(",");
  let votes = 0;
  walk(source, source.code.ast, (node) => {
    if (votes >= SAMPLE_ENDINGS || node.loc.start.line === node.loc.end.line) return false;
    const last = lastItemOf(node);
    const rest = last && last.type !== "RestElement" ? source.text.slice(last.range[1], node.range[1]) : "";
    if (/\n\s*[}\]]/.test(rest)) {
      comma.vote(/^[\s)]*,/.test(rest) ? "," : "");
      votes++;
    }
    return true;
  });
  return { comma: comma.winner() };
});

function lastItemOf(node: Node): Node | null | undefined {
  if (node.type === "ObjectExpression" || node.type === "ObjectPattern") return node.properties.at(-1);
  if (node.type === "ImportDeclaration" || node.type === "ExportNamedDeclaration") return node.specifiers.at(-1);
  if (node.type === "TSEnumBody") return node.members.at(-1);
  return node.type === "ArrayExpression" ? node.elements.at(-1) : undefined;
}

/** A string literal for any text, in the file's quotes. */
export function quoted(source: Source, value: string): string {
  const json = JSON.stringify(value).replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029");
  if (styleOf(source).quote === '"') return json;
  const body = json.slice(1, -1).replace(/\\.|'/g, (part) => ({ '\\"': '"', "'": "\\'" })[part] ?? part);
  return `'${body}'`;
}

function takesSemicolon(node: Node): boolean {
  if (node.type === "VariableDeclaration") return !node.parent.type.startsWith("For");
  return /^(Expression|Return|Throw)Statement$|^ImportDeclaration$/.test(node.type);
}

function commonestLineEnd(text: string): string {
  const start = text.slice(0, SAMPLE_TEXT);
  if (!start.includes("\r")) return "\n";
  const poll = new Poll("\n");
  for (const [end] of start.matchAll(/\r?\n/g)) poll.vote(end);
  return poll.winner();
}
