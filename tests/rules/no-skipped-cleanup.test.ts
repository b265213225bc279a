// What `no-skipped-cleanup` reports, what it leaves alone and why, and the text of its suggestions.
import { describe, expect, test } from "vitest";
import { expectFix, suggested } from "../support/expect-fix";
import { expectNoAutofix, expectNoEdit, expectQuiet } from "../support/expect-quiet";
import { lint, underlined, type Sample } from "../support/lint";

const rule = "no-skipped-cleanup";
const inFunction = (body: string, more: Partial<Sample> = {}): Sample => ({
  rule,
  code: `export async function subject(pool, work, flag) {\n${body.replace(/^/gm, "  ")}\n}\n`,
  ...more,
});
const lines = (...texts: string[]) => texts.join("\n");

const CONNECT = "const client = await pool.connect();";
const QUERY = "await client.query();";
const RELEASE = "client.release();";

describe("reports", () => {
  test.each([
    ["client", lines(CONNECT, QUERY, RELEASE)],
    ["client", lines("let client = null;", "client = await pool.connect();", QUERY, "client?.release();")],
    ["client", lines("const client = await pool.getConnection();", QUERY, "await client.close().catch(log);")],
    ["client", lines("const client = await pool.acquire();", "await work(client);", "await pool.release(client);")],
    ["client", lines(CONNECT, "try {", QUERY, RELEASE, "} catch (error) {", "log(error);", "}")],
    ["client", lines(CONNECT, "try {", QUERY, "} catch {", "return;", "}", RELEASE)],
    ["client", lines(CONNECT, QUERY, "try {", "await work();", "} finally {", RELEASE, "}")],
    ["client", lines(CONNECT, QUERY, "if (flag) {", "log(1);", RELEASE, "} else {", RELEASE, "}")],
    ["client", lines("for (const row of flag) {", CONNECT, "if (row) continue;", RELEASE, "}")],
    [
      "client",
      lines(CONNECT, "try {", QUERY, "} catch (error) {", "await client.query(0);", "throw error;", "}", RELEASE),
    ],
    ["client", lines(CONNECT, "for await (const row of client.rows()) log(row);", RELEASE)],
    ["client", lines("const client = flag ?? (await pool.connect());", QUERY, "if (!flag) client.release();")],
    [
      "client",
      lines("let client;", "if (flag) client = pool.connect();", "else client = pool.dial();", QUERY, RELEASE),
    ],
    ["done", lines("const done = await pool.lock();", "await work();", "done();")],
    ["release", lines("const [, release] = await pool.acquire();", "await work();", "release();")],
    [
      "reader",
      lines("const reader = pool.body.getReader();", "await work(await reader.read());", "reader.releaseLock();"),
    ],
    [
      "mutex.acquire",
      lines("const mutex = new pool.Mutex();", "await mutex.acquire();", "await work();", "mutex.release();"),
    ],
    ["pool.lock", lines("await pool.lock();", "pool.update();", "pool.unlock();")],
    ["db", lines("const db = pool.openDatabase();", "db.exec(flag);", "db.close();")],
    ["view", lines("const view = pool.createView();", "work(view);", "view.dispose();")],
    [
      "timer",
      lines("let timer;", "if (flag) timer = setInterval(log);", "await work();", "if (flag) clearInterval(timer);"),
    ],
    [
      "timer",
      lines("const timer = flag ? setTimeout(log) : null;", "await work();", "if (timer) clearTimeout(timer);"),
    ],
    [
      "app",
      lines("const app = pool.make();", "app.listen();", "await work();", "await new Promise((r) => app.close(r));"),
    ],
    ["process.env.TZ", lines("process.env.TZ = flag;", "await work();", "delete process.env.TZ;")],
    [
      "process.env.TZ",
      lines("const zone = process.env.TZ;", "delete process.env.TZ;", "work();", "process.env.TZ = zone;"),
    ],
    ["process.env", lines("const all = { ...process.env };", "process.env = {};", "work();", "process.env = all;")],
    [
      "console.warn",
      lines("const warn = console.warn.bind(console);", "console.warn = log;", "work();", "console.warn = warn;"),
    ],
    ["Date.now", lines("const { now } = Date;", "Date.now = flag;", "work();", "Date.now = now;")],
  ])("%s in:\n%s", (name, body) => {
    const sample = inFunction(body);
    expect(lint(sample).map((message) => underlined(sample, message))).toEqual([name]);
  });

  test.each([
    [lines(CONNECT, QUERY, RELEASE), "`client` is not cleaned up if line 3 throws, which skips line 4."],
    [
      lines("await pool.lock();", "if (flag) return;", "pool.unlock();"),
      "The lock that `pool.lock` takes is not released when the `return` on line 3 skips line 4.",
    ],
    [
      lines("const home = process.cwd();", "process.chdir(flag);", "work();", "process.chdir(home);"),
      "The working directory is not restored if line 4 throws, which skips line 5.",
    ],
  ])("in these words: %#", (body, problem) => {
    expect(lint(inFunction(body)).map(({ message }) => message)).toEqual([
      `${problem} Move that into a \`finally\` block.`,
    ]);
  });
});

describe("leaves alone", () => {
  // The rule is quiet with the first piece in place of `%`, and reports with the last.
  test.each([
    ["a failed acquire", "if (!client) return;", lines(CONNECT, "%", RELEASE), "if (flag) return;"],
    ["what is returned", "if (flag) return client;", lines(CONNECT, QUERY, "%", RELEASE), ""],
    ["what is wrapped and returned", "if (flag) return new Set([client]);", lines(CONNECT, QUERY, "%", RELEASE), ""],
    ["what a returned closure uses", "if (flag) return () => client.query();", lines(CONNECT, QUERY, "%", RELEASE), ""],
    ["what is stored", "pool.busy = { client };", lines(CONNECT, "%", QUERY, RELEASE), ""],
    ["what is listed", "pool.busy.push(client);", lines(CONNECT, "%", QUERY, RELEASE), ""],
    [
      "what a callback releases",
      'client.on("error", () => client.release());',
      lines(CONNECT, "%", QUERY, RELEASE),
      "",
    ],
    ["a bound release", "work(client.release.bind(client));", lines(CONNECT, "%", QUERY, RELEASE), ""],
    [
      "a release that is passed on",
      "pool.after(done);",
      lines("const done = await pool.lock();", "%", "await work();", "done();"),
      "",
    ],
    [
      "a watchdog",
      "kill",
      lines("const timer = setTimeout(() => pool.%());", "await work();", "clearTimeout(timer);"),
      "abort",
    ],
    [
      "a wait that fails",
      "waitFor",
      lines("const probe = new Probe();", "await probe.%();", "probe.dispose();"),
      "read",
    ],
    ["a question to the user", "confirm", lines(CONNECT, 'await %("Go on?");', RELEASE), "send"],
    [
      "a log message under a lock",
      "console.log",
      lines("pool.lock();", "%(describe(flag));", "pool.unlock();"),
      "send",
    ],
    [
      "a condition in a finally",
      "finally",
      lines(CONNECT, "try {", "if (work) return;", "} % {", `if (flag) ${RELEASE}`, "}", RELEASE),
      "catch",
    ],
    [
      "a short gap before a try",
      "prepare",
      lines("pool.lock();", "%();", "try {", "log(1);", "} finally {", "pool.unlock();", "}"),
      "work",
    ],
    [
      "what goes with its owner",
      "destroy",
      lines("try {", CONNECT, QUERY, RELEASE, "} finally {", "pool.%();", "}"),
      "end",
    ],
    ["what a last call gets", "client", lines(CONNECT, "if (flag) return finish(%);", RELEASE), ""],
    [
      "a function that only has the name of a release",
      "work.same = flag === ",
      lines("const text = await read();", "if (flag) return;", "%terminate(text);"),
      "",
    ],
    [
      "a call that closes what it has opened",
      "file",
      lines("const disk = new Disk();", "const file = await disk.read();", "disk.close(%);"),
      "flag",
    ],
    [
      "a timer that keeps nothing alive",
      "timer.unref();",
      lines("const timer = setTimeout(log);", "%", "await work();", "clearTimeout(timer);"),
      "",
    ],
    ["a spinner", "", lines("const bar = % pool.createBar();", "await work();", "bar.stop();"), "await"],
    [
      "a wait that only its own error ends",
      'socket.on("error", no)',
      lines(
        "const socket = dial();",
        'await new Promise((ok, no) => { socket.on("ready", ok); %; });',
        "socket.destroy();",
      ),
      "setTimeout(no, 100)",
    ],
    [
      "a call that only might throw, under a setting that is not the process's",
      "document",
      lines("const old = %.title;", "%.title = 1;", "draw();", "%.title = old;"),
      "process",
    ],
    ["a function that ends the process", "process.exit(0);", lines(CONNECT, QUERY, RELEASE, "%"), ""],
    [
      "an exit after the timer has fired",
      "late",
      lines("let late;", "const timer = setTimeout(() => (late = true));", "if (%) return;", "clearTimeout(timer);"),
      "flag",
    ],
    ["an assertion that does not throw", "expect.soft", lines(CONNECT, "await %(flag).toBe(1);", RELEASE), "expect"],
    [
      "a forced exit",
      "forceExit",
      lines("const timer = setTimeout(() => pool.%());", "await work();", "clearTimeout(timer);"),
      "warn",
    ],
    [
      "a method of the process",
      "process",
      lines("process.env.A = 1;", "%.report.getReport();", "delete process.env.A;"),
      "pool",
    ],
    ["a release with a condition", "if (flag) ", lines(CONNECT, QUERY, `%${RELEASE}`), ""],
    [
      "a timer that ends its own promise",
      "",
      lines("let timer;", "await %(new Promise((_, no) => (timer = setTimeout(no))));", "clearTimeout(timer);"),
      "work",
    ],
    [
      "a gap before a timer's try",
      "",
      lines(
        "const timer = setTimeout(log);",
        "await work();",
        "try {",
        "log(1);",
        "} finally {",
        "%",
        "clearTimeout(timer);",
        "}",
      ),
      "} {",
    ],
    [
      "a result of unknown origin",
      "unwrap",
      lines("const view = pool.%View();", "await work();", "view.dispose();"),
      "create",
    ],
    [
      "a call that destroys something else",
      "flag.id",
      lines("const api = new pool.Api();", "await work();", "api.destroy(%);"),
      "",
    ],
    [
      "a call for its result",
      "pool.time = ",
      lines("const clock = new pool.Clock();", "await work();", "%clock.close();"),
      "",
    ],
    ["a pause", "sleep", lines("const timer = setInterval(log);", "await %(10);", "clearInterval(timer);"), "work"],
    [
      "a race that cannot reject",
      "allSettled",
      lines(
        "let timer;",
        "await Promise.race([Promise.%(flag), new Promise((ok) => (timer = setTimeout(ok)))]);",
        "clearTimeout(timer);",
      ),
      "all",
    ],
    [
      "the lock of a stream that has failed",
      "reader.read",
      lines("const reader = pool.getReader();", "await %();", "reader.releaseLock();"),
      "work",
    ],
    [
      "what shows the error",
      "dialog",
      lines(
        "const dialog = pool.createDialog();",
        "try {",
        "await work();",
        "dialog.close();",
        "} catch (error) {",
        "%.show(error);",
        "}",
      ),
      "flag",
    ],
    [
      "a change before the save",
      "",
      lines(
        "process.env.A = 1;",
        "await work();",
        "const a = process.env.A;",
        "process.env.A = 2;",
        "%",
        "process.env.A = a;",
      ),
      "work();",
    ],
    [
      "a variable with two values",
      "client = flag;",
      lines("let client = await pool.connect();", "%", QUERY, RELEASE),
      "",
    ],
    ["a rejection that is handled", ".catch(() => null)", lines(CONNECT, "await client.query()%;", RELEASE), ""],
    [
      "a catch that releases",
      RELEASE,
      lines(CONNECT, "try {", QUERY, "} catch (e) {", "%", "throw e;", "}", RELEASE),
      "",
    ],
    [
      "a catch that ends it another way",
      "client.end();",
      lines(CONNECT, "try {", QUERY, "} catch {", "%", "return;", "}", RELEASE),
      "",
    ],
    ["a catch that exits", "process.exit(1);", lines("try {", CONNECT, QUERY, RELEASE, "} catch {", "%", "}"), ""],
    ["a lookup", "find", lines("const session = await pool.%Session();", "await work();", "session.close();"), "open"],
    ["a spy", "mock", lines("const restore = pool.%Console();", "await work();", "restore();"), "capture"],
    ["a gate", "withResolvers", lines("const { resolve: release } = pool.%();", "await work();", "release();"), "hold"],
    ["a stopwatch", "startTimer", lines("const stop = pool.%();", "await work();", "stop();"), "startServer"],
    ["a writer", "Writer", lines("const out = pool.create%();", "await out.write();", "await out.close();"), "Socket"],
    ["a call that completes work", "commit", lines(CONNECT, QUERY, "await client.%();"), "close"],
    [
      "a failure to connect",
      "connect",
      lines("const client = new pool.Client();", "await client.%();", "client.close();"),
      "query",
    ],
    [
      "a call that only might throw",
      "",
      lines("const view = pool.createView();", "% view.draw();", "view.dispose();"),
      "await",
    ],
    [
      "a promise that cannot reject",
      "",
      lines(
        "const exit = new Promise((ok, no) => pool.on(ok%));",
        "const timer = setTimeout(log);",
        "await exit;",
        "clearTimeout(timer);",
      ),
      ", no",
    ],
    [
      "a member of a local object",
      "pool",
      lines("const old = %.x;", "%.x = 1;", "work();", "%.x = old;"),
      "globalThis",
    ],
  ])("%s", (_name, piece, body, other) => {
    const [quiet, loud] = [piece, other].map((text) => inFunction(body.replaceAll("%", text)));
    expectQuiet(quiet, { unless: [quiet.code, loud.code] });
  });

  test("what was passed in", () => {
    const sample = inFunction(lines("const client = pool;", QUERY, RELEASE));
    expectQuiet(sample, { unless: ["= pool", "= pool.connect()"] });
  });

  test("a script whose failure ends the process", () => {
    const code = `
      async function migrate(pool) {
        ${CONNECT}
        ${QUERY}
        ${RELEASE}
      }
      async function main() {
        await migrate(globalThis.pool);
      }
      main().catch(() => process.exit(1));`;
    expectQuiet({ rule, code }, { unless: ["process.exit(1)", "log(1)"] });
    expectQuiet({ rule, code }, { unless: ["async function migrate", "export async function migrate"] });
  });

  test("a program with a hashbang", () => {
    const body = inFunction(lines(CONNECT, QUERY, RELEASE)).code.replace("export ", "");
    const code = `#!/usr/bin/env node\n${body}\nrun(subject);`;
    expectQuiet({ rule, code }, { unless: ["#!", "//"] });
    expectQuiet({ rule, code }, { unless: ["run(subject)", "export { subject }"] });
    expectQuiet({ rule, code }, { unless: ["run(subject)", "createServer(subject).listen(80)"] });
  });

  test("a test that moves about in its own directory", () => {
    const code = `test("a", async () => { const top = process.cwd(); process.chdir("app"); await run(); process.chdir(top); });`;
    expectQuiet({ rule, code }, { unless: ['"app"', "fixture"] });
  });

  test("a wait for its own event", () => {
    const { code } = inFunction(lines("const socket = dial();", 'await once(socket, "ready");', "socket.destroy();"));
    expectQuiet({ rule, code: `import { once } from "node:events";\n${code}` }, { unless: ["(socket,", "(pool,"] });
  });

  test("the state of an imported parser, unless an assertion can skip it", () => {
    const { code } = inFunction(
      lines("const depth = state.depth;", "state.depth = 1;", "parse();", "state.depth = depth;"),
    );
    expectQuiet(
      { rule, code: `import { state } from "./state.js";\n${code}` },
      { unless: ["parse()", "assert(parse())"] },
    );
  });

  test.each([
    "afterEach(() => { process.env = saved; });",
    "afterEach(() => { process.env = { ...saved }; });",
    'beforeEach(() => { process.env.TZ = "CET"; });',
  ])("a global that a hook resets: %s", (hook) => {
    const code = `
      const saved = { ...process.env };
      ${hook}
      test("zone", async () => {
        process.env.TZ = "UTC";
        await log();
        delete process.env.TZ;
      });`;
    expectQuiet({ rule, code }, { unless: [hook, ""] });
  });

  test.each([
    ["async ({ serve })", "serve()", ["{ serve }", "{ page }"]],
    ["async (t)", "serve(t)", ["serve(t)", "serve(80)"]],
    ["async ()", "startServer()", ["running.push(one);", ""]],
  ] as const)("a server of a fixture: %s => %s", (head, call, unless) => {
    const code = `
      function startServer() { const one = make(); running.push(one); return one; }
      test("page", ${head} => { const server = await ${call}; await visit(); server.close(); });`;
    expectQuiet({ rule, code }, { unless: [...unless] });
  });

  test.each([
    ["open", "node:fs/promises", "const file = await open(flag);", "await file.close();"],
    ["openSync, closeSync", "node:fs", "const file = openSync(flag);", "closeSync(file);"],
    ["DatabaseSync", "node:sqlite", "const file = new DatabaseSync(flag);", "file.close();"],
    ["dir", "tmp-promise", "const file = await dir();", "await file.cleanup();"],
  ])("what no-undisposed-resource reports: %s", (names, module, acquire, release) => {
    const code = `import { ${names} } from "${module}";\n${inFunction(lines(acquire, "await work();", release)).code}`;
    expectQuiet({ rule, code }, { unless: [module, "store"] });
    expect(lint({ rule: "no-undisposed-resource", code })).toHaveLength(1);
  });

  test.each([
    ["all", ["client", "server"]],
    ["shared", ["server"]],
    ["none", []],
  ])("in tests, with inTests: %s", (inTests, names) => {
    const body = lines("const server = await serve();", CONNECT, QUERY, RELEASE, "server.close();");
    const sample = { rule, options: { inTests }, code: `test("query", async () => {\n${body}\n});` };
    expect(
      lint(sample)
        .map((message) => underlined(sample, message))
        .sort(),
    ).toEqual(names);
  });
});

describe("suggests", () => {
  const withFinally = (...body: string[]) => suggested(inFunction(lines(...body)), "moveIntoFinally");
  const expected = (...body: string[]) => inFunction(lines(...body)).code;

  test("one finally for all copies of the release", () => {
    expect(withFinally(CONNECT, QUERY, "if (flag) {", `  ${RELEASE}`, "  return;", "}", "await work();", RELEASE)).toBe(
      expected(
        CONNECT,
        "try {",
        `  ${QUERY}`,
        "  if (flag) {",
        "    return;",
        "  }",
        "  await work();",
        "} finally {",
        `  ${RELEASE}`,
        "}",
      ),
    );
  });

  test("an await for work that is returned early", () => {
    expect(withFinally(CONNECT, "if (flag) return client.query();", RELEASE)).toContain("return await client.query();");
  });

  test("one finally for globals that are restored together", () => {
    const change = ["const zone = process.env.TZ;", 'process.env.TZ = "UTC";', 'process.env.LANG = "C";'];
    const restore = [
      "if (zone === undefined) delete process.env.TZ;",
      "else process.env.TZ = zone;",
      "// It had none.",
      "delete process.env.LANG;",
    ];
    expect(withFinally(...change, "await work();", ...restore)).toBe(
      expected(...change, "try {", "  await work();", "} finally {", ...restore.map((line) => `  ${line}`), "}"),
    );
  });

  test("releases in the reverse order of their acquires", () => {
    const [open, close] = ["const cursor = await client.cursor();", "cursor.close();"];
    expect(withFinally(CONNECT, open, RELEASE, close)).toBe(
      expected(CONNECT, "try {", `  ${open}`, `  ${close}`, "} finally {", `  ${RELEASE}`, "}"),
    );
  });

  test("a try around the race in which the timer is set", () => {
    const race = "await Promise.race([work(), new Promise((_, no) => (timer = setTimeout(no)))]);";
    expect(withFinally("let timer;", race, "clearTimeout(timer);")).toBe(
      expected("let timer;", "try {", `  ${race}`, "} finally {", "  clearTimeout(timer);", "}"),
    );
  });

  test("using, where the project can run it", () => {
    const sample = inFunction(lines(CONNECT, QUERY, RELEASE));
    expect(suggested(sample, "moveIntoUsing")).toBe(
      expected(CONNECT, "using _client = { [Symbol.dispose]: () => client.release() };", QUERY),
    );
    expect(lint({ ...sample, node: 20 })[0].suggestions?.map(({ messageId }) => messageId)).toEqual([
      "moveIntoFinally",
    ]);
  });

  test.each([
    ["released-otherwise", inFunction(lines(CONNECT, QUERY, "if (flag) return client.end();", RELEASE))],
    ["too-long", inFunction(lines(CONNECT, ...Array(500).fill(QUERY), RELEASE))],
    ["no-place", inFunction(lines(CONNECT, QUERY, "return client.release();"))],
    [
      "no-place",
      inFunction(
        lines(
          "process.env.A = 1;",
          "work();",
          "const b = process.env.B;",
          "process.env.B = 1;",
          "work();",
          "process.env.B = b;",
          "delete process.env.A;",
        ),
      ),
    ],
    [
      "cannot-wait",
      {
        rule,
        code: `export function subject(pool, flag) {\nconst client = pool.connect();\nif (flag) return client.query();\n${RELEASE}\n}`,
      },
    ],
  ])("nothing: %s", (reason, sample) => expectNoEdit(sample, reason));
});

describe("unsafeFix", () => {
  const options = { unsafeFix: true };

  test("applies the finally", async () => {
    const code = `
      export function subject(text) {
        const release = acquire();
        log(JSON.parse(text));
        release();
      }
      const acquire = () => () => log("released");`;
    expect(await expectFix({ rule, options, code, calls: '[["1"]]' })).toContain("} finally {");
  });

  test("leaves a change of order to a person", () => {
    const early = lines("if (flag) {", RELEASE, "return work();", "}");
    expectNoAutofix(inFunction(lines(CONNECT, QUERY, early, RELEASE), { options }), {
      unless: ["return work()", "return"],
    });
  });
});
