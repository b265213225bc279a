// Leaking samples run for real, once for each call that can fail, with a throw from that call.
import { describe, expect, test } from "vitest";
import { expectFix } from "../../support/expect-fix";
import { lint, presetRules } from "../../support/lint";
import { MAKE, MAKE_ASYNC, subjectOf, WIPE } from "../../support/resources";

const SELF = 'process.execPath, "r"';

/** Each `!` marks a call before which the failure may come. */
const SAMPLES = {
  "cleanup at the end": [
    `const dir = !${MAKE};`,
    '!fs.writeFileSync(dir + "/a", "1");',
    'const text = !fs.readFileSync(dir + "/a", "utf8");',
    `fs.rmSync(dir, ${WIPE});`,
    "return text;",
  ],
  "no cleanup": [
    `const dir = !${MAKE_ASYNC};`,
    '!await fsp.writeFile(dir + "/a", "1");',
    "return !await fsp.readdir(dir);",
  ],
  "two handles": [
    `const one = !await fsp.open(${SELF});`,
    `const two = !await fsp.open(${SELF});`,
    "try {",
    "  !await one.stat();",
    "  !await two.stat();",
    "} finally {",
    "  await two.close();",
    "  await one.close();",
    "}",
  ],
  "a descriptor in a directory": [
    `const dir = !${MAKE};`,
    'const fd = !fs.openSync(dir + "/a", "w");',
    '!fs.writeSync(fd, "1");',
    "fs.closeSync(fd);",
    `fs.rmSync(dir, ${WIPE});`,
  ],
  "a named file": [
    "const file = path.join(os.tmpdir(), `part-${process.pid}-${failAt}`);",
    '!fs.writeFileSync(file, "1");',
    "log(!fs.statSync(file).size);",
    "fs.unlinkSync(file);",
  ],
  "a list": [
    "const fds = [];",
    "while (fds.length < 3) {",
    `  fds.push(fs.openSync(${SELF}));`,
    "  !log(fds.length);",
    "}",
    "for (const fd of fds) fs.closeSync(fd);",
  ],
};

const TARGETS = [
  ["native using", { node: 24 }],
  ["compiled using", { node: 20, language: "ts" }],
  ["try and finally", { node: 20 }],
] as const;

/** A function that throws at its `failAt`th step. */
const STEP = "const step = () => log(JSON.parse(failAt-- === 0 ? '' : '1'));";

describe.each(TARGETS)("with %s", (_, target) => {
  test.each(Object.entries(SAMPLES))("nothing is left of %s, wherever it fails", async (_, marked) => {
    const statements = marked.flatMap((line) =>
      line.includes("!") ? [`${/^ */.exec(line)![0]}step();`, line.replace("!", "")] : [line],
    );
    const code = subjectOf("failAt = 0", STEP, ...statements);
    const calls = JSON.stringify([0, 1, 2, 3, 4, 5].map((failAt) => [failAt]));
    const rules = presetRules("recommended");
    const output = await expectFix({ ...target, rules, code, calls, leaks: true });
    expect(lint({ ...target, rules, code: output })).toEqual([]);
  });
});
