// What shows only in a process of its own: cleanup at exit, and packages that look up the temp folder as they load.
import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { lint, runFix } from "../../support/lint";
import { projectFor, scratchFolder } from "../../support/projects";
import { subjectOf } from "../../support/resources";

const sampleOf = (head: string, statements: string[]) =>
  ({ rule: "no-undisposed-resource", node: 20, code: `${head}\n${subjectOf("", ...statements)}` }) as const;

function leftAfter(code: string): string[] {
  const [file, temp] = [path.join(projectFor(20), `${randomUUID()}.mjs`), scratchFolder()];
  fs.writeFileSync(file, `${code}\nawait subject();`);
  execFileSync(process.execPath, [file], { env: { ...process.env, TMPDIR: temp, TEMP: temp } });
  return fs.readdirSync(temp);
}

const TEMP = 'import temp from "temp";';
const TEMPY = 'import * as tempy from "tempy";';

test.each([
  ["", ["tmp.setGracefulCleanup();", "tmp.dirSync();"], 0],
  [
    "",
    [
      "const dir = tmp.dirSync({ unsafeCleanup: true });",
      "tmp.setGracefulCleanup();",
      'fs.writeFileSync(dir.name + "/a", "");',
    ],
    0,
  ],
  ["", ["const dir = tmp.dirSync();", "tmp.setGracefulCleanup();", 'fs.writeFileSync(dir.name + "/a", "");'], 1],
  [TEMP, ["temp.track();", "temp.mkdirSync();"], 0],
  [TEMP, ["temp.mkdirSync();", "temp.track();"], 1],
  [TEMPY, ["await tempy.temporaryDirectoryTask(() => {});"], 0],
  [TEMPY, ["tempy.temporaryFile();"], 0],
  [TEMPY, ['const file = tempy.temporaryWriteSync("", { name: "a" });', "fs.unlinkSync(file);"], 1],
])("%s %j is reported as often as it leaks: %d", (head, statements, count) => {
  const sample = sampleOf(head, statements);
  expect([lint(sample).length, leftAfter(sample.code).length]).toEqual([count, count]);
});

test.each([
  [["const dir = tempy.temporaryDirectory();", "fs.readdirSync(dir);"]],
  [['const file = await tempy.temporaryWrite("");', "fs.statSync(file);"]],
])("the fix of %j leaves nothing", (statements) => {
  const sample = sampleOf(TEMPY, statements);
  expect(leftAfter(sample.code)).toHaveLength(1);
  expect(leftAfter(runFix({ ...sample, options: { unsafeFix: true } }).output)).toEqual([]);
});
