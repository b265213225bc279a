// Writes a tree of `programs.ts` as a CommonJS file that defines `subject`.

interface Place {
  /** Which jumps have a target, and the labels that they may name. */
  canBreak: boolean;
  canContinue: boolean;
  labels: { name: string; isLoop: boolean }[];
  pause: string | undefined;
  /** The names that the nearest block has declared. */
  declared: Set<string>;
  isCase: boolean;
}

class Renderer {
  private serial = 0;

  constructor(private readonly style) {}

  private id() {
    return ++this.serial;
  }

  private end(text: string) {
    if (this.style.semi || this.style.layout === "dense") return `${text};`;
    return /^[[(]/.test(text) ? `;${text}` : text;
  }

  private indented(lines: string[]) {
    return lines.map((line) => this.style.indent + line);
  }

  private braces(head: string, lines: string[], comment = ""): string[] {
    const open = this.style.layout === "ownLine" && head ? [head, `{${comment}`] : [`${head}${head && " "}{${comment}`];
    const isDense = this.style.layout === "dense" && ![comment, head, ...lines].some((line) => line.includes("//"));
    return isDense ? [`${open} ${lines.join(" ")} }`] : [...open, ...this.indented(lines), "}"];
  }

  /** Puts `second` after the closing brace of `first`, on its line if the style and the comments allow. */
  private follow(first: string[], second: string[]) {
    const joins = this.style.layout !== "ownLine" && /(^| )\}$/.test(first.at(-1)!) && this.endsInBlock.has(first);
    return joins ? [...first.slice(0, -1), `${first.at(-1)} ${second[0]}`, ...second.slice(1)] : [...first, ...second];
  }

  private readonly endsInBlock = new WeakSet<string[]>();

  private arm(head: string, body, place: Place, bare = false, comment = "") {
    const [only] = body;
    const isBare = bare && body.length === 1 && /^(log|assign|return|throw|if|loop)$/.test(only.type);
    const lines = this.list(body, { ...place, declared: new Set(), isCase: false });
    if (isBare && lines.length === 1) return [`${head} ${lines[0]}`];
    if (isBare) return [head, ...this.indented(lines)];
    const block = this.braces(head, lines, comment);
    this.endsInBlock.add(block);
    return block;
  }

  list(statements, place: Place): string[] {
    return statements.flatMap((statement) => {
      const lines: string[] = this[statement.type](statement, place);
      if (statement.comment === 11) return [`// if note ${this.id()}`, ...lines];
      if (statement.comment === 10) return [`/* note ${this.id()} */`, ...lines];
      return statement.comment === 9 ? [...lines.slice(0, -1), `${lines.at(-1)} // note ${this.id()}`] : lines;
    });
  }

  log = ({ value }) => [this.end(`log(${this.id()}, ${value})`)];
  assign = ({ name, value }) => [this.end(`${name} = ${value}`)];
  swap = () => [this.end("[a, b] = [b, a]")];
  mayThrow = () => [this.end(`risk(${this.id()})`)];
  throw = () => [this.end(`throw new Error("e${this.id()}")`)];
  return = ({ value }) => [this.end(value === undefined ? "return" : `return ${value}`)];
  pause = (_node, { pause }: Place) => [this.end(pause ? `log(${pause} ${this.id()})` : `log(${this.id()})`)];
  closure = ({ name, writes }) => [this.end(`later(() => ${writes ? `(${name} = ${this.id()})` : name})`)];

  declare({ keyword, name, value }, { declared }: Place) {
    if (keyword !== "var" && declared.has(name)) return this.log({ value });
    declared.add(name);
    const init = new RegExp(`\\b${name}\\b`).test(value) ? this.id() : value;
    return [this.end(`${keyword} ${name} = ${init}`)];
  }

  named({ name, isDeclaration }, { declared }: Place) {
    if (declared.has(name)) return this.log({ value: name });
    declared.add(name);
    return [isDeclaration ? `function ${name}() {}` : this.end(`const ${name} = () => {}`)];
  }

  called(node, place: Place) {
    return place.declared.has(node.name)
      ? this.log({ value: node.name })
      : [...this.named(node, place), this.end(`${node.name}()`)];
  }

  using(_node, { isCase }: Place) {
    const id = this.id();
    return isCase ? this.log({ value: id }) : [this.end(`using lock${id} = hold(${id})`)];
  }

  tempDir({ removes }) {
    const dir = `dir${this.id()}`;
    const lines = [
      `const ${dir} = fs.mkdtempSync("/tmp/")`,
      `fs.writeFileSync(${dir} + "/a", "")`,
      `risk(${this.id()})`,
    ];
    return [...lines, ...(removes ? [`fs.rmSync(${dir}, { recursive: true, force: true })`] : [])].map((line) =>
      this.end(line),
    );
  }

  jump({ keyword, labelled }, { canBreak, canContinue, labels }: Place) {
    const label = labelled && labels.find(({ isLoop }) => isLoop || keyword === "break");
    if (label) return [this.end(`${keyword} ${label.name}`)];
    return [this.end((keyword === "break" ? canBreak : canContinue) ? keyword : "return")];
  }

  if({ test, then, otherwise, bare, comment }, place: Place) {
    const note = comment === 8 ? ` // note ${this.id()}` : "";
    const keyword = comment === 4 && bare ? `if /* note ${this.id()} */` : "if";
    const head = `${keyword} (${test}${comment === 7 ? ` /* note ${this.id()} */` : ""})`;
    const isSimple = /^(log|assign|return|throw)$/.test(then[0]?.type);
    const first = this.arm(head, then, place, bare && (!otherwise || isSimple), note);
    if (!otherwise) return first;
    const isChain = otherwise.length === 1 && otherwise[0].type === "if" && comment < 4;
    const [link, ...rest] = isChain ? this.if(otherwise[0], place) : [];
    const second = isChain
      ? [`else ${link}`, ...rest]
      : this.arm(comment === 6 ? `else /* note ${this.id()} */` : "else", otherwise, place, bare);
    return comment === 5 ? [...first, `// note ${this.id()}`, ...second] : this.follow(first, second);
  }

  loop({ form, body, labelled, bare }, place: Place) {
    const label = labelled ? [{ name: `outer${this.id()}`, isLoop: true }] : [];
    const inner = { ...place, canBreak: true, canContinue: true, labels: [...place.labels, ...label] };
    const head = ["for (const item of [0, 1])", "for (let i = 0; i < 2; i++)", "while (flip())", "do"][form];
    const lines = this.arm((labelled ? `${label[0].name}: ` : "") + head, body, inner, bare && form < 3);
    return form < 3 ? lines : this.follow(lines, [this.end("while (flip())")]);
  }

  switch({ cases, size }, place: Place) {
    const declared = new Set<string>();
    const lines = cases.slice(0, size + 2).flatMap(({ body, ends, braced }, index) => {
      const head = index === 3 ? "default:" : `case ${index}:`;
      const inner = { ...place, canBreak: true, declared: braced ? new Set<string>() : declared, isCase: !braced };
      const isOpen = !/^(return|throw|jump)$/.test(body.at(-1)?.type);
      const ending = isOpen && ends < 4 ? [this.end("break")] : [];
      const statements = [...this.list(body, inner), ...ending];
      const marker = isOpen && ends === 4 ? ["// falls through"] : [];
      return [...(braced ? this.braces(head, statements) : [head, ...this.indented(statements)]), ...marker];
    });
    return this.braces("switch (key)", lines);
  }

  try({ form, parts: [body, other] }, place: Place) {
    const first = this.arm("try", body, place);
    if (form === 0) return this.follow(first, this.arm("catch", other, place));
    if (form === 1) return this.follow(first, this.arm("finally", other, place));
    return [
      ...this.follow(first, this.arm("catch (problem)", other, place)),
      ...this.braces("finally", this.log({ value: "[a, b, sum]" })),
    ];
  }

  block({ body, labelled }, place: Place) {
    const label = { name: `part${this.id()}`, isLoop: false };
    return labelled
      ? this.arm(`${label.name}:`, body, { ...place, labels: [...place.labels, label] })
      : this.arm("", body, place);
  }

  callback({ body }) {
    const lines = this.arm("each((cell) =>", body, outermost(undefined));
    return [...lines.slice(0, -1), `${lines.at(-1)}${this.end(")")}`];
  }

  file({ body, form }): string {
    const pause = { generator: "yield", async: "await" }[form as string];
    const declared = new Set(["a", "b", "sum"]);
    const start = [this.end("let sum = 0"), this.end("var v, w")];
    const lines = [...start, ...this.list(body, { ...outermost(pause), declared })];
    const head =
      { generator: "function* subject", async: "async function subject", method: "run" }[form as string] ??
      "function subject";
    const fn = this.braces(`${head}(a, b, key, list, box)`, lines);
    const declaration =
      form === "method"
        ? [
            ...this.braces("class Task", [this.end('tag = "task"'), ...fn]),
            this.end("const subject = (...values) => new Task().run(...values)"),
          ]
        : fn;
    const preamble = [
      ...(this.style.isSloppy ? [] : ['"use strict"']),
      'const fs = require("node:fs")',
      'let item = "outer item", rest = "outer rest"',
    ];
    return [...preamble.map((line) => this.end(line)), ...declaration, ""].join("\n").replaceAll("\n", this.style.eol);
  }
}

function outermost(pause: string | undefined): Place {
  return { canBreak: false, canContinue: false, labels: [], pause, declared: new Set(), isCase: false };
}

export function render(program): string {
  return new Renderer(program.style).file(program);
}
