// Each entry of the catalogue, run against the real package: what is reported does leak, and what is not does not.
import { describe, expect, test } from "vitest";
import { expectFix } from "../../support/expect-fix";
import { lint } from "../../support/lint";
import { PREFIX, subjectOf, WIPE } from "../../support/resources";
import { trace } from "../../support/trace";

const rule = "no-undisposed-resource";
const SELF = "process.execPath";
const LIST = "log(fs.readdirSync(it));";
const STAT = "log(fs.fstatSync(it).isFile());";
const REMOVE = `fs.rmSync(it, ${WIPE});`;
const READ = "log(fs.statSync(it).size);";

/** The module, the acquire, a use, and the release. */
const ENTRIES = [
  ["node:fs", `lib.mkdtempSync(${PREFIX})`, LIST, "lib.rmdirSync(it);"],
  ["node:fs", `lib.mkdtempDisposableSync(${PREFIX})`, "log(fs.readdirSync(it.path));", "it.remove();"],
  ["node:fs", `lib.openSync(${SELF})`, STAT, "lib.closeSync(it);"],
  ["node:fs", 'lib.opendirSync(".")', "log(!it.readSync());", "it.closeSync();"],
  ["node:fs/promises", `await lib.mkdtemp(${PREFIX})`, LIST, `await lib.rm(it, ${WIPE});`],
  ["node:fs/promises", `await lib.mkdtempDisposable(${PREFIX})`, "log(fs.readdirSync(it.path));", "await it.remove();"],
  ["node:fs/promises", `await lib.open(${SELF})`, "log((await it.stat()).isFile());", "await it.close();"],
  ["node:fs/promises", 'await lib.opendir(".")', "log(!(await it.read()));", "await it.close();"],
  ["graceful-fs", `lib.openSync(${SELF})`, STAT, "lib.closeSync(it);"],
  ["graceful-fs", `await lib.promises.mkdtemp(${PREFIX})`, LIST, REMOVE],
  ["fs-extra", `await lib.mkdtemp(${PREFIX})`, LIST, "await lib.remove(it);"],
  ["fs-extra", `lib.mkdtempSync(${PREFIX})`, LIST, "lib.removeSync(it);"],
  ["fs-extra", `await lib.open(${SELF}, "r")`, STAT, "await lib.close(it);"],
  ["fs-extra", `await lib.promises.open(${SELF})`, "log((await it.stat()).isFile());", "await it.close();"],
  ["tmp", "lib.dirSync()", "log(fs.readdirSync(it.name));", "it.removeCallback();"],
  ["tmp", "lib.dirSync({ unsafeCleanup: true })", 'fs.writeFileSync(it.name + "/a", "");', "it.removeCallback();"],
  ["tmp", "lib.fileSync()", "log(fs.statSync(it.name).size);", "it.removeCallback();"],
  ["tmp", "lib.fileSync({ discardDescriptor: true })", "log(fs.statSync(it.name).size);", "fs.unlinkSync(it.name);"],
  ["tmp", "lib.tmpNameSync()", `fs.writeFileSync(it, ""); ${READ}`, "fs.unlinkSync(it);"],
  ["tmp-promise", "await lib.dir()", "log(fs.readdirSync(it.path));", "await it.cleanup();"],
  ["tmp-promise", "await lib.file()", "log(fs.statSync(it.path).size);", "await it.cleanup();"],
  ["temp", "lib.mkdirSync({ dir: os.tmpdir() })", LIST, REMOVE],
  [
    "temp",
    "await lib.open({ dir: os.tmpdir() })",
    "log(fs.fstatSync(it.fd).size, fs.statSync(it.path).size);",
    "fs.closeSync(it.fd); fs.unlinkSync(it.path);",
  ],
];

describe.each(ENTRIES)("%s: %s", (module, acquire, use, release) => {
  const sampleOf = (...statements: string[]) => ({
    rule,
    code: `import lib from "${module}";\n${subjectOf("", `const it = ${acquire};`, ...statements)}`,
  });

  test("leaks without its release, until it is fixed", async () => {
    const sample = { ...sampleOf(use), options: { unsafeFix: true } };
    expect(lint({ ...sample, code: await expectFix({ ...sample, calls: "[[]]", leaks: true }) })).toEqual([]);
  });

  test("is not reported with its release, and leaves nothing", async () => {
    const sample = sampleOf(`try { ${use} } finally { ${release} }`);
    expect(lint(sample)).toEqual([]);
    const { events, left } = await trace(sample, "[[]]");
    expect([events.at(-1), left]).toEqual(["returned undefined", []]);
  });
});

test.each([
  [
    "tmp's cleanup of a full directory",
    ["const it = tmp.dirSync();", 'try { fs.writeFileSync(it.name + "/a", ""); } finally { it.removeCallback(); }'],
  ],
  ["unlink of a tmp file, which leaves its descriptor", ["const it = tmp.fileSync();", "fs.unlinkSync(it.name);"]],
  [
    "tmp's cleanup of a detached descriptor",
    ["const it = tmp.fileSync({ detachDescriptor: true });", "it.removeCallback();"],
  ],
  ["reading a whole handle", [`const it = await fsp.open(import.meta.filename);`, "await it.readFile();"]],
  [
    "a break out of readLines",
    ["const it = await fsp.open(process.execPath);", "for await (const line of it.readLines()) if (line) break;"],
  ],
])("%s is reported, and does leak", async (_, statements) => {
  const sample = { rule, code: subjectOf("", ...statements) };
  expect(lint(sample)).toHaveLength(1);
  expect((await trace(sample, "[[]]")).left).not.toEqual([]);
});
