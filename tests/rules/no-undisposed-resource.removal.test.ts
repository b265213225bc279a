// No edit removes a path that the code did not create. These samples are never run: a wrong edit would delete files.
import { expect, test } from "vitest";
import { lint } from "../support/lint";
import { withImports } from "../support/resources";

const MADE = 'fs.mkdtempSync(path.join(os.tmpdir(), "scratch-"))';
const throughHelper = (result: string) => `
  function scratch(name = "") {
    return ${result};
  }
  export function countFiles() {
    const dir = scratch();
    return fs.readdirSync(dir).length;
  }
`;
const fromTempy = (options: string) => `
  import { temporaryWriteSync } from "tempy";
  export function sizeOf(text, name) {
    const file = temporaryWriteSync(text, ${options});
    return fs.statSync(file).size;
  }
`;

test.each([
  ["a helper joins a name that may be empty", throughHelper(`path.join(${MADE}, name)`)],
  ["a helper takes the parent of such a path", throughHelper(`path.dirname(path.join(${MADE}, name))`)],
  ["tempy's name may be missing", fromTempy("{ name }")],
  ["tempy writes under a folder of the project", fromTempy('{ name, rootDirectory: "data" }')],
])("no edit removes a directory where %s", (_, code) => {
  const reports = lint({ code: withImports(code), rule: "no-undisposed-resource", node: 20 });
  const edits = reports.flatMap(({ fix, suggestions = [] }) => [fix, ...suggestions.map((one) => one.fix)]);
  expect(reports).toHaveLength(1);
  expect(edits.filter((edit) => edit?.text.includes("recursive"))).toEqual([]);
});
