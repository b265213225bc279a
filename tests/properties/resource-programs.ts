// Random functions that acquire, use, lend and release resources among branches, loops, `try` and early exits.
import fc from "fast-check";

interface Step {
  kind: string;
  /** These choose the variant, and the resource among those in scope. */
  a: number;
  b: number;
  note: number;
  body?: Step[];
  other?: Step[];
}

const choices = { a: fc.nat(59), b: fc.nat(59), note: fc.nat(11) };
const kindOf = (weights: Record<string, number>) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([kind, weight]) => Array(weight).fill(kind)));

const SIMPLE = { acquire: 4, use: 7, release: 2, risk: 2, exit: 3, local: 2, letOut: 1, inline: 1, list: 1 };
const COMPOUND = {
  released: 5,
  guarded: 3,
  late: 1,
  opened: 1,
  optional: 1,
  returned: 2,
  if: 3,
  loop: 2,
  try: 2,
  switch: 1,
  closure: 1,
};

function steps(depth: number): fc.Arbitrary<Step[]> {
  const simple = fc.record({ kind: kindOf(SIMPLE), ...choices });
  if (depth === 0) return fc.array(simple, { minLength: 1, maxLength: 3 });
  const inner = steps(depth - 1);
  const compound = fc.record({ kind: kindOf(COMPOUND), ...choices, body: inner, other: steps(0) });
  return fc.array(fc.oneof({ arbitrary: simple, weight: 2 }, { arbitrary: compound, weight: depth }), {
    minLength: 1,
    maxLength: 3,
  });
}

export const resourceProgram = fc.record({
  body: steps(2),
  isAsync: fc.boolean(),
  hasSemicolons: fc.boolean(),
  eol: fc.constantFrom("\n", "\n", "\r\n"),
});
export type ResourceProgram = typeof resourceProgram extends fc.Arbitrary<infer T> ? T : never;

const WIPE = "{ recursive: true, force: true }";

/** In each text `$` is the resource's name. `token` is what stands for it when it is passed on. */
const KINDS = [
  {
    acquire: 'fs.mkdtempSync("/tmp/job-")',
    token: "$",
    uses: ['fs.writeFileSync($ + "/a", "")', "log(fs.readdirSync($))", "fs.readFileSync(`${$}/a`)", "lend({ $ })"],
    asyncUses: ["await fsp.readdir($)", 'await Promise.all([1, 2].map((n) => fsp.appendFile($ + "/" + n, "")))'],
    releases: [`fs.rmSync($, ${WIPE})`, "fs.rmSync($, { recursive: true })"],
  },
  {
    acquire: 'fs.openSync("data")',
    token: "$",
    uses: ["log(fs.fstatSync($))", 'fs.writeSync($, "")', "[1, 2].forEach(() => fs.fstatSync($))", "lend($)"],
    releases: ["fs.closeSync($)"],
  },
  {
    acquire: 'fs.mkdtempDisposableSync("/tmp/job-")',
    token: "$.path",
    uses: ["log(fs.readdirSync($.path))", "lend($.path)"],
    releases: ["$.remove()", "$[Symbol.dispose]()"],
  },
  {
    acquire: "new Lease()",
    token: "$",
    uses: ["$.renew()", "lend($)"],
    releases: ["$.close()", "$[Symbol.dispose]()"],
  },
  {
    acquire: 'await fsp.mkdtemp("/tmp/job-")',
    token: "$",
    uses: ['await fsp.writeFile($ + "/a", "")', "log(await fsp.readdir($))", "await lend($)"],
    releases: [`await fsp.rm($, ${WIPE})`],
  },
  {
    acquire: 'await fsp.open("data")',
    token: "$",
    uses: ["log(await $.stat())", "await lend($)"],
    releases: ["await $.close()"],
  },
];

const PRELUDE = `const fs = require("node:fs");
const fsp = require("node:fs/promises");

class Lease {
  id = take();
  renew() {
    touch(this.id);
  }
  close() {
    giveBack(this.id);
  }
  [Symbol.dispose]() {
    this.close();
  }
}
`;

interface Held {
  name: string;
  kind: (typeof KINDS)[number];
  /** Only what its function never releases is given to code that keeps it. */
  isReleased: boolean;
}

interface Place {
  held: Held[];
  locals: string[];
  isAsync: boolean;
  inLoop: boolean;
  /** A bare `case` cannot hold a `using`. */
  inCase?: boolean;
}

const pick = <T>(items: readonly T[], choice: number) => items[choice % items.length];
const indented = (lines: string[]) => lines.map((line) => `  ${line}`);

class Writer {
  private count = 0;

  block(list: Step[], outer: Place): string[] {
    const place = { ...outer, held: [...outer.held], locals: [...outer.locals] };
    return indented(this.lines(list, place));
  }

  private lines(list: Step[], place: Place): string[] {
    return list.flatMap((step) => this.noted(this[step.kind](step, place), step.note));
  }

  private noted(lines: string[], choice: number): string[] {
    const note = `note ${++this.count}`;
    if (choice === 1) return [`// ${note}`, ...lines];
    if (choice === 2) return [...lines.slice(0, -1), `${lines.at(-1)} // ${note}`];
    return choice === 3 ? [`${lines[0]} /* ${note} */`, ...lines.slice(1)] : lines;
  }

  private hold({ a }: Step, place: Place, isReleased: boolean): Held {
    return { name: `r${++this.count}`, kind: pick(KINDS.slice(0, place.isAsync ? 6 : 4), a), isReleased };
  }

  private fill(text: string, { name }: Held): string {
    return text.replace(/\$(?!\{)/g, name);
  }

  private releaseOf(held: Held, choice: number): string {
    return this.fill(pick(held.kind.releases, choice), held);
  }

  private declare(held: Held, place: Place, keyword = "const"): string {
    place.held.push(held);
    return `${keyword} ${held.name} = ${held.kind.acquire};`;
  }

  acquire(step: Step, place: Place) {
    const held = this.hold(step, place, step.b % 3 === 0);
    if (step.b % 10 === 1) {
      const second = this.hold({ ...step, a: step.note }, place, false);
      return [`${this.declare(held, place).slice(0, -1)},${this.declare(second, place, "")}`];
    }
    const keyword =
      !place.inCase && /Disposable|Lease/.test(held.kind.acquire) ? ["const", "using"] : ["const", "const", "let"];
    return [this.declare(held, place, pick(keyword, step.note)), ...this.use({ ...step, b: 0 }, place)];
  }

  use({ a, b, note }: Step, place: Place) {
    const held = place.held.at(-1 - (b % Math.max(1, place.held.length)));
    if (!held) return [`log(${++this.count});`];
    const uses = [...held.kind.uses, ...((place.isAsync && held.kind.asyncUses) || [])];
    const text = this.fill(pick(uses, a + note), held);
    return [text.startsWith("[") ? `void ${text};` : `${text};`];
  }

  release(step: Step, place: Place) {
    const held = pick(
      place.held.filter(({ isReleased }) => isReleased),
      step.b,
    );
    if (!held) return this.risk();
    const release = `${this.releaseOf(held, step.a)};`;
    return ["if (flip()) {", ...indented([release, ...(step.a % 5 ? ["return 0;"] : [])]), "}"];
  }

  risk() {
    return [`risk(${++this.count});`];
  }

  exit({ a, b }: Step, place: Place) {
    const held = place.held.at(-1);
    const token = held && this.fill(held.kind.token, held);
    const exits = ["return 1", 'throw new Error("stop")', ...(place.inLoop ? ["break", "continue"] : [])];
    if (held && b % 4 === 0) exits.push(`return ${token}`, `return { kept: ${token} }`);
    if (held?.kind.acquire.includes("mkdtemp"))
      exits.push(`return fs.readdirSync(${token})`, `return fsp.readdir(${token})`);
    return [`if (flip()) ${pick(exits, a)};`];
  }

  local({ a }: Step, place: Place) {
    if (a % 2 && place.locals.length > 0) return [`log(${place.locals.join(", ")});`];
    const name = `v${++this.count}`;
    place.locals.push(name);
    if (a % 4 === 0) return [`let ${name} = 1;`];
    return [a % 3 ? `const ${name} = risk(0);` : `const { length: ${name} } = [risk(0)];`];
  }

  letOut({ a, b }: Step, place: Place) {
    const held = pick(
      place.held.filter(({ isReleased }) => !isReleased),
      b,
    );
    if (!held) return this.risk();
    const ways = [
      "keep(%)",
      "later(() => lend(%))",
      "outer = %",
      "shelf.item = %",
      "keep([%])",
      "shelf[flip()] = { k: % }",
    ];
    if (held.kind.acquire.includes("mkdtemp"))
      ways.push("console.log(%)", "fsp.readdir(%).catch(log)", "later(() => fs.readdirSync(%))");
    return [`${pick(ways, a).replace("%", this.fill(held.kind.token, held))};`];
  }

  inline({ a }: Step, place: Place) {
    const forms = [
      'log(fs.fstatSync(fs.openSync("data")));',
      'fs.openSync("data");',
      'log(risk(0), fs.readdirSync(fs.mkdtempSync("/tmp/")));',
    ];
    if (place.isAsync) forms.push('log(await (await fsp.open("data")).stat());');
    return [pick(forms, a)];
  }

  list({ a, b }: Step) {
    const name = `all${++this.count}`;
    const filling = pick(
      [
        [`const ${name} = [];`, `for (const file of ["a", "b"]) ${name}.push(fs.openSync(file));`],
        [`const ${name} = ["a", "b"].map((file) => fs.openSync(file));`],
      ],
      a,
    );
    const drain = b % 2 ? [`for (const fd of ${name}) fs.closeSync(fd);`] : [];
    return [...filling, `for (const fd of ${name}) fs.fstatSync(fd);`, ...drain];
  }

  released(step: Step, place: Place) {
    const held = this.hold(step, place, true);
    const lines = [this.declare(held, place), ...this.lines(step.body!, place)];
    place.held = place.held.filter((one) => one !== held);
    return [...lines, ...this.noted([`${this.releaseOf(held, step.b)};`], step.b % 5)];
  }

  guarded(step: Step, place: Place) {
    const held = this.hold(step, place, true);
    const head = [this.declare(held, place), ...(step.b % 3 ? [] : this.lines(step.other!, place))];
    const handler = step.b % 4 ? [] : ["} catch (error) {", "  log(error.message);"];
    const body = this.block(step.body!, place);
    place.held = place.held.filter((one) => one !== held);
    const cleanup = indented(this.noted([`${this.releaseOf(held, step.note)};`], step.b % 5));
    return [...head, "try {", ...body, ...handler, "} finally {", ...cleanup, "}"];
  }

  late(step: Step, place: Place) {
    const held = this.hold(step, place, true);
    const body = this.block(step.body!, { ...place, held: [...place.held, held] });
    const cleanup = `  if (${held.name}) ${this.releaseOf(held, step.b)};`;
    return [
      `let ${held.name};`,
      ...(step.b % 3 ? [] : this.noted(this.risk(), step.b % 4)),
      "try {",
      `  ${held.name} = ${held.kind.acquire};`,
      ...body,
      "} finally {",
      cleanup,
      "}",
    ];
  }

  opened(step: Step, place: Place) {
    const held = this.hold(step, place, true);
    const attempt = [
      `let ${held.name};`,
      "try {",
      `  ${held.name} = ${held.kind.acquire};`,
      "} catch {",
      "  return 2;",
      "}",
    ];
    place.held.push(held);
    const body = this.lines(step.body!, place);
    place.held = place.held.filter((one) => one !== held);
    return [...attempt, ...body, `${this.releaseOf(held, step.b)};`];
  }

  optional(step: Step, place: Place) {
    const held = this.hold(step, place, true);
    const acquire = [`let ${held.name};`, `if (flip()) ${held.name} = ${held.kind.acquire};`];
    return [...acquire, ...this.lines(step.body!, place), `if (${held.name}) ${this.releaseOf(held, step.b)};`];
  }

  returned(step: Step, place: Place) {
    const held = this.hold(step, place, step.b % 2 === 0);
    const lines = [this.declare(held, place), ...this.lines(step.body!, place)];
    return [...lines, step.note % 2 ? `return ${held.name};` : `shelf.kept = ${held.name};`];
  }

  if({ a, body, other }: Step, place: Place) {
    const alternate = a % 2 ? ["} else {", ...this.block(other!, place)] : [];
    return ["if (flip()) {", ...this.block(body!, place), ...alternate, "}"];
  }

  loop({ a, body }: Step, place: Place) {
    const head = pick(["for (let i = 0; i < 2; i++) {", "while (flip()) {"], a);
    return [head, ...this.block(body!, { ...place, inLoop: true }), "}"];
  }

  try({ a, body, other }: Step, place: Place) {
    const clause = pick(["} catch {", "} finally {"], a);
    return ["try {", ...this.block(body!, place), clause, ...this.block(other!, place), "}"];
  }

  switch({ body, other }: Step, place: Place) {
    const inCase = { ...place, inCase: true };
    const first = ["case true:", ...this.block(body!, inCase), "  break;"];
    return ["switch (flip()) {", ...indented([...first, "default:", ...this.block(other!, inCase)]), "}"];
  }

  closure({ body }: Step, place: Place) {
    const held = place.held.filter(({ kind }) => !kind.acquire.startsWith("await"));
    const name = `inner${++this.count}`;
    const lines = this.block(body!, { ...place, held, isAsync: false, inLoop: false });
    return [`const ${name} = () => {`, ...lines, "};", `${name}();`];
  }
}

export function renderResources({ body, isAsync, hasSemicolons, eol }: ResourceProgram): string {
  const lines = new Writer().block(body, { held: [], locals: [], isAsync, inLoop: false });
  const head = `${isAsync ? "async " : ""}function subject() {`;
  const text = [PRELUDE, head, "  let outer;", ...lines, "  return outer;", "}", ""].join("\n");
  return (hasSemicolons ? text : text.replace(/;(?=$| \/)/gm, "")).replaceAll("\n", eol);
}
