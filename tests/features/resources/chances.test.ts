// Which of the places that may throw a report names, and how likely that has to be.
import { describe, expect, test } from "vitest";
import { reportsIn } from "../../support/lint-project";
import { MAKE, WIPE, withImports } from "../../support/resources";

const REMOVE = `fs.rmSync(dir, ${WIPE});`;
const FILL = 'fs.writeFileSync(path.join(dir, "a"), "");';
const KIT = withImports(`
  export async function seed(dir) { await fsp.writeFile(dir + "/a", ""); }
  export const git = (dir) => cp.execSync("git init", { cwd: dir });
  export const build = (Kind) => new Kind();
  export async function quietly(job) { try { await job(); } catch (error) { notify(error); } }
  export const settle = (job) => job().catch(() => null);`);

/** The statements that the reports blame. Each statement has a line of its own. */
function blamedAmong(statements: string[], name = "a.ts", rule = "no-undisposed-resource", more = {}): string[] {
  const body = `export async function run(job, given) {\n${statements.join("\n")}\n}`;
  const code = `import * as kit from "./kit";\n${withImports(body)}`;
  const reports = reportsIn(name, { "kit.ts": KIT, [name]: code, ...more }, rule);
  return reports.map((report) => code.split("\n")[Number(/if line (\d+)/.exec(report)?.[1]) - 1] ?? report);
}

describe("a leak is blamed on the likeliest place", () => {
  test.each([
    ["job.label();", FILL],
    [FILL, "job.pack(dir);"],
    [FILL, "fs.readFileSync(job.input);"],
    ["job.pack(dir);", "await job.upload();"],
    ["await kit.seed(dir);", "kit.git(dir);"],
    ['await Promise.all([fsp.mkdir(dir + "/a")]);', "given();"],
    ["await job.upload();", "assert.ok(job.done);"],
  ])("not on %s, but on %s", (first, second) => {
    expect(blamedAmong([`const dir = ${MAKE};`, first, second, REMOVE])).toEqual([second]);
  });

  test("also if a `catch` then returns", () => {
    const work = ["try {", FILL, "await job.upload(dir);", REMOVE, "} catch {", "return null;", "}"];
    expect(blamedAmong([`const dir = ${MAKE};`, ...work])).toEqual(["await job.upload(dir);"]);
  });
});

describe("how likely a throw has to be", () => {
  const ENDS = {
    "last lines": [REMOVE],
    finally: [`try { await job.run(dir); } finally { ${REMOVE} }`],
    handover: ["return dir;"],
  };
  test.each<[string, keyof typeof ENDS, string, number]>([
    ["a.ts", "last lines", "job.label();", 1],
    ["a.ts", "finally", "job.label();", 0],
    ["a.ts", "finally", FILL, 1],
    ["a.ts", "handover", FILL, 0],
    ["a.ts", "handover", "fs.cpSync(job.template, dir);", 1],
    ["a.test.ts", "last lines", FILL, 0],
    ["a.test.ts", "last lines", "job.pack(dir);", 1],
    ["a.test.ts", "finally", "await kit.seed(dir);", 0],
    ["a.test.ts", "finally", "await job.start();", 1],
    ["a.test.ts", "handover", "fs.cpSync(job.template, dir);", 0],
    ["a.test.ts", "handover", "kit.git(dir);", 1],
  ])("in %s, before the %s, %s gives %i reports", (name, end, work, count) => {
    expect(blamedAmong([`const dir = ${MAKE};`, work, ...ENDS[end]], name)).toHaveLength(count);
  });
});

describe("a skipped cleanup", () => {
  const inTest = (work: string[], more = {}) =>
    blamedAmong(
      ['process.env.TZ = "UTC";', ...work, "delete process.env.TZ;"],
      "a.test.ts",
      "no-skipped-cleanup",
      more,
    );
  const EXPECT = "expect(job.zone).toBe(0);";

  test("is blamed on the assertion, and not on the set-up before it", () => {
    expect(inTest(["await job.login();", EXPECT])).toEqual([EXPECT]);
  });

  test.each([["job.read();"], ["kit.build(job);"], ["await Promise.race([kit.settle(job), sleep(5)]);"]])(
    "is not reported in a test for %s",
    (work) => expect(inTest([work])).toEqual([]),
  );

  test("is not blamed on a function that catches its own failures", () => {
    const held = (work: string) =>
      blamedAmong(["const client = await job.connect();", work, "client.release();"], "a.ts", "no-skipped-cleanup");
    expect(held("await kit.quietly(job);")).toEqual([]);
    expect(held("await job.query();")).toHaveLength(1);
  });

  test("is not blamed on Jasmine's `expect`, which does not throw", () => {
    expect(inTest([EXPECT], { "package.json": '{ "devDependencies": { "jasmine": "5" } }' })).toEqual([]);
  });

  test.each([
    ["savedEnv.restore();", 0],
    ["Object.assign(process.env, saved);", 0],
    ['sandbox.stub(process, "env").value({});', 0],
    ["sandbox.restore();", 1],
  ])("of the environment, under a hook with %s gives %i reports", (hook, count) => {
    const code = `afterEach(() => { ${hook} });
      it("a", () => { process.env.TZ = "UTC"; ${EXPECT} delete process.env.TZ; });`;
    expect(reportsIn("a.test.ts", { "a.test.ts": code }, "no-skipped-cleanup")).toHaveLength(count);
  });
});
