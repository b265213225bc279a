// Files as people and tools really write them get the findings of their plain forms.
import { describe, expect, test } from "vitest";
import { lint, presetRules, runFix, underlined, type Sample } from "./support/lint";
import { RULE_SAMPLES } from "./support/rule-samples.mjs";

const rules = presetRules("strict");

interface Form {
  change: (code: string) => string;
  language?: Sample["language"];
}

/** Forms that a fix must keep to: fixing the changed sample gives the changed fix. */
const LAYOUTS: Record<string, Form> = {
  "a byte-order mark": { change: (code) => `\uFEFF${code}` },
  CRLF: { change: (code) => code.replaceAll("\n", "\r\n") },
  tabs: { change: (code) => code.replace(/^ +/gm, (blanks) => "\t".repeat(blanks.length / 2)) },
  "four blanks": { change: (code) => code.replace(/^ +/gm, "$&$&") },
  "single quotes": { change: (code) => code.replaceAll('"', "'") },
  "a shebang": { change: (code) => `#!/usr/bin/env node\n\n${code}` },
  "no final line break": { change: (code) => code.trimEnd() },
  "JSX after it": { change: (code) => `${code}\nexport const view = <p>if (a) {"{"} </p>;\n`, language: "jsx" },
  "decorators after it": {
    change: (code) => `${code}\n@sealed\nexport class Shop {\n  @logged accessor open = true;\n}\n`,
    language: "ts",
  },
};

let lineBreaks = 0;
const OTHER_FORMS: Record<string, Form> = {
  "one line": {
    change: (code) => code.replace(/\n\s*/g, "").replace(/ ?([^\w\s"]) ?(?=(?:[^"]*"[^"]*")*[^"]*$)/g, "$1"),
  },
  "mixed line ends": { change: (code) => code.replaceAll("\n", () => (lineBreaks++ % 2 ? "\n" : "\r\n")) },
  "CR alone": { change: (code) => code.replaceAll("\n", "\r") },
  "line separators": { change: (code) => code.replaceAll("\n", "\u2028") },
  "no semicolons": { change: (code) => code.replace(/;$/gm, "") },
  "no indentation": { change: (code) => code.replace(/^ +/gm, "") },
  "blanks at line ends": { change: (code) => code.replaceAll("\n", " \t\n") },
  "non-ASCII names": { change: (code) => code.replace(/\bitems\b/g, "𠮷größe").replace(/\b(dir|handle)\b/g, "папка") },
  "escapes in names": { change: (code) => code.replace(/\bitems\b/g, "it\\u0065ms") },
};

const findings = (messages: ReturnType<typeof lint>) =>
  messages.map(({ ruleId, messageId, fix, suggestions }) => [ruleId, messageId, !!fix, suggestions?.length]);

describe.each(Object.entries(RULE_SAMPLES))("the sample of %s", (rule, code) => {
  test("is reported", () => {
    expect(lint({ code, rules }).map(({ ruleId }) => ruleId)).toContain(`clean-exit/${rule}`);
  });

  test.each(Object.entries({ ...LAYOUTS, ...OTHER_FORMS }))(
    "has the same findings with %s",
    (_, { change, language }) => {
      const [plain, odd] = [code, change(code)].map((text) => ({ code: text, language, rules }));
      expect(findings(lint(odd))).toEqual(findings(lint(plain)));
      expect(findings(runFix(odd).messages)).toEqual(findings(runFix(plain).messages));
    },
  );

  test.each(Object.entries(LAYOUTS))("is fixed in its own manner with %s", (_, { change, language }) => {
    const fixed = (text: string) => runFix({ code: text, language, rules }).output;
    expect(fixed(change(code))).toBe(change(fixed(code)));
  });

  test("has the same squiggles after characters outside the basic plane", () => {
    const squiggles = (sample: Sample) => lint(sample).map((message) => underlined(sample, message));
    // A comment before or after an `if` may be about either arm, and would keep it from becoming a guard.
    expect(squiggles({ code: code.replace(/^(?=.)(?! *if |})/gm, "/* 🙂 */"), rules })).toEqual(
      squiggles({ code, rules }),
    );
  });
});

test.each([
  ["nothing", ""],
  ["a comment alone", "// falls through"],
  ["a shebang alone", "#!/usr/bin/env node"],
  [
    "declarations without bodies",
    `import type { FileHandle } from "node:fs/promises";
     import fs = require("node:fs");
     export declare function open(path: string): Promise<FileHandle>;
     export declare function open(fd: number): FileHandle | undefined;
     export declare abstract class Pool { private handle: FileHandle; constructor(); get size(): number; [Symbol.dispose](): void; abstract [Symbol.asyncDispose](): Promise<void>; }
     export interface Lease { [Symbol.dispose](reason: string): number; }
     declare module "tmp" { export function dirSync(): { name: string }; }
     declare module "untyped";
     declare global { namespace NodeJS.Inner { const enum Kind { A } } }
     export as namespace pool;`,
  ],
])("a TypeScript file that holds %s gets no report, with types or without", (_, code) => {
  expect(lint({ code, rules, language: "ts" })).toEqual([]);
  expect(lint({ code, rules, typed: true })).toEqual([]);
});
