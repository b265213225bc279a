// Writes random programs full of dispatches. Each choice takes the next of a list of numbers, and 0 is always the
// plainest choice, so that fast-check shrinks a program by shrinking its numbers.

export const KEYS = [
  ...['"a"', '"b"', '"c"', '"d"', '"e"', "1", "2", '"1"', "0", "-1"],
  ...['"constructor"', '"__proto__"', '""', "null", "undefined", "true", "'*/\\n'"],
];
const ODD_KEYS = ["ALPHA", "Kind.B", "Kind.C", "LATE", "NaN", "-0", "`e`", "x", '"a"'];
const VALUES = ['"p"', '"q"', "3", "0", "null", "undefined", "false", "ALPHA", "LATE", "6 * 7", "SHARED"];
const SHAPES = ["function", "arrow", "method", "async", "generator", "closure", "wrapped"];
const MODES = ["constant", "return", "call", "assign", "forward", "throw", "rows", "same", "operation", "mixed"];

class Writer {
  private static readonly STATEMENT_HANDLERS = new Map<unknown, (writer: Writer, depth: number) => string[]>([
    ["dispatch", (writer) => writer.dispatch()],
    ["pair", (writer) => [...writer.dispatch("k", 2), writer.effect(), ...writer.dispatch("k", 2)]],
    ["tree", (writer) => writer.tree(2, writer.pick(["constant", "return", "assign", "call"]))],
    ["members", (writer) => writer.members()],
    ["guards", (writer) => writer.guards()],
    ["sources", (writer) => writer.sources()],
    ["change", (writer) => [writer.pick(["n += 1;", "k = j;", "x = n;", "later(() => k = j);", writer.effect()])]],
    ["loop", (writer, depth) => writer.loop(depth)],
    [
      "if",
      (writer) => (writer.chance(3) ? ["if (x)", ...indented(writer.switch())] : braced("if (x)", writer.block(0))),
    ],
    ["try", (writer) => [...braced("try", writer.block(0)), ...braced("catch (error)", ["log(error?.name);"])]],
  ]);

  private static readonly MODE_HANDLERS = new Map<string, (writer: Writer, target: string) => string>([
    ["constant", (writer) => `return ${writer.pick(VALUES)};`],
    ["return", (writer) => `return ${writer.expression()};`],
    ["call", (writer) => writer.effect()],
    ["forward", (writer) => `return ${writer.pick(["first", "second", "third"])}(x, j);`],
    [
      "rows",
      (writer) =>
        writer.template
          .replace(/CELL/g, () => writer.pick(VALUES))
          .replace("CALLEE", writer.pick(["first", "second", "third"])),
    ],
    ["same", (writer) => writer.template.replace(/CELL/g, '"same"').replace("CALLEE", "first")],
    ["operation", (writer) => `return ${writer.pick(["x + n", "x * 2", "-x", "first(x, n)", "[x]", "x - n"])};`],
    ["throw", (writer) => `throw new Error("error ${++writer.effects}");`],
    ["assign", (writer, target) => `${target} ${writer.chance(2) ? writer.expression() : writer.pick(VALUES)};`],
  ]);

  private at = 0;
  private notes = 0;
  private effects = 0;
  private names = 0;
  private shape = "function";
  /** The code that the arms of the current dispatch share. */
  private template = "";
  /** The variables of the loops around the code that is being written. */
  private loops: string[] = [];

  constructor(private readonly dice: readonly number[]) {}

  program(): string {
    this.shape = this.pick(SHAPES);
    const locals = ["let out;", "let n = 0;", ...this.maybe(5, this.pick(["const handler = 1;", "let value = 2;"]))];
    const body = [...locals, ...this.block(2), ...this.maybe(1.3, "return [out, n];")];
    const late = 'const LATE = "d";';
    const isLate = this.chance(3);
    const lines = [
      ...this.maybe(3, '"use strict";'),
      'const ALPHA = "a";',
      'const Kind = Object.freeze({ B: "b", C: "c" });',
      "const SHARED = [];",
      "let total = 0;",
      "function first(a, b) { return log(1, a, b), a; }",
      "const second = (a, b) => log(2, a, b);",
      ...this.maybe(8, this.pick(["const Map = null;", "const KEY_HANDLERS = 1;", "const handleA = 1;"])),
      ...(isLate ? [] : [late]),
      ...(this.shape === "function" ? this.maybe(4, "attempt(() => subject('a', 'b', 1, { kind: 'c' }));") : []),
      ...this.wrap(body),
      ...(isLate ? [late] : []),
      "function third(a, b) { return [a, b, ++total]; }",
    ];
    let text = `${lines.join("\n")}\n`;
    if (this.chance(4)) text = text.replace(/;(?=\n| \/\/)/g, "");
    if (this.chance(6)) text = text.replace(/^( {2})+/gm, (run) => "\t".repeat(run.length / 2));
    return this.chance(6) ? text.replaceAll("\n", "\r\n") : text;
  }

  private roll(sides: number): number {
    return Math.floor((this.dice[this.at++] ?? 0) % sides);
  }

  private pick<T>(choices: readonly T[]): T {
    return choices[this.roll(choices.length)];
  }

  /** True once in `odds` times. */
  private chance(odds: number): boolean {
    return this.roll(100) >= 100 - 100 / odds;
  }

  private maybe(odds: number, line: string): string[] {
    return this.chance(odds) ? [line] : [];
  }

  private times<T>(fewest: number, most: number, write: (at: number) => T): T[] {
    return Array.from({ length: fewest + this.roll(most - fewest + 1) }, (_, at) => write(at));
  }

  private wrap(body: string[]): string[] {
    const params = "(k, j, x, o)";
    const declared = (head: string) => braced(`${head} subject${params}`, body);
    if (this.shape === "arrow") return braced(`const subject = ${params} =>`, body, "};");
    if (this.shape === "async") return declared("async function");
    if (this.shape === "generator") return declared("function*");
    if (this.shape === "function") return declared("function");
    if (this.shape === "method") {
      const members = ["#secret = 5;", "field = 6;", ...braced(`run${params}`, body)];
      return [...braced("class Machine", members), "const subject = (...args) => new Machine().run(...args);"];
    }
    const factory = ["let state = 0;", "const bump = () => ++state;", ...braced(`return ${params} =>`, body, "};")];
    if (this.shape === "wrapped") return braced("const subject = (function ()", factory, "})();");
    return [...braced("function create()", factory), "const subject = create();"];
  }

  private block(depth: number): string[] {
    return this.times(1, 2, () => this.statement(depth)).flat();
  }

  private statement(depth: number): string[] {
    const simple = ["dispatch", "dispatch", "dispatch", "pair", "members", "tree", "guards", "sources", "change"];
    const kind = this.pick(depth > 0 ? [...simple, "loop", "loop", "loop", "loop", "if", "try", "case"] : simple);
    const handler = Writer.STATEMENT_HANDLERS.get(kind);
    if (handler) return handler(this, depth);
    const clause = [...this.dispatch(), ...this.maybe(2, this.effect()), "break;"];
    return braced("switch (x)", ["case 1:", ...indented(clause), "default:", "  n++;"]);
  }

  private loop(depth: number): string[] {
    const name = `i${this.names++}`;
    const head = this.pick([
      `for (const ${name} of ["a", "b", 1])`,
      `for (let ${name} = 0; ${name} < 3; ${name}++)`,
      `for (var ${name} of ["c", 2])`,
    ]);
    this.loops.push(name);
    const body = this.block(depth - 1);
    this.loops.pop();
    return braced(head, body);
  }

  private input(): string {
    const own = {
      method: ["this.field", "this.#secret"],
      closure: ["state", "bump() + state"],
      wrapped: ["state", "bump()"],
      function: ["arguments.length"],
    }[this.shape];
    return this.chance(3) ? this.pick(["n", "k", "o.kind", "total", "out", ...this.loops, ...(own ?? [])]) : "x";
  }

  private expression(): string {
    const input = this.input();
    const pause = { async: `await ${input}`, generator: `(yield ${input})` }[this.shape];
    const plain = [`first(${input})`, `[${input}]`, `{ v: ${input} }`, `${input} || "z"`, `\`<\${${input}}>\``];
    const odd = [`later(() => ${input})`, `(n, ${input})`, `x ? 1 : ${input}`, "() => 1", pause ?? "third()"];
    return this.pick(this.chance(4) ? odd : plain);
  }

  private effect(): string {
    const waits = this.shape === "async" && this.chance(2) ? "await " : "";
    if (this.chance(10)) return `later(() => ${this.input()});`;
    return `${waits}log(${++this.effects}${this.chance(2) ? `, ${this.input()}` : ""});`;
  }

  /** The statement with which an arm ends. */
  private ending(mode: string, target = "out ="): string {
    const handler = Writer.MODE_HANDLERS.get(mode);
    if (handler) return handler(this, target);
    const jumps = this.loops.length > 0 ? ["continue;", "break;"] : [];
    const odd = this.pick(["return;", "n -= 1;", "if (x) return 1;", `const own${this.names++} = third();`, ...jumps]);
    return this.chance(2) ? odd : this.ending(this.pick(MODES.slice(0, -1)), target);
  }

  private arm(mode: string, target: string): string[] {
    const ending = this.ending(this.chance(12) ? "mixed" : mode, target);
    return [...this.maybe(8, this.effect()), ending].flatMap((line) => this.noted(line));
  }

  private noted(line: string): string[] {
    if (!this.chance(7)) return [line];
    const note = `note ${++this.notes}`;
    const inside = line.includes(" ") ? line.replace(" ", ` /* ${note} */ `) : `${line} /* ${note} */`;
    return this.pick([[`// ${note}`, line], [`${line} // ${note}`], [line, `// ${note}`], [inside]]);
  }

  /** Labels for some arms, distinct unless an odd one happens to repeat another. */
  private labels(fewest: number): string[][] {
    const left = KEYS.slice(0, this.chance(2) ? undefined : 9);
    const next = () => {
      if (left.length === 0 || this.chance(16)) return this.pick(ODD_KEYS);
      return left.splice(fewest === 2 && !this.chance(5) ? 0 : this.roll(left.length), 1)[0];
    };
    return this.times(fewest, fewest + 2, () => (this.chance(7) ? [next(), next()] : [next()]));
  }

  private dispatch(selector = this.pick(["k", "k", "k", "o.kind", ...this.loops]), fewest = 3): string[] {
    const mode = this.pick(fewest === 2 ? ["call", "assign"] : [...MODES, "call", "assign"]);
    const input = this.input();
    const waits = this.shape === "async" ? "await " : "";
    this.template = this.pick([
      `return first(CELL, ${input});`,
      `${waits}log(CELL, ${input});`,
      `return { size: CELL, tone: CELL, v: ${input} };`,
      `out = CALLEE({ size: CELL }, ${input});`,
      `n += 1; later(() => [${input}, first(CELL)]);`,
      `if (x) log(CELL); else n++;`,
      "return CELL;",
    ]);
    const write = this.chance(2) ? this.chain : this.switch;
    if (mode !== "assign" || !this.chance(3)) {
      return write.call(this, selector, fewest, mode, this.pick(["out =", "n +=", "o.kind =", "total =", "out ??="]));
    }
    const name = `own${this.names++}`;
    return [`let ${name};`, ...write.call(this, selector, fewest, mode, `${name} =`), `log(${name});`];
  }

  private switch(selector = "k", fewest = 3, mode = "call", target = "out ="): string[] {
    const falls = mode === "call" && this.chance(2) ? 1.5 : 25;
    const isMarked = this.chance(2);
    const groups = this.labels(fewest).map((labels) => labels.map((label) => `case ${label}:`));
    const place = this.chance(3) ? this.roll(groups.length) : groups.length;
    if (!this.chance(3)) groups.splice(place, 0, ["default:"]);
    if (this.chance(10) && !groups.flat().includes("default:")) this.pick(groups).push("default:");

    const clauses = groups.flatMap((labels) => {
      const isFalling = this.chance(falls);
      const isOwnWay = labels.includes("default:") && this.chance(3);
      const body = this.arm(isFalling ? "call" : (isOwnWay && this.pick(MODES)) || mode, target);
      if (!isFalling && !body.some((line) => /^(return|throw|break|continue)/.test(line))) body.push("break;");
      if (isFalling && isMarked) body.push("// falls through");
      const stacked = labels.slice(0, -1).flatMap((label) => this.noted(label));
      const last = labels.at(-1)!;
      return [...stacked, ...(this.chance(6) ? braced(last, body) : [...this.noted(last), ...indented(body)])];
    });
    const key =
      fewest === 3 && this.chance(8) ? this.pick([`first(${selector})`, `typeof ${selector}`, "n++"]) : selector;
    return braced(`switch (${key})`, clauses);
  }

  /** Many labels that share one outcome. */
  private members(): string[] {
    const labels = this.labels(6).flatMap((group) => group.map((label) => `case ${label}:`));
    const [hit, miss] = this.pick([
      [['return "known";'], ['return "other";']],
      [['out = "known";', "break;"], [this.effect()]],
    ]);
    const rest = this.chance(3) ? [] : ["default:", ...indented(miss)];
    return braced("switch (o.kind)", [...labels, ...indented(hit), ...rest]);
  }

  private chain(selector: string, fewest: number, mode: string, target: string): string[] {
    const isPair = fewest === 3 && this.chance(6);
    const compare = (label: string) => (this.chance(8) ? `${label} === ${selector}` : `${selector} === ${label}`);
    const testOf = (labels: string[]) => {
      const any = this.chance(8) ? `[${labels.join(", ")}].includes(${selector})` : labels.map(compare).join(" || ");
      if (!isPair) return any;
      const sides = [labels.length > 1 ? `(${any})` : any, `j === ${this.pick(['"a"', '"b"', "1"])}`];
      return (this.chance(8) ? sides.reverse() : sides).join(" && ");
    };
    const isRun = !/^(call|assign)$/.test(mode) && this.chance(2);
    const isBare = this.chance(3);
    const link = (head: string, body: string[]) =>
      isBare && body.length === 1 && !/^(const|if|n \+= 1)/.test(body[0]) ? [`${head} ${body[0]}`] : braced(head, body);
    const links = this.labels(fewest).flatMap((labels, at) => {
      const head = `${at === 0 || (isRun && !this.chance(8)) ? "" : "else "}if (${testOf(labels)})`;
      return [...this.maybe(12, `// note ${++this.notes}`), ...link(head, this.arm(mode, target))];
    });
    if (this.chance(3)) return links;
    const rest = this.arm(this.chance(3) ? this.pick(MODES) : mode, target);
    return [...links, ...(isRun ? rest : link("else", rest))];
  }

  private test(): string {
    const label = this.pick(KEYS.slice(0, 6));
    return this.pick([`k === ${label}`, `j === ${label}`, "x", "!x", "x > 1", `k !== ${label}`, "x && j", "o.kind"]);
  }

  private tree(depth: number, mode: string): string[] {
    const arm = () => (depth > 1 && !this.chance(4) ? this.tree(depth - 1, mode) : this.noted(this.ending(mode)));
    const isRun = (mode === "constant" || mode === "return") && this.chance(2);
    const links = this.times(2, 3, (at) => braced(`${at === 0 || isRun ? "" : "else "}if (${this.test()})`, arm()));
    if (this.chance(2)) return links.flat();
    return [...links.flat(), ...(isRun ? [this.ending(mode)] : braced("else", arm()))];
  }

  private guards(): string[] {
    const [open, close] = this.pick([
      ["throw new Error(", ");"],
      ["return ", ";"],
      ["return first(x, ", ");"],
    ]);
    const form = this.pick(["run", "run", "chain", "tower"]);
    const guards = this.times(5, 6, (at) => {
      const test = this.chance(5) ? `!first(${this.input()})` : `${this.test()} && j === ${this.pick(KEYS)}`;
      const message = this.chance(5) ? `\`bad ${at} \${${this.input()}}\`` : `"bad ${at}"`;
      return { test, exit: `${open}${message}${close}` };
    });
    if (form === "run") return guards.flatMap(({ test, exit }) => this.noted(`if (${test}) ${exit}`));
    const own = this.maybe(3, `const ${this.pick(["check", "total", `own${this.names++}`])} = third();`);
    const guarded = [...own, ...this.noted(this.effect()), ...this.maybe(3, "return n;")];
    return guards.reduceRight((inner, { test, exit }) => {
      const [pass, fail] = form === "tower" ? [inner, this.noted(exit)] : [this.noted(exit), inner];
      return [...braced(`if (${form === "tower" ? `!(${test})` : test})`, pass), ...braced("else", fail)];
    }, guarded);
  }

  private sources(): string[] {
    const isShared = this.chance(2);
    const waits = this.shape === "async" && this.chance(2) ? "await " : "";
    return this.times(4, 5, () => {
      const name = isShared ? "out" : `own${this.names++}`;
      const value = `${waits}first(${this.input()} === ${this.pick(KEYS)})`;
      return [
        ...this.noted(`${isShared ? "" : "const "}${name} = ${value};`),
        ...this.noted(`if (${name}) return ${name};`),
      ];
    }).flat();
  }
}

const indented = (lines: string[]) => lines.map((line) => `  ${line}`);
const braced = (head: string, body: string[], close = "}") => [`${head} {`, ...indented(body), close];

export const writeProgram = (dice: readonly number[]) => new Writer(dice).program();
