// Runs reported code before and after the fix, on a real pool, a real mutex and a real server.
import { once } from "node:events";
import http from "node:http";
import { Mutex, Semaphore } from "async-mutex";
import pg from "pg";
import { expect, test } from "vitest";
import { runFix } from "../support/lint";

/** The function `subject` as it is written, and as `--fix` leaves it. */
function bothForms(code: string) {
  const { output, messages } = runFix({ code, rule: "no-skipped-cleanup", options: { unsafeFix: true } });
  expect(messages).toEqual([]);
  return [code, output].map((text) => new Function(`${text}\nreturn subject;`)());
}

/** A client of pg's own that needs no database: it is connected at once, and every query fails. */
class OfflineClient extends pg.Client {
  connect(done) {
    done();
  }
  query() {
    return Promise.reject(new Error("no such table"));
  }
}

test("a failed query gives its client back to pg's pool", async () => {
  const idle = [];
  for (const subject of bothForms(`
    async function subject(pool) {
      const client = await pool.connect();
      const { rows } = await client.query("select * from missing");
      client.release();
      return rows;
    }`)) {
    const pool = new pg.Pool({ Client: OfflineClient, max: 1, idleTimeoutMillis: 0 });
    await expect(subject(pool)).rejects.toThrow("no such table");
    idle.push(pool.idleCount);
  }
  expect(idle).toEqual([0, 1]);
});

test.each([
  ["a release function", () => new Mutex(), "const release = await lock.acquire();", "release();"],
  ["the mutex itself", () => new Mutex(), "await lock.acquire();", "lock.release();"],
  ["a semaphore", () => new Semaphore(1), "const [, release] = await lock.acquire();", "release();"],
])("an early return unlocks through %s", async (_name, create, acquire, release) => {
  const locked = [];
  for (const subject of bothForms(`
    async function subject(lock, cache) {
      ${acquire}
      if (cache.size > 0) return;
      cache.add("entry");
      ${release}
    }`)) {
    const lock = create();
    await subject(lock, new Set(["entry"]));
    locked.push(lock.isLocked());
  }
  expect(locked).toEqual([true, false]);
});

test("a failed check stops the server", async ({ onTestFinished }) => {
  const listening = [];
  for (const subject of bothForms(`
    async function subject(createServer, check) {
      const server = createServer();
      await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
      await check(server.address().port);
      await new Promise((resolve) => server.close(resolve));
    }`)) {
    const server = http.createServer((_request, response) => response.writeHead(503).end());
    onTestFinished(() => void server.close());
    const check = async (port: number) => {
      const [response] = await once(http.get({ host: "127.0.0.1", port, agent: false }), "response");
      throw new Error(`status ${response.resume().statusCode}`);
    };
    await expect(subject(() => server, check)).rejects.toThrow("status 503");
    listening.push(server.listening);
  }
  expect(listening).toEqual([true, false]);
});
