// Each stage of the resource analysis, asked directly: what is acquired, where it goes, and how each path ends.
import { describe, expect, test } from "vitest";
import { resourcesOf } from "../../../src/features/resources/analyse";
import { sourceFor } from "../../support/lint";
import { MAKE, subjectOf, WIPE } from "../../support/resources";

const DIR = `const dir = ${MAKE};`;
const FD = "const fd = fs.openSync(use);";

function analyse(...statements: string[]) {
  const source = sourceFor({ code: subjectOf("use", ...statements) });
  return { source, resources: resourcesOf({ source, pairs: [], cwd: process.cwd() }) };
}

describe("acquiring", () => {
  test.each([
    [[DIR], ["temp directory by catalogue"]],
    [["const file = tmp.fileSync();"], ["temp file by catalogue", "file descriptor by catalogue"]],
    [["const file = tmp.fileSync({ discardDescriptor: true });"], ["temp file by catalogue"]],
    [["const file = tmp.fileSync({ keep: true });"], []],
    [["const file = `${os.tmpdir()}/${Date.now()}`;", 'fs.writeFileSync(file, "");'], ["temp file by name"]],
    [["const file = `${os.tmpdir()}/${use ?? Date.now()}`;", 'fs.writeFileSync(file, "");'], []],
    [
      [`const make = () => ${MAKE};`, "make();"],
      ["temp directory by catalogue", "temp directory by helper"],
    ],
    [["const guard = { [Symbol.dispose]() {} };"], ["disposable by new"]],
    [["using held = use();"], ["disposable by using"]],
    [["fs.createReadStream(use).pipe(use);"], []],
  ])("%j gives %j", (statements, expected) => {
    expect(analyse(...statements).resources.map(({ site }) => `${site.kind.noun} by ${site.basis}`)).toEqual(expected);
  });
});

describe("tracing", () => {
  test.each([
    ['fs.statSync(path.join(dir, "a"));', ["operation of inside"]],
    ['fs.statSync(path.dirname(dir + "/a"));', ["operation of path"]],
    ["fs.statSync(path.dirname(dir));", []],
    ["use(`cd ${dir}`);", ["lent of text"]],
    ["const { home } = { home: dir }; use(home);", ["lent of path"]],
    [`[dir].forEach((one) => fs.rmSync(one, ${WIPE}));`, ["release of path", "release of cleanup"]],
    ["use.track(dir);", ["handover of path"]],
    ["use.last = dir;", ["store of path"]],
    ["use.set({ dir });", ["lent of members"]],
    ["fs.unlinkSync(dir);", ["failed-release of path"]],
    ["fsp.readdir(dir);", ["operation of path", "unawaited of pending"]],
    ["setTimeout(() => fs.readdirSync(dir));", ["operation of path", "lent of reader"]],
    ["return [dir];", ["return of members"]],
  ])("%s gives %j", (statement, expected) => {
    const [{ uses }] = analyse(DIR, statement).resources;
    expect(uses.map(({ is, value }) => `${is} of ${value.role ?? "members"}`)).toEqual(expected);
  });

  test("notes at the call what a helper does", () => {
    const { source, resources } = analyse(FD, "shut(fd);", "function shut(one) { fs.closeSync(one); }");
    expect(resources[0].uses.map(({ is, node }) => [is, source.code.getText(node)])).toEqual([["release", "shut(fd)"]]);
  });
});

describe("following the paths", () => {
  test.each([
    [["fs.closeSync(fd);"], []],
    [["if (use) return;", "fs.closeSync(fd);"], ["return"]],
    [["use();", "fs.closeSync(fd);"], ["failure"]],
    [["if (use) throw use;", "fs.closeSync(fd);"], ["throw"]],
    [["try { use(fd); } catch { return; }", "fs.closeSync(fd);"], ["return after a throw"]],
    [["try { use(); } finally { fs.closeSync(fd); }"], []],
    [["try { use(); } finally { try { use(); fs.closeSync(fd); } catch {} }"], []],
    [["try { process.exit(); } finally { fs.closeSync(fd); }"], ["exit"]],
    [["for (const item of use) if (item) { fs.closeSync(fd); return; }"], ["end"]],
    [["switch (use) { case 1: fs.closeSync(fd); break; default: return fd; }"], []],
    [["let done = false;", "if (use) { fs.closeSync(fd); done = true; }", "if (!done) fs.closeSync(fd);"], []],
  ])("%j loses it by %j", (statements, expected) => {
    const [{ losses }] = analyse(FD, ...statements).resources;
    const describe = ({ how, needsThrow }) => (how === "return" && needsThrow ? "return after a throw" : how);
    expect([...new Set(losses.map(describe))]).toEqual(expected);
  });

  test.each([
    [["fs.closeSync(fd);", "fs.fstatSync(fd);"], ["operation after release"]],
    [["if (use) fs.closeSync(fd);", "fs.closeSync(fd);"], ["release after release"]],
    [["try { return fd; } finally { fs.closeSync(fd); }"], ["return escapes release"]],
  ])("%j misuses it by %j", (statements, expected) => {
    const [{ misuses }] = analyse(FD, ...statements).resources;
    expect(
      misuses.map(({ use, cause, isEscape }) => `${use.is} ${isEscape ? "escapes" : "after"} ${cause.is}`),
    ).toEqual(expected);
  });
});
