import { describe, expect, it } from "vitest";
import { placementOf } from "../../src/semantics/placement/leaving";
import { findPin, isBuildTimeTest, isReactive } from "../../src/semantics/placement/pinned";
import { scriptBlockAt } from "../../src/semantics/placement/script-blocks";
import { variableNamed } from "../../src/syntax/scope";
import type { Source } from "../../src/syntax/source";
import { findNode } from "../../src/syntax/walk";
import { sourceFor } from "../support/lint";

/** The sample, and the node of its identifier `HERE`. */
function parse(code: string, kind: Source["kind"] = "plain") {
  const source = { ...sourceFor({ code, language: "jsx" }), kind };
  return { source, here: findNode(source, source.code.ast, (node) => "name" in node && node.name === "HERE")! };
}

describe("moving code to the top level", () => {
  const placement = (code: string, kind?: Source["kind"]) => {
    const { source, here } = parse(code, kind);
    return placementOf(source, here, source.code.ast.body[0]);
  };

  it.each([
    "function run() { HERE; } register(run);",
    "const run = () => { HERE; };",
    "class Job { run() { HERE; } stop = () => {}; }",
    "define({ run() { HERE; } });",
    "register({ run() { HERE; } });",
    "(function () { 'use strict'; HERE; })();",
    "rows.map((row) => row.cells.filter(() => HERE));",
    "new Promise(() => window.setTimeout(() => HERE));",
    "const List = React.memo(() => <a onClick={() => HERE} />);",
    "describe.each(rows)('row', () => test.only('works', () => HERE));",
    "const twice = (task) => [task(), task()]; twice(() => HERE);",
    "export default () => () => HERE;",
    "const texts = { run: () => HERE }; log(`${texts}`);",
  ])("is safe from %s", (code) => expect(placement(code)).toBe("safe"));

  it.each([
    "register(() => HERE);",
    "register({ run: () => HERE });",
    "register([ready ? () => HERE : null]);",
    "const forward = (task) => register(task); forward(() => HERE);",
    "'use magic'; function run() { HERE; }",
  ])("needs review from %s", (code) => expect(placement(code)).toBe("review"));

  it.each([
    "page.evaluate(() => rows.map(() => HERE));",
    "function read() { HERE; } frame.$$eval('a', read);",
    "const read = () => HERE; const same = read; page.waitForFunction(same);",
    "const inPage = (task) => page.evaluate(task); inPage(() => HERE);",
    "function work() { HERE; } start(`(${work})()`);",
    "function work() { HERE; } start('(' + work + ')()');",
    "function work() { HERE; } start(String(work));",
    "function work() { HERE; } start(Function.prototype.toString.call(work));",
    "start((() => HERE).toString());",
    "class Job { run() { HERE; } text() { return this.run.toString(); } }",
    "class Job { run() { HERE; } } start(`${Job}`);",
    "const steps = { read: () => HERE }; page.evaluate(steps.read, 1);",
    "chrome.scripting.executeScript({ func() { HERE; } });",
    "jest.mock('./a', () => ({ get() { HERE; } }));",
    "import { vi as mocks } from 'vitest'; mocks.hoisted(() => HERE);",
    "import send from 'greenlet'; send(async () => HERE);",
    "const helpers = workerpool.pool(); helpers.exec(() => HERE);",
    "users.find({ $where() { HERE; } });",
    "defineProps({ size: { default: HERE } });",
    "useAnimatedStyle(() => HERE);",
    "function ease() { 'worklet'; HERE; }",
    "import { component$ } from '@builder.io/qwik'; component$(() => HERE);",
  ])("is ruled out from %s", (code) => expect(placement(code)).toBe("never"));

  it("is ruled out in a kind of file that is not known", () => {
    expect(placement("function run() { HERE; }", "unknown")).toBe("never");
  });

  it("is not needed for a declaration inside the function that is sent", () => {
    const { source, here } = parse("page.evaluate(() => { rows.map(() => HERE); });");
    const statement = findNode(source, source.code.ast, ({ parent }) => parent?.type === "BlockStatement")!;
    expect(placementOf(source, here, statement)).toBe("safe");
  });
});

describe("script blocks", () => {
  const blockAt = (kind: Source["kind"], text: string, word: string) => {
    const block = scriptBlockAt({ kind, text, memory: [] } as unknown as Source, text.indexOf(word));
    return block && text.slice(...block);
  };
  const component = `<!-- <script>old</script> --><script>one</script>
    <script setup generic="T extends Set<string>" lang='ts'>two</script><p>markup</p>`;

  it.each([
    ["one", "one"],
    ["two", "two"],
    ["old", undefined],
    ["Set", undefined],
    ["markup", undefined],
  ])("of a component, around %s", (word, block) => expect(blockAt("vue", component, word)).toBe(block));

  it("of Astro are its front matter", () => {
    const page = "---\r\nconst one = 1;\r\n---\r\n<p>{markup}</p>";
    expect([blockAt("astro", page, "one"), blockAt("astro", page, "markup")]).toEqual([
      "\r\nconst one = 1;\r\n",
      undefined,
    ]);
  });
});

describe("what stays in its function", () => {
  const pin = (body: string) => {
    const { source } = parse(`function Field() { const box = React.useRef(); const list = []; { ${body} } }`);
    const start = source.text.indexOf(body);
    return findPin(source, [start, start + body.length]);
  };

  it.each([
    ["show(use(theme));", "hook"],
    ["React.useId();", "hook"],
    ["show(box);", "ref"],
    ["let count = $state(0);", "reactive-read"],
    ["app.use(list); user(); used();", undefined],
  ])("%s", (body, reason) => expect(pin(body)).toBe(reason));

  it.each([
    ["render(h)", "own-factory"],
    ["render(w, h)", undefined],
  ])("a tag in %s", (signature, reason) => {
    const { source, here } = parse(`function ${signature} { return HERE && <b />; }`);
    expect(findPin(source, here.parent!.range)).toBe(reason);
  });
});

it.each([
  ["const { size: value } = defineProps({});", "vue", true],
  ["const value = $derived.by(() => 1);", "plain", true],
  ["export let value = 1;", "svelte", true],
  ["const value = 1;", "svelte", false],
  ["export let value = 1;", "plain", false],
] as const)("%s in a %s file is reactive: %s", (code, kind, expected) => {
  const { source } = parse(code, kind);
  expect(isReactive(source, variableNamed(source, "value", source.code.ast)!)).toBe(expected);
});

it.each([
  ["process.env.STAGE === 'dev'", true],
  ["ready && import.meta.hot", true],
  ["typeof window !== 'undefined'", true],
  ["!__DEV__", true],
  ["isDev", true],
  ["typeof window.name === 'string'", false],
  ["settings.verbose", false],
])("the test %s is settled at build time: %s", (test, expected) => {
  const { source } = parse(
    `const isDev = process.env.NODE_ENV !== "production", settings = load(process.env); if (${test}) run();`,
  );
  const statement = source.code.ast.body[1];
  expect(statement.type === "IfStatement" && isBuildTimeTest(source, statement.test)).toBe(expected);
});
