// The invariant: which names an edit may remove. Each sample marks the name in question as `probe(name)`.
import { expect, test } from "vitest";
import { isOwnPath } from "../../../../src/features/resources/fix/own-path";
import { findNode } from "../../../../src/syntax/walk";
import { lint, sourceFor } from "../../../support/lint";
import { MAKE, MAKE_ASYNC, withImports } from "../../../support/resources";

function isOwn(code: string): boolean {
  const source = sourceFor({ code: withImports(code) });
  const probe = findNode(
    source,
    source.code.ast,
    (node) => source.code.getText(node).startsWith("probe(") && node.type === "CallExpression",
  );
  return isOwnPath(
    { source, pairs: [], cwd: "", parser: undefined } as never,
    (probe as { arguments: never[] }).arguments[0],
  );
}

test.each([
  `const dir = ${MAKE}; probe(dir);`,
  `let dir = null; dir = ${MAKE_ASYNC}; const same = dir; probe(same);`,
  `const dir = fs.realpathSync(flag ? ${MAKE} : undefined); probe(dir);`,
  "const { name } = tmp.dirSync(); probe(name);",
  `const job = { ...options, dir: ${MAKE} }; log(job.size); probe(job.dir);`,
  `const make = () => ({ dir: ${MAKE} }); const { dir } = make(); probe(dir);`,
  `const all = []; all.push(${MAKE}); for (const dir of all) probe(dir);`,
  `class A { dir = ${MAKE}; end() { probe(this.dir); } }`,
  "const file = path.join(os.tmpdir(), `a-${process.pid}`); fs.writeFileSync(file, ''); probe(file);",
])("an edit may remove the path in %s", (code) => {
  expect(isOwn(code)).toBe(true);
});

test.each([
  `const file = path.join(${MAKE}, name); probe(path.dirname(file));`,
  `const dir = ${MAKE}.replace(/job.*/, ""); probe(dir);`,
  `const dir = given ?? ${MAKE}; probe(dir);`,
  `let dir = ${MAKE}; dir = given; probe(dir);`,
  `let dir = ${MAKE}; dir += "/.."; probe(dir);`,
  `let dir = ${MAKE}; [dir] = given; probe(dir);`,
  `const { dir = given } = { dir: ${MAKE} }; probe(dir);`,
  `function run(dir = ${MAKE}) { probe(dir); }`,
  `const job = { dir: ${MAKE}, ...options }; probe(job.dir);`,
  `const job = { dir: ${MAKE}, [key]: given }; probe(job.dir);`,
  `const job = { dir: ${MAKE} }; job.dir = given; probe(job.dir);`,
  `const job = { dir: ${MAKE} }; job[key] = given; probe(job.dir);`,
  `const job = { dir: ${MAKE} }; adjust(job); probe(job.dir);`,
  `const job = { dir: ${MAKE}, use(other) { this.dir = other; } }; job.use(given); probe(job.dir);`,
  `function make(given) { if (given) return given; return ${MAKE}; } const dir = make(); probe(dir);`,
  "const make = () => make(); const dir = make(); probe(dir);",
  `const all = [given]; all.push(${MAKE}); for (const dir of all) probe(dir);`,
  `const all = []; all.push(${MAKE}, given); for (const dir of all) probe(dir);`,
  `class A { dir = ${MAKE}; use(dir) { this.dir = dir; } end() { probe(this.dir); } }`,
  `class A { dir = ${MAKE}; constructor(options) { Object.assign(this, options); } end() { probe(this.dir); } }`,
  `class A { dir = given; start() { this.dir = ${MAKE}; } end() { probe(this.dir); } }`,
])("no edit removes the path in %s", (code) => {
  expect(isOwn(code)).toBe(false);
});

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
  ["a helper joins a name that may be empty", throughHelper(`path.join(${MAKE}, name)`)],
  ["a helper takes the parent of such a path", throughHelper(`path.dirname(path.join(${MAKE}, name))`)],
  ["tempy's name may be missing", fromTempy("{ name }")],
  ["tempy writes under a folder of the project", fromTempy('{ name, rootDirectory: "data" }')],
])("the rule reports, and removes no directory, where %s", (_, code) => {
  const reports = lint({ code: withImports(code), rule: "no-undisposed-resource", node: 20 });
  const edits = reports.flatMap(({ fix, suggestions = [] }) => [fix, ...suggestions.map((one) => one.fix)]);
  expect(reports).toHaveLength(1);
  expect(edits.filter((edit) => edit?.text.includes("recursive"))).toEqual([]);
});
