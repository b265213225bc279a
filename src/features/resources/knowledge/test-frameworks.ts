// The test frameworks, one row each, and what a call is to them.
import type { TSESTree } from "@typescript-eslint/utils";
import path from "node:path";
import { unitOf } from "../../../semantics/classes";
import { lastNameOf, originOf, originOfVariable } from "../../../semantics/import-origins";
import { folderOf, valueAt } from "../../../semantics/project/disk";
import { manifestsFrom } from "../../../semantics/project/packages";
import { closest, isCall, isFunction, keyName, unwrap, type Call, type Node } from "../../../syntax/nodes";
import { referencedVariable, referencesIn } from "../../../syntax/scope";
import { perSource, type Source } from "../../../syntax/source";
import type { ResourceContext } from "../model/context";
import { apiOf, callsOf, receiverOf } from "./calls";

export interface TestFramework {
  /** As they are imported, without `node:`. */
  readonly modules: readonly string[];
  /** The globals that give it away in a file that imports none of its modules. */
  readonly globals: readonly string[];
  readonly suites: readonly string[];
  readonly tests: readonly string[];
  /** Each setup hook with the hook that undoes it. The first pair runs once for a file or a suite. */
  readonly hooks: readonly (readonly [setup: string, teardown: string, runs: "once" | "each"])[];
  /** The export whose members the hooks are, if they are no exports themselves. */
  readonly hooksOn?: string;
  /** The order in which several teardown hooks of one name run. */
  readonly teardownOrder: "written" | "reversed";
  /** The calls by which a running test registers its own cleanup. */
  readonly cleanups?: readonly string[];
  /** The calls that replace a module, each as its last two names. */
  readonly mocks?: readonly string[];
}

const EACH = ["beforeEach", "afterEach", "each"] as const;
const LIKE_JEST = {
  suites: ["describe", "fdescribe", "xdescribe", "suite"],
  tests: ["test", "it"],
  hooks: [["beforeAll", "afterAll", "once"], EACH],
  teardownOrder: "written",
} as const;
const LIKE_MOCHA = { ...LIKE_JEST, hooks: [["before", "after", "once"], EACH] } as const;

export const TEST_FRAMEWORKS: readonly TestFramework[] = [
  { ...LIKE_MOCHA, modules: ["test"], globals: [], cleanups: ["after"], mocks: ["mock.module"] },
  { ...LIKE_MOCHA, modules: ["mocha"], globals: ["before", "after", "context"], suites: ["describe", "context"] },
  {
    ...LIKE_JEST,
    modules: ["mocha"],
    globals: ["suiteSetup", "suiteTeardown"],
    hooks: [
      ["suiteSetup", "suiteTeardown", "once"],
      ["setup", "teardown", "each"],
    ],
  },
  {
    ...LIKE_JEST,
    modules: ["vitest"],
    globals: ["vi"],
    teardownOrder: "reversed",
    cleanups: ["onTestFinished"],
    mocks: ["vi.mock", "vi.doMock"],
  },
  {
    ...LIKE_JEST,
    modules: ["@jest/globals"],
    globals: ["jest", "beforeAll", "afterAll"],
    mocks: ["jest.mock", "jest.doMock", "jest.unstable_mockModule"],
  },
  { ...LIKE_JEST, modules: ["bun:test"], globals: [] },
  { ...LIKE_JEST, modules: ["@playwright/test"], globals: [], hooksOn: "test" },
  {
    ...LIKE_JEST,
    modules: ["ava"],
    globals: [],
    // ava skips a plain `after` once a test has failed.
    hooks: [
      ["before", "after.always", "once"],
      ["beforeEach", "afterEach.always", "each"],
    ],
    cleanups: ["teardown"],
  },
];

/** The framework that the file imports, with that module; or else the one whose globals it uses. */
export function frameworkOf(source: Source): { framework: TestFramework; module?: string } | undefined {
  for (const framework of TEST_FRAMEWORKS) {
    const module = framework.modules.find((one) => namesIn(source).modules.has(one));
    if (module) return { framework, module };
  }
  const framework = TEST_FRAMEWORKS.find(({ globals }) => globals.some((name) => namesIn(source).globals.has(name)));
  return framework && { framework };
}

const namesIn = perSource((source) => {
  const [modules, globals] = [new Set<string | undefined>(), new Set<string>()];
  for (const reference of referencesIn(source, source.code.ast.range)) {
    const variable = referencedVariable(reference);
    if (variable) modules.add(originOfVariable(source, variable)?.module);
    else globals.add(reference.identifier.name);
  }
  return { modules, globals };
});

const MODIFIER = /^(only|skip\w*|todo|each|for|runIf|if|always|serial|sequential|concurrent|parallel|failing|fails)$/;

/** The framework's function that `call` calls: `describe` in `test.describe.each(rows)(…)`. An import goes by its export. */
function testFunctionOf(source: Source, call: Call): string {
  let callee = unwrap(call.callee);
  while (
    callee.type === "CallExpression" ||
    (callee.type === "MemberExpression" && MODIFIER.test(keyName(callee) ?? ""))
  ) {
    callee = callee.type === "CallExpression" ? callee.callee : callee.object;
  }
  return originOf(source, callee)?.path.at(-1) ?? lastNameOf(callee) ?? "";
}

function callGiven(fn: Node): TSESTree.CallExpression | undefined {
  return isFunction(fn) && fn.parent.type === "CallExpression" && fn.parent.callee !== fn ? fn.parent : undefined;
}

/** A call of a setup hook or of a teardown hook. */
export interface Hook {
  readonly call: TSESTree.CallExpression;
  /** The name of the teardown hook of its pair. */
  readonly teardown: string;
  readonly runs: "once" | "each";
}

function findHook(source: Source, fn: Node, side: 0 | 1): Hook | undefined {
  const call = callGiven(fn);
  const name = call && testFunctionOf(source, call);
  const pairIn = (framework?: TestFramework): TestFramework["hooks"][number] | undefined =>
    framework?.hooks.find((pair) => pair[side].split(".")[0] === name);
  const any = call && TEST_FRAMEWORKS.map(pairIn).find(Boolean);
  if (!any) return undefined;
  const [, teardown, runs] = pairIn(frameworkOf(source)?.framework) ?? any;
  return { call, teardown, runs };
}

/** The setup hook of which `fn` is the callback. */
export function hookOf(source: Source, fn: Node): Hook | undefined {
  return findHook(source, fn, 0);
}

/** The teardown hook of which `fn` is the callback. */
export function teardownOf(source: Source, fn: Node): Hook | undefined {
  return findHook(source, fn, 1);
}

/** Whether `call` declares a suite or a test, or registers cleanup for the running test. */
export function isTestCall(source: Source, call: Call, role: "suites" | "tests" | "cleanups"): boolean {
  const name = testFunctionOf(source, call);
  return TEST_FRAMEWORKS.some((framework) => framework[role]?.includes(name));
}

const TEST_FILE = /(^|[\\/._-])(test|spec|e2e)s?(__|-?(utils|helpers))?[\\/.]/;

/** `name` is relative to the project, here and in `isScriptPath`. */
export const isTestPath = (name: string): boolean => TEST_FILE.test(name);

/** Whether `node` is, or is in, the call that declares a test. */
export function isInTest(source: Source, node: Node): boolean {
  const isTest = (outer: Node): boolean => isCall(outer) && isTestCall(source, outer, "tests");
  return isTest(node) || !!closest(node, isTest);
}

/** Whether `node` is in a test, or in a file that is named as tests are. */
export function isTestCode({ source, cwd }: ResourceContext, node: Node): boolean {
  return isTestPath(path.relative(cwd, source.filename)) || isInTest(source, node);
}

const SCRIPT_FILE =
  /(?<!\b(src|app|public|assets|static|client)\b.*)(^|[\\/])(scripts?|bench\w*|examples?|samples?|demos?)[\\/]/;

export const isScriptPath = (name: string): boolean => SCRIPT_FILE.test(name);

/**
 * Whether the file is a program that runs once: it is in a folder of those, or has a hashbang and exports nothing.
 * A server is none, nor is a web application's `src/scripts`.
 */
export function isScript({ source, cwd }: ResourceContext): boolean {
  if (source.text.includes(".listen(")) return false;
  if (source.text.startsWith("#!") && !/^(export|module\.exports|exports)\b/m.test(source.text)) return true;
  return isScriptPath(path.relative(cwd, source.filename));
}

/** The `describe` call of which `fn` is the callback. Its tests run after `fn` has returned. */
export function suiteOf(source: Source, fn: Node): TSESTree.CallExpression | undefined {
  const call = callGiven(fn);
  return call && isTestCall(source, call, "suites") ? call : undefined;
}

/** A module that the file replaces with a mock. `factory` is the code of one that keeps the exports it does not name. */
interface Mock {
  readonly module: string;
  readonly factory?: string | undefined;
}

const mocksOf = perSource((source): Mock[] => {
  const mocks = TEST_FRAMEWORKS.flatMap((framework) => framework.mocks ?? []);
  return (/mock/i.test(source.text) ? callsOf(source) : []).flatMap((call): Mock[] => {
    const [receiver, [name, second]] = [receiverOf(call), call.arguments];
    if (apiOf(source, call) === "mock-fs ") return [{ module: "fs" }];
    if (!receiver || !mocks.includes(`${lastNameOf(receiver)}.${lastNameOf(call.callee)}`)) return [];
    // Only `mock` is hoisted. The others, in a test or a hook, come too late for what the file has imported.
    const isLate = lastNameOf(call.callee) !== "mock" && unitOf(call).type !== "Program";
    const literal = name?.type === "ImportExpression" ? name.source : name;
    const text = second ? source.code.getText(second) : "";
    // `{ ...(await importOriginal()), readFile: vi.fn() }`
    const factory = /\.\.\.[\s(]*(await )?[\w.]*(actual|original|real)|\bspy: true/i.test(text) ? text : undefined;
    const module = literal?.type === "Literal" ? String(literal.value).replace(/^node:/, "") : undefined;
    return module === undefined || (isLate && importsStatically(source, module)) ? [] : [{ module, factory }];
  });
});

function importsStatically({ code }: Source, module: string): boolean {
  return code.ast.body.some(
    (one) =>
      one.type === "ImportDeclaration" &&
      one.importKind !== "type" &&
      one.source.value.replace(/^node:/, "") === module,
  );
}

/** Whether the file puts a mock in place of the export `name` of a module that `isMeant` accepts. */
export function isMocked(source: Source, isMeant: (module: string) => boolean, name: string): boolean {
  return mocksOf(source).some(({ module, factory }) => isMeant(module) && (!factory || factory.includes(name)));
}

/** Whether `fn` is the callback of `process.on("exit", …)`. */
export function isExitListener(fn: Node): boolean {
  const call = callGiven(fn);
  const [event] = call?.arguments ?? [];
  if (call?.callee.type !== "MemberExpression" || event?.type !== "Literal") return false;
  return event.value === "exit" && lastNameOf(call.callee.object) === "process";
}

/** The `use` that vitest and Playwright give a fixture resolves whether or not the test has passed. */
export function isFixtureUse(call: Call): boolean {
  if (call.callee.type !== "Identifier" || call.callee.name !== "use") return false;
  const unit = unitOf(call);
  return isFunction(unit) && unit.params[0]?.type === "ObjectPattern" && lastNameOf(unit.params[1] ?? unit) === "use";
}

const ASSERTION = /^(await )?(t\.)?(expect|assert)/;
const SOFT_ASSERTION = /^(await )?(expectAsync|expect\.soft)\(/;

/** What the assertion that starts at `node` does when it fails. A soft one notes that, and lets the test go on. */
export function assertionAt(source: Source, node: Node): "throws" | "soft" | undefined {
  const text = source.text.slice(node.range[0], node.range[0] + 20);
  if (!ASSERTION.test(text)) return undefined;
  return SOFT_ASSERTION.test(text) || (text.startsWith("expect(") && hasSoftExpect(source)) ? "soft" : "throws";
}

/** Jasmine's global `expect` does not throw. */
function hasSoftExpect(source: Source): boolean {
  const isJasmine = isTestedWith(source, "jasmine") && !isTestedWith(source, "jest", "vitest", "chai");
  return isJasmine && namesIn(source).globals.has("expect");
}

/** Whether the file's package, or one around it, has one of these packages for development. */
export function isTestedWith(source: Source, ...names: string[]): boolean {
  return manifestsFrom(folderOf(source)).some(({ json }) =>
    names.some((name) => valueAt(json, "devDependencies", name)),
  );
}

export const isMockLibrary = (node: Node): boolean => /^(jest|vi|sinon|sandbox|mock)$/.test(lastNameOf(node) ?? "");
/** Their other functions, such as `runAllTimers`, run the code under test. */
const MAKES_MOCK =
  /^(fn|spy(On)?|stub(Env|Global)?|fake|method|mocked|createSandbox|use(Fake|Real)Timers|setSystemTime|(clear|reset|restore)AllMocks)$/;
const TELLS_MOCK =
  /^(mock(Impl|Return|Resolved|Rejected|Name|Clear|Reset|Restore)\w*|returns|resolves|callsFake|withArgs)$/;

/** Whether the call makes a mock or tells one what to do: `jest.fn()`, `load.mockReturnValue(1)`. */
export function isMockSetUp(call: Call): boolean {
  const [receiver, name = ""] = [receiverOf(call), lastNameOf(call.callee)];
  return !!receiver && (TELLS_MOCK.test(name) || (MAKES_MOCK.test(name) && isMockLibrary(receiver)));
}

/** The packages whose types declare mocks and spies. Those are disposable, and it is normal to forget them. */
export const MOCK_PACKAGES = /\/(@?vitest|@?jest[\w-]*|@types\/(jest|sinon)|sinon|tinyspy|bun-types)\//;
