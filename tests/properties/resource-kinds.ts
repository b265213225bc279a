// What the random resource programs can acquire, and the imports and helpers that they need for it.

/** In each text `$` is the resource's name. The world labels what it creates with that name too. */
export interface Kind {
  acquire: string;
  /** A statement that follows the acquire, such as the write that creates a named file. */
  setUp?: string;
  /** What stands for it when it is passed on. */
  token: string;
  uses: string[];
  asyncUses?: string[];
  /** None if the path may be someone else's, so that its author would not remove it. */
  releases: string[];
  isDirectory?: boolean;
}

const WIPE = "{ recursive: true, force: true }";
const IN_TEMP = 'path.join(os.tmpdir(), "$-")';

const directory = (acquire: string, releases: string[], token = "$"): Kind => ({
  acquire,
  token,
  uses: [
    `fs.writeFileSync(path.join(${token}, "a"), "")`,
    `log(fs.readdirSync(${token}))`,
    `log(fs.existsSync(\`\${${token}}/a\`))`,
    `fs.writeFileSync(${token} + "/b", "")`,
    `lend({ cwd: ${token} })`,
  ],
  asyncUses: [
    `await fsp.readdir(${token})`,
    `await Promise.all([1, 2].map((n) => fsp.appendFile(${token} + "/" + n, "")))`,
  ],
  releases,
  isDirectory: true,
});

const file = (acquire: string, releases: string[], token = "$"): Kind => ({
  acquire,
  token,
  uses: [`log(fs.readFileSync(${token}, "utf8"))`, `log(fs.statSync(${token}).size)`, `consume(${token})`],
  releases,
});

const REMOVALS = [`fs.rmSync($, ${WIPE})`, "fs.rmSync($, { recursive: true })"];

export const TEMP_DIRECTORY = directory(`fs.mkdtempSync(${IN_TEMP})`, REMOVALS);
export const ASYNC_DIRECTORY = directory(`await fsp.mkdtemp(${IN_TEMP})`, [`await fsp.rm($, ${WIPE})`]);

const DESCRIPTOR: Kind = {
  acquire: 'fs.openSync("$.txt")',
  token: "$",
  uses: ["log(fs.fstatSync($).size)", 'fs.writeSync($, "")', "[1, 2].forEach(() => fs.fstatSync($))", "lend($)"],
  releases: ["fs.closeSync($)"],
};

const HANDLE: Kind = {
  acquire: 'await fsp.open("$.txt")',
  token: "$",
  uses: ["log((await $.stat()).size)", 'await $.write("")', "await lendSlowly($)"],
  releases: ["await $.close()"],
};

/** A kind that is listed twice is drawn twice as often. */
export const KINDS: Kind[] = [
  TEMP_DIRECTORY,
  DESCRIPTOR,
  ASYNC_DIRECTORY,
  HANDLE,
  TEMP_DIRECTORY,
  DESCRIPTOR,
  ASYNC_DIRECTORY,
  HANDLE,
  directory('fs.mkdtempSync("/tmp/$-")', REMOVALS),
  directory('fs.mkdtempSync(path.join(project, ".cache", "$-"))', ["fs.rmdirSync($)", ...REMOVALS]),
  directory(`fs.mkdtempDisposableSync(${IN_TEMP})`, ["$.remove()", "$[Symbol.dispose]()"], "$.path"),
  directory('tmp.dirSync({ prefix: "$-", unsafeCleanup: true })', ["$.removeCallback()"], "$.name"),
  directory('await tmpPromise.dir({ prefix: "$-" })', ["await $.cleanup()"], "$.path"),
  file('tmp.fileSync({ prefix: "$-" })', ["$.removeCallback()", "fs.closeSync($.fd)"], "$.name"),
  {
    ...file("path.join(os.tmpdir(), `$-${Date.now()}.txt`)", ["fs.unlinkSync($)", "fs.rmSync($, { force: true })"]),
    setUp: 'fs.writeFileSync($, "")',
  },
  {
    acquire: 'new Lease("$")',
    token: "$",
    uses: ["$.renew()", "lend($)"],
    releases: ["$.close()", "$[Symbol.dispose]()"],
  },
  { acquire: 'pool.connect("$")', token: "$", uses: ["$.query()", "lend($)"], releases: ["$.release()"] },

  directory('scratch("$-")', []),
  directory('newJob("$-", given({ dir: project }))', [], "$.dir"),
  directory('reportFolder("$-")', []),
  directory(`given(project) ?? fs.mkdtempSync(${IN_TEMP})`, []),
  directory('fs.mkdtempSync(path.join(os.homedir(), "$-"))', []),
  {
    ...directory('path.join(os.tmpdir(), given("nightly") || crypto.randomUUID())', []),
    setUp: "fs.mkdirSync($, { recursive: true })",
  },
  file('tempy.temporaryWriteSync("$", { name: given("a.txt") })', []),
  file('tempy.temporaryWriteSync("$", { name: given("a.txt"), rootDirectory: project })', []),
];

const HELPERS = [
  `class Lease {
  constructor(name) {
    this.id = take(name);
  }
  renew() {
    lend(this.id);
  }
  close() {
    giveBack(this.id);
  }
  [Symbol.dispose]() {
    this.close();
  }
}`,
  `function scratch(prefix, name = "") {
  return path.join(fs.mkdtempSync(path.join(os.tmpdir(), prefix)), name);
}`,
  `function newJob(prefix, overrides) {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), prefix));
  return { dir, retries: 1, ...overrides };
}`,
  `function reportFolder(prefix) {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), prefix));
  console.log(\`The report is in \${dir}\`);
  return dir;
}`,
];

const MODULES = {
  crypto: "node:crypto",
  fs: "node:fs",
  fsp: "node:fs/promises",
  os: "node:os",
  path: "node:path",
  tempy: "tempy",
  tmp: "tmp",
  tmpPromise: "tmp-promise",
};

/** The imports and helpers that `code` uses, and no others, so that a shrunk program is short. */
export function preludeFor(code: string): string {
  const helpers = HELPERS.filter((helper) => code.includes(`${/\w+ (\w+)/.exec(helper)![1]}(`));
  const imports = Object.entries(MODULES)
    .filter(([name]) => new RegExp(`\\b${name}\\.`).test(code + helpers.join()))
    .map(([name, module]) => `const ${name} = require("${module}");`);
  return [imports.join("\n"), ...helpers, ""].join("\n\n").trimStart();
}
