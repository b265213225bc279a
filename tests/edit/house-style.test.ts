// The edits of `prefer-guard-clause` and `max-conditional-depth` look like the file that they are made in.
import { describe, expect, test } from "vitest";
import { suggested } from "../support/expect-fix";
import { lint, runFix, type Sample } from "../support/lint";

const WORK = "    log(1);\n    log(2);\n    log(3);";

/** Fixes a function that one `if` wraps, below the code that shows the file's style. */
function guarded(above: string, head: string, body = WORK): string {
  const code = `${above}\nfunction subject(a, b) {\n  ${head} {\n${body}\n  }\n}\n`;
  return runFix({ rule: "prefer-guard-clause", code }).output.slice(above.length);
}

const inFunction = (body: string): string => `function other(x, y) {\n${body}\n  log(x);\n}`;

describe("a guard", () => {
  const [left, right] = ["a.someRatherLongPropertyName.isReadyToGo", "b.anotherRatherLongPropertyName.isReadyToGo"];
  const long = `if (${left} &&\n      ${right})`;

  test("has the file's spaces inside brackets and after `!`", () => {
    const above = inFunction("  log( ! x );\n  log( ! y );\n  log( ! x );\n  log( y );\n  log( y );");
    expect(guarded(above, "if ( a instanceof b )")).toContain("if ( ! ( a instanceof b ) ) {");
  });

  test.each([
    ["  if (!x) { return; }", "  if (!a) { return; }\n"],
    ["  if (!x)\n    return;", "  if (!a)\n    return;\n"],
    ["  if (!x) { return; }\n  if (!y) {\n    return;\n  }", "  if (!a) {\n    return;\n  }\n"],
  ])("has the shape of %j", (guard, expected) => {
    expect(guarded(inFunction(guard), "if (a)")).toContain(expected);
  });

  test("leaves a ternary that was wrapped by hand", () => {
    const body = `${WORK}\n    const size = a.isReadyToGoAndThenSomeMore ?\n      b.someLongPropertyNames :\n      b.more;\n    log(size);`;
    expect(guarded("", "if (a)", body)).toContain("More ?\n");
  });

  test("is followed by a blank line where the file's blocks are", () => {
    const blocks = (gap: string): string => inFunction(`  if (x) {\n    log(x);\n  }${gap}\n`.repeat(3).slice(0, -1));
    expect(guarded(blocks("\n"), "if (a)")).toContain("  }\n\n  log(1);");
    expect(guarded(blocks(""), "if (a)")).toContain("  }\n  log(1);");
  });

  test("has a blank line before `return` where the file has", () => {
    const above = [1, 2, 3].map((n) => `function f${n}() {\n  log(0);\n\n  return 1;\n}`).join("\n");
    expect(guarded(above, "if (a) {\n    return 1;\n  } else", "    return 2;")).toContain("  }\n\n  return 2;");
  });

  test("keeps its first operand beside `if` where the file does", () => {
    expect(guarded("", long)).toContain(`  if (!${left} ||\n      !${right}) {`);
  });

  test("starts lines with their operator where the file does", () => {
    const head = `if (\n    ${left}\n    && ${right}\n  )`;
    expect(guarded("", head)).toContain(`  if (\n    !${left}\n    || !${right}\n  ) {`);
  });

  test("does not wrap a test that its author has left unwrapped", () => {
    const name = `a.${"veryLong".repeat(16)}`;
    expect(guarded("", `if (${name})`)).toContain(`if (!${name}) {`);
    expect(guarded("", "if (a.has({\n    id: 1,\n  }))")).toContain("  if (!a.has({\n    id: 1,\n  })) {");
  });

  test("joins a callback to its call once that fits", () => {
    const call = `a.${"x".repeat(61)}.map(`;
    const body = `${WORK}\n    ${call}\n      (row) => {\n        log(row);\n      },\n    );`;
    expect(guarded("", "if (a)", body)).toContain(`  ${call}(row) => {\n    log(row);\n  });`);
  });

  test("leaves the code in a template beside its text", () => {
    const template = "`\n      ${\n        b ? 1 : 2\n      }\n    `";
    expect(guarded("", "if (a)", `${WORK}\n    log(${template});`)).toContain(`\n  log(${template});`);
  });

  test.each([
    ["Nothing is cached.", "    return 1;\n  }\n  // Nothing is cached.\n  return 2;"],
    ["not reached", "    return 1;\n    // not reached\n  }"],
  ])("puts %j, after an exit and above `else`, where it is true", (comment, expected) => {
    expect(guarded("", `if (a) {\n    return 1;\n    // ${comment}\n  } else`, "    return 2;")).toContain(expected);
  });

  test("is not made of the second of two opposite tests", () => {
    const code = `function f(a, b) {\n  if (a === null && b) log(0);\n  if (a !== null) {\n${WORK}\n${WORK}\n  }\n}\n`;
    expect(lint({ rule: "prefer-guard-clause", code })).toEqual([]);
  });

  test("does not repeat the work of computing a result", () => {
    const ending = (exit: string): boolean => {
      const code = `function f(a, b) {\n  if (a) {\n${WORK}\n    if (b) log(4);\n  }\n  ${exit}\n}\n`;
      return lint({ rule: "max-conditional-depth", options: { max: 1 }, code })[0]?.fix !== undefined;
    };
    expect(["return b(a);", 'return b.join(" ");'].map(ending)).toEqual([true, false]);
  });
});

describe("an extracted function", () => {
  const nest = (inner = "log(0);\nif (b) log(1);\nlog(2);", test = "a"): string =>
    `  if (${test}) {\n${inner.replace(/^/gm, "    ")}\n  }\n  log(3);\n  log(4);`;
  const extracted = (code: string, more: Partial<Sample> = {}): string =>
    suggested({ rule: "max-conditional-depth", options: { max: 1 }, code, ...more }, "extractFunction");

  test("has a space before its parameters where the others have", () => {
    expect(extracted(`export function subject (a, b) {\n${nest()}\n}\n`)).toMatch(/^function \w+ \(b\) \{/m);
  });

  test("stands above its host where the host's helpers do", () => {
    const [helper, host] = ["function note() {}\n", `export function subject(a, b) {\n${nest()}\n  note();\n}\n`];
    expect(extracted(helper + host)).toMatch(/function \w+\(b\)[^]*function subject/);
    expect(extracted(host + helper)).toMatch(/function subject[^]*function \w+\(b\)/);
  });

  test("goes below the public methods where the private ones are", () => {
    const inner = "this.save(0);\nif (b) log(1);\nlog(2);";
    const code = `export class Page {\n  draw(a, b) {\n${nest(inner)}\n  }\n\n  save() {}\n\n  _load() {}\n}\n`;
    expect(extracted(code)).toMatch(/save\(\) \{\}\n\n {2}_\w+\(b\) \{[^]*_load/);
  });

  test("has a return type where the file's functions have, though its callback has none", () => {
    const code = `export function subject(rows: number[]): void {\n  rows.forEach((a: number, b: number) => {\n${nest()}\n  });\n}\n`;
    expect(extracted(code, { language: "ts" })).toMatch(/\(b: number\): void \{/);
  });

  test("leaves its caller an annotation where each variable has one", () => {
    const above = "const one: number = 1;\nconst two: number = 2;\n";
    const code = `${above}export function subject(a: number, b: number): number {\n${nest("log(0);\nlog(1);\nif (b) {\n  log(5);\n  if (b > 1) return b + 1;\n}\nlog(2);")}\n  const last: number = one + two;\n  return last;\n}\n`;
    expect(extracted(code, { language: "ts", options: { max: 2 } })).toContain("const result: number | undefined = ");
  });

  test("is named and awaited as the file's async functions are", () => {
    const inner = "await log(0);\nlog(1);\nif (b) log(2);\nreturn await log(3);";
    const code = `export async function saveAsync(a, b) {\n${nest(inner, "a.draft")}\n}\n`.replace(
      "  if (a.",
      "  log(5);\n  if (a.",
    );
    expect(extracted(code)).toMatch(/return await \w+Async\(b\);/);
  });

  test.each([
    ["updateTitle", "log(0);\nif (b) a.title = 1;\nlog(1);", "a.force"],
    ["removeEmail", "log(0);\nif (b) a.email.remove();\nlog(1);", "a.uid"],
    [
      "sendImages",
      "a.sendHead();\nif (b) a.sendBody();\na.sendFoot();",
      'Object.prototype.hasOwnProperty.call(a, "images")',
    ],
    ["sendInteractive", "a.sendHead();\nif (b) a.sendBody();\na.sendFoot();", "!a.nonInteractive"],
    ["updatePath", "a.logLine(0);\nif (b) a.logger.error(1);\na.path = 2;", "a"],
    ["handleCircle", "log(0);\nif (b) a.answer = 1;\nlog(1);", 'a.kind === "circle"'],
    ["sendReceipt", "// Check and send the receipt.\nlog(0);\nif (b) log(1);\nlog(2);", "a"],
    ["handleDraft", `${"log(0);\n".repeat(12)}if (b) a.email.remove();`, "a.draft"],
    ["showButtons", "// Show/hide the buttons after a drag.\nlog(0);\nif (b) log(1);\nlog(2);", "a"],
  ])("is named %s", (name, inner, test) => {
    expect(extracted(`export function subject(a, b) {\n${nest(inner, test)}\n}\n`)).toContain(`function ${name}(`);
  });
});
