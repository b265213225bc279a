// Runs each operator, in virtual time, on sources that end in each way and with several kinds of argument.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import ts from "typescript";
import { folder, record } from "./record.mjs";

const require = createRequire(import.meta.url);
const compilerOptions = { target: "es2020", module: "commonjs" };
require.extensions[".ts"] = (module, file) =>
  module._compile(ts.transpileModule(fs.readFileSync(file, "utf8"), { compilerOptions }).outputText, file);

const rx = require(path.join(folder, "src/index.ts"));
const operators = require(path.join(folder, "src/operators/index.ts"));
const { TestScheduler } = require(path.join(folder, "src/testing/index.ts"));
rx.config.onUnhandledError = () => {};

const SOURCES = ["-a-b--b---c-|", "-a-b-#", "|"];
const ARGUMENTS = [
  () => [],
  () => [2],
  () => [3, 2],
  () => [(value) => value === "b"],
  (cold) => [cold("--x--y--|")],
  (cold) => [(value) => (value === "a" ? cold("--x--y|") : rx.EMPTY)],
  () => [{ count: 2, delay: 1, each: 3, bufferSize: 1, refCount: true }],
];

function eventsOf(operator, marbles, makeArguments) {
  const events = [];
  const scheduler = new TestScheduler(() => {});
  const note = (kind) => (value) => events.push([scheduler.now(), kind, String(value)]);
  const observer = { next: note("next"), error: (error) => note("error")(error?.name), complete: note("complete") };
  try {
    scheduler.run(({ cold }) => {
      cold(marbles)
        .pipe(operator(...makeArguments(cold)), rx.take(20), rx.takeUntil(rx.timer(50)))
        .subscribe(observer);
    });
  } catch (error) {
    note("throw")(error.name);
  }
  return events;
}

/** With some of these arguments they subscribe again without end, before any time has passed. */
const ENDLESS = ["bufferWhen", "expand", "repeat", "retry", "sampleTime", "windowTime", "windowWhen"];

for (const [name, operator] of Object.entries(operators).filter(([one]) => !ENDLESS.includes(one))) {
  record(name, JSON.stringify(SOURCES.map((marbles) => ARGUMENTS.map((make) => eventsOf(operator, marbles, make)))));
}
