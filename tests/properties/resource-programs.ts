// Random functions that acquire, use, lend and release resources among branches, loops, `try` and early exits.
import fc from "fast-check";
import { ASYNC_DIRECTORY, KINDS, preludeFor, TEMP_DIRECTORY, type Kind } from "./resource-kinds";

interface Step {
  kind: string;
  /** These choose the variant, and the resource among those in scope. */
  a: number;
  b: number;
  note: number;
  body?: Step[];
  other?: Step[];
}

const choices = { a: fc.nat(599), b: fc.nat(59), note: fc.nat(11) };
const kindOf = (weights: Record<string, number>) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([kind, weight]) => Array(weight).fill(kind)));

const SIMPLE = {
  acquire: 6,
  use: 6,
  release: 1,
  risk: 3,
  exit: 3,
  local: 2,
  letOut: 2,
  inline: 1,
  list: 1,
  redirect: 1,
};
const COMPOUND = {
  released: 7,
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
  kept: 2,
  backup: 2,
  mounted: 1,
  borrowed: 2,
  bestEffort: 1,
  rollback: 1,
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
  // A small program more often has every fact that an autofix needs.
  body: fc.oneof(steps(0), steps(1), steps(1), steps(2)),
  isAsync: fc.boolean(),
  hasSemicolons: fc.boolean(),
  eol: fc.constantFrom("\n", "\n", "\r\n"),
});
export type ResourceProgram = typeof resourceProgram extends fc.Arbitrary<infer T> ? T : never;

interface Held {
  name: string;
  kind: Kind;
  /** Only what its function never releases is given to code that keeps it. */
  isReleased: boolean;
  /** Its removal may fail, so it gets no removal but the one that is ready for that. */
  mayBeBusy?: boolean;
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
  /** The resources for which the program has a release of its own. */
  readonly withRelease = new Set<string>();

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
    const kinds = KINDS.filter(
      ({ acquire, releases }) =>
        (place.isAsync || !acquire.startsWith("await")) && (!isReleased || releases.length > 0),
    );
    return { name: `r${++this.count}`, kind: pick(kinds, a), isReleased };
  }

  private holdDirectory({ note }: Step, place: Place): Held {
    return {
      name: `r${++this.count}`,
      kind: place.isAsync && note % 2 ? ASYNC_DIRECTORY : TEMP_DIRECTORY,
      isReleased: true,
    };
  }

  private assign(held: Held, keyword = ""): string[] {
    const { acquire, setUp } = held.kind;
    return [`${keyword} $ = ${acquire};`.trimStart(), ...(setUp ? [`${setUp};`] : [])].map((line) =>
      this.fill(line, held),
    );
  }

  /** The step's body, in which `held` can be used. */
  private using(held: Held, { body }: Step, place: Place): string[] {
    place.held.push(held);
    const lines = this.lines(body!, place);
    place.held = place.held.filter((one) => one !== held);
    return lines;
  }

  private fill(text: string, { name }: Held): string {
    return text.replace(/\$(?!\{)/g, name);
  }

  private releaseOf(held: Held, choice: number): string {
    this.withRelease.add(held.name);
    return this.fill(pick(held.kind.releases, choice), held);
  }

  private declare(held: Held, place: Place, keyword = "const"): string[] {
    place.held.push(held);
    return this.assign(held, keyword);
  }

  acquire(step: Step, place: Place) {
    const held = this.hold(step, place, step.b % 3 === 0);
    if (step.b % 10 === 1) {
      const second = this.hold({ ...step, a: step.note }, place, false);
      const [[one, ...setUp], [two, ...moreSetUp]] = [this.declare(held, place), this.declare(second, place, "")];
      return [`${one.slice(0, -1)}, ${two}`, ...setUp, ...moreSetUp];
    }
    const keyword =
      !place.inCase && /Disposable|Lease/.test(held.kind.acquire) ? ["const", "using"] : ["const", "const", "let"];
    return [...this.declare(held, place, pick(keyword, step.note)), ...this.use({ ...step, b: 0 }, place)];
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
      place.held.filter(({ isReleased, mayBeBusy }) => isReleased && !mayBeBusy),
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
    if (held && b % 4 === 1) exits.push(`return render(${token})`);
    if (held?.kind.isDirectory) {
      exits.push(`return fs.readdirSync(${token})`, `return fsp.readdir(${token})`);
      exits.push(`return fs.readdirSync(${token}, { withFileTypes: true })`);
    }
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
      "engine.run(%)",
      "outer = render(%)",
      "shelf[flip()] = { k: % }",
    ];
    if (held.kind.isDirectory) {
      ways.push("console.log(%)", "fsp.readdir(%).catch(log)", "later(() => fs.readdirSync(%))");
      ways.push('fs.symlinkSync(%, project + "/current")', 'fs.writeFileSync(project + "/latest", %)');
      ways.push("process.chdir(%)", "process.env.WORK = %", "outer = fs.realpathSync(%)");
    }
    if (held.kind.acquire.includes("openSync")) ways.push('keep(fs.createReadStream("", { fd: % }))');
    return [`${pick(ways, a).replace("%", this.fill(held.kind.token, held))};`];
  }

  inline({ a }: Step, place: Place) {
    const forms = [
      'log(fs.fstatSync(fs.openSync("data")));',
      'fs.openSync("data");',
      'log(risk(0), fs.readdirSync(fs.mkdtempSync(path.join(os.tmpdir(), "inline-"))));',
    ];
    if (place.isAsync) forms.push('log(await (await fsp.open("data")).stat());');
    return [pick(forms, a)];
  }

  /** The variable that has a new directory gets the user's in its place. */
  redirect(step: Step, place: Place) {
    const held = { ...this.holdDirectory(step, place), isReleased: false };
    const change = pick(["if (flip()) $ = project;", "$ = given(project) ?? $;", '$ = path.join($, "..");'], step.a);
    return [...this.assign(held, "let"), ...[change, "log(fs.existsSync($));"].map((line) => this.fill(line, held))];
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
    const lines = [...this.assign(held, "const"), ...this.using(held, step, place)];
    return [...lines, ...this.noted([`${this.releaseOf(held, step.b)};`], step.b % 5)];
  }

  guarded(step: Step, place: Place) {
    const held = this.hold(step, place, true);
    const head = [...this.declare(held, place), ...(step.b % 3 ? [] : this.lines(step.other!, place))];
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
      ...indented(this.assign(held)),
      ...body,
      "} finally {",
      cleanup,
      "}",
    ];
  }

  opened(step: Step, place: Place) {
    const held = this.hold(step, place, true);
    const attempt = [`let ${held.name};`, "try {", ...indented(this.assign(held)), "} catch {", "  return 2;", "}"];
    return [...attempt, ...this.using(held, step, place), `${this.releaseOf(held, step.b)};`];
  }

  optional(step: Step, place: Place) {
    const held = this.hold(step, place, true);
    const acquire = [`let ${held.name};`, "if (flip()) {", ...indented(this.assign(held)), "}"];
    return [...acquire, ...this.lines(step.body!, place), `if (${held.name}) ${this.releaseOf(held, step.b)};`];
  }

  returned(step: Step, place: Place) {
    const held = this.hold(step, place, step.b % 2 === 0);
    const lines = [...this.declare(held, place), ...this.lines(step.body!, place)];
    return [...lines, step.note % 2 ? `return ${held.name};` : `shelf.kept = ${held.name};`];
  }

  /** A directory that is removed after `before`, the step's body and `after`. `%` is the removal. */
  private story(held: Held, step: Step, place: Place, before: string[], after: string[]): string[] {
    const fill = (line: string) =>
      this.fill(
        line.replace("%", () => this.releaseOf(held, step.b)),
        held,
      );
    return [...this.assign(held, "const"), ...before.map(fill), ...this.using(held, step, place), ...after.map(fill)];
  }

  /** The world takes an option that is on, and has the resource's name in its own, as a wish to keep it. */
  kept(step: Step, place: Place) {
    const held = this.holdDirectory(step, place);
    const endings = [
      ["if (keep_$) return 3;", "%;"],
      ["if (!keep_$) %;"],
      ["keep_$ || %;"],
      ["if (keep_$) log(0);", "else %;"],
      ["if (options.quick_$) return 3;", "%;"],
      ["if (options.failed_$) {", "  // Left behind for debugging.", '  throw new Error("failed");', "}", "%;"],
      ["if (flip()) throw new Error(`See ${$}`);", "%;"],
      ["try {", "  lend($);", "} catch {", "  keep($);", "  return 3;", "}", "%;"],
    ];
    const ending = pick(endings, step.a);
    const flag = ending[0].includes("keep_") ? [`const { keep_${held.name} } = options;`] : [];
    return [...flag, ...this.story(held, step, place, [], ending)];
  }

  backup(step: Step, place: Place) {
    const copy = ["fs.cpSync(saves, $, { recursive: true });", "fs.rmSync(saves, { recursive: true });"];
    const overwrite = (...save: string[]) => [
      [...save, 'fs.writeFileSync(notes, "");'],
      ['fs.copyFileSync($ + "/old", notes);'],
    ];
    const [out, back] = pick(
      [
        [copy, ["fs.cpSync($, saves, { recursive: true });"]],
        [['fs.renameSync(saves, path.join($, "old"));'], ['fs.renameSync(path.join($, "old"), saves);']],
        overwrite('fs.copyFileSync(notes, $ + "/old");'),
        overwrite('fs.writeFileSync($ + "/old", fs.readFileSync(notes, "utf8"));'),
        overwrite("const text_$ = fs.readFileSync(notes).toString();", 'fs.writeFileSync($ + "/old", text_$);'),
        overwrite('stash(notes, $ + "/old");'),
      ],
      step.a,
    );
    return this.story(this.holdDirectory(step, place), step, place, out, step.b % 3 ? [...back, "%;"] : back);
  }

  /** The user's files show in the directory for a while, which is why it is removed only when empty. */
  mounted(step: Step, place: Place) {
    const kind = { ...TEMP_DIRECTORY, uses: ["log(fs.readdirSync($))"], releases: ["fs.rmdirSync($)"] };
    const held = { ...this.holdDirectory(step, place), kind };
    return this.story(held, step, place, ["volume.mount($);"], ["volume.unmount($);", "%;"]);
  }

  /** A borrower is at work until the program has waited for it. */
  borrowed(step: Step, place: Place) {
    const held = step.b % 2 ? this.holdDirectory(step, place) : this.hold(step, place, true);
    const { token } = held.kind;
    const ways = [
      [[`const job_$ = engine.run(${token});`], ["job_$.wait();", "%;"]],
      [[`const job_$ = engine.run(${token});`], ["if (flip()) return 4;", "job_$.wait();", "%;"]],
    ];
    if (place.isAsync) {
      ways.push([[`const job_$ = lendSlowly(${token});`], ["await job_$;", "%;"]]);
      ways.push([[], [`await Promise.all([1, 2].map(() => lendSlowly(${token})));`, "%;"]]);
    }
    const [before, after] = pick(ways, step.note);
    return this.story(held, step, place, before, after);
  }

  /** The world may refuse to remove a directory whose name has "busy" in it, and the author is ready for that. */
  bestEffort(step: Step, place: Place) {
    const plain = this.holdDirectory(step, place);
    const held = { ...plain, kind: { ...plain.kind, acquire: plain.kind.acquire.replace("$-", () => "$-busy-") } };
    const removal = plain.kind === ASYNC_DIRECTORY ? ["%.catch(() => {});"] : ["try {", "  %;", "} catch {}"];
    const ending = step.a % 2 ? removal : ["try {", "  lend($);", "} finally {", ...indented(removal), "}"];
    return this.story({ ...held, mayBeBusy: true }, step, place, [], ending);
  }

  rollback({ body }: Step, place: Place) {
    const name = `undo${++this.count}`;
    const work = [`  ${name}.defer(() => log("undone"));`, ...this.block(body!, place)];
    const handler = ["} catch (error) {", `  ${name}.dispose();`, "  throw error;", "}"];
    return [`const ${name} = new DisposableStack();`, "try {", ...work, ...handler];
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

export function renderResources({ body, isAsync, hasSemicolons, eol }: ResourceProgram) {
  const writer = new Writer();
  const lines = writer.block(body, { held: [], locals: [], isAsync, inLoop: false });
  const frame = lines.some((line) => line.includes("outer =")) ? ["  let outer;", ...lines, "  return outer;"] : lines;
  const subject = [`${isAsync ? "async " : ""}function subject(options) {`, ...frame, "}", ""].join("\n");
  const text = preludeFor(subject) + subject;
  const code = (hasSemicolons ? text : text.replace(/;(?=$| \/)/gm, "")).replaceAll("\n", eol);
  return { code, withRelease: writer.withRelease };
}
