// Shows that the random programs can fail: each run breaks one safety check, in memory, and has to be caught.
import { Writable } from "node:stream";
import { startVitest } from "vitest/node";

/** Each is the check, its file, and what is put in place of a piece of it. */
const NESTING = [
  ["`<` is flipped although a side may be NaN", "src/edit/negate.ts", ["isTotallyOrdered(source, node) ?", "true ?"]],
  [
    "a lifted variable may take a name that is in use",
    "src/features/nesting/flatten/lifted-scopes.ts",
    ["!namesHeldIn(source, into).has(variable.name)", "true"],
  ],
  [
    "a lifted `using` may be disposed later",
    "src/features/nesting/flatten/lifted-scopes.ts",
    ["statementsOf(arm).some(isUsing)", "false"],
  ],
  [
    "a guard may leave a `finally`",
    "src/features/nesting/analysis/tail-exit.ts",
    ["node !== parent.finalizer", "true"],
  ],
];

const AUTOFIX = "src/features/resources/fix/autofix.ts";

/** One for each kind of autofix, and one for the invariant of every edit. */
const RESOURCES = [
  ["a descriptor is closed although it has been lent", AUTOFIX, [" && loans.length === 0", ""]],
  ["a directory outside the temp folder is removed", AUTOFIX, ["facts.isMadeInTempFolder(source, site.call)", "true"]],
  [
    "a release is moved although a borrower is at work",
    AUTOFIX,
    ["facts.areBorrowersDone(source, resource, loans)", "true"],
  ],
  [
    "a path that may be the caller's is removed",
    "src/features/resources/fix/own-path.ts",
    ["new OwnPaths(context, { left: MOST_STEPS }).holds(node, keys)", "true"],
  ],
];

/** By the test file that has to catch them. An argument, such as `resources`, picks one. */
const SABOTAGES = { "control-flow": NESTING, resources: RESOURCES };

function breaking(file, [check, replacement]) {
  const transform = (code, id) => {
    if (!id.endsWith(file)) return undefined;
    if (!code.includes(check)) throw new Error(`${file} no longer has "${check}".`);
    return code.replace(check, replacement);
  };
  return { name: "sabotage", enforce: "pre", transform };
}

/** The number of programs that it takes to show a wrong fix, or undefined if none does. */
async function programsUntilCaught(programs, plugin) {
  const silence = new Writable({ write: (_chunk, _encoding, done) => done() });
  const options = { run: true, env: { PROPERTY_RUNS: "20000", PROPERTY_SHRINK: "no" } };
  const streams = { stdout: silence, stderr: silence };
  const vitest = await startVitest("test", [`properties/${programs}.test`], options, { plugins: [plugin] }, streams);
  const [module] = vitest.state.getTestModules();
  await vitest.close();
  const [broken] = module.errors();
  if (broken) throw new Error(broken.message);
  const [error] = [...module.children.allTests()].flatMap((test) => test.result().errors ?? []);
  return /Property failed after (\d+) tests/.exec(error?.message)?.[1];
}

let missed = 0;
for (const programs of process.argv[2] ? [process.argv[2]] : Object.keys(SABOTAGES)) {
  for (const [what, file, change] of SABOTAGES[programs]) {
    const count = await programsUntilCaught(programs, breaking(file, change));
    console.log(`${what}: ${count ? `caught at program ${count}` : "NOT CAUGHT"}`);
    if (!count) missed += 1;
  }
}
process.exitCode = missed > 0 ? 1 : 0;
