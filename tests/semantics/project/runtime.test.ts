import { afterEach, describe, expect, test, vi } from "vitest";
import { oldestNodeOf, UNKNOWN_NODE as UNKNOWN } from "../../../src/semantics/project/runtime";
import { installed, open, write, type Files } from "./on-disk";

const nodeIn = (files: Files, name = "app/src/a.js") => oldestNodeOf(open(write(files), name));
const engines = (node: unknown, more = {}) => ({ "package.json": { engines: { node }, ...more } });

describe("the oldest Node", () => {
  test.each<[string, Files]>([
    ["24.4.0", engines(">=24.4")],
    ["22.0.0", engines("^22 || >=24.4")],
    ["20.0.0", engines(20)],
    ["20.19.0", engines(">=24.4", { volta: { node: "20.19.0" } })],
    ["22.1.0", { "package.json": { devEngines: { runtime: [{ name: "bun" }, { name: "node", version: "^22.1" }] } } }],
    ["16.0.0", { ...engines(">=24.4"), ".nvmrc": "16" }],
    ["24.4.0", { ...engines(">=24.4"), ".nvmrc": "v24\n" }],
    ["24.4.0", { ...engines(">=24.4"), ".nvmrc": "lts/*\n" }],
    ["20.9.0", { ".nvmrc": "lts/Iron" }],
    ["20.0.0", { ...engines(">=24.4"), "action.yml": "runs:\n  using: 'node20'\n" }],
    ["22.3.0", { ".node-version": "22.3.0" }],
    ["22.3.0", { ".tool-versions": "ruby 3.1\nnodejs 22.3.0\n" }],
    ["18.15.0", { "package.json": { engines: { node: ">=24.4", vscode: "^1.85.0" } } }],
    ["20.9.0", { ...engines(">=24.4", { devDependencies: { electron: "*" } }), ...installed({ electron: "31.0.0" }) }],
  ])("is %s with %j", (version, files) => expect(nodeIn(files)).toBe(version));

  test.each<Files>([
    {},
    { ".nvmrc": "lts/*" },
    engines("*"),
    engines({}),
    { ...engines("the latest"), ".nvmrc": "24.4" },
    { ...engines(">=24.4"), ".nvmrc": "lts/unheard-of" },
    { "package.json": "null" },
    { ...engines("^26"), "app/package.json": "{ broken" },
    { ...engines("^26"), "app/.git": "gitdir: elsewhere" },
  ])("is unknown with %j", (files) => expect(nodeIn(files)).toBe(UNKNOWN));

  const manifest = '{ "engines": { "node": ">=24.4" } }';
  test.each<[string, Files]>([
    ["a byte order mark", { "package.json": `\uFEFF${manifest}` }],
    ["UTF-16", { "package.json": Buffer.from(`\uFEFF${manifest}\r\n`, "utf16le") }],
    ["comments and a last comma", { "package.json": '// app\r\n{ "engines": { "node": ">= v24.4", }, /* end */ }' }],
    ["a commented .nvmrc", { ".nvmrc": "\uFEFF# pinned\r\n\r\n  v24.4.0 # for using\r\n" }],
    ["a wildcard", { ".nvmrc": "24.4.x" }],
  ])("reads the same with %s", (_, files) => expect(nodeIn(files)).toBe("24.4.0"));

  const root = engines(">=24.4", { workspaces: ["*"] });
  test.each<[string, string, Files]>([
    ["a private member", "24.4.0", { ...root, "app/package.json": { name: "app", private: true } }],
    [
      "a pnpm member",
      "24.4.0",
      { ".nvmrc": "24.4", "pnpm-workspace.yaml": "", "app/package.json": { name: "a", private: true } },
    ],
    ["a manifest that only sets `type`", "24.4.0", { ...engines(">=24.4"), "app/package.json": { type: "module" } }],
    [
      "a member with its own engine",
      "22.0.0",
      { ...root, "app/package.json": { private: true, engines: { node: "22" } } },
    ],
    ["a published member", UNKNOWN, { ...root, "app/package.json": { name: "app" } }],
    ["a published member of an old root", "12.0.0", { ...engines("12"), "app/package.json": { name: "app" } }],
    [
      "a package that is no member",
      UNKNOWN,
      { ...engines(">=24.4"), "app/package.json": { name: "app", private: true } },
    ],
  ])("for %s is %s", (_, version, files) => expect(nodeIn(files)).toBe(version));

  test("comes from the setting first", () => {
    const settings = { "clean-exit": { node: "v22" } };
    expect(oldestNodeOf(open(write(engines("26")), "a.js", { settings }))).toBe("22.0.0");
  });

  afterEach(() => vi.useRealTimers());

  test("follows a manifest that changes while the process lives", () => {
    const folder = write(engines("20"));
    expect(oldestNodeOf(open(folder, "a.js"))).toBe("20.0.0");
    write(engines("26"), folder);
    vi.setSystemTime(Date.now() + 5000);
    expect(oldestNodeOf(open(folder, "a.js"))).toBe("26.0.0");
  });
});
