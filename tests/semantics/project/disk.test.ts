import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { briefly, forgetDisk, keepDiskFor } from "../../../src/semantics/project/disk";

beforeEach(() => {
  vi.useFakeTimers();
  forgetDisk();
});
afterEach(() => vi.useRealTimers());

/** How often one fact is read while the files are linted, each after its pause in milliseconds. */
function readsDuring(...steps: (readonly [pause: number, file: string])[]): number {
  const read = vi.fn(() => undefined);
  const fact = briefly(read);
  for (const [pause, file] of steps) {
    vi.advanceTimersByTime(pause);
    keepDiskFor(file);
    fact("key");
  }
  return read.mock.calls.length;
}

test("a run over a project reads the disk once, however long it takes", () => {
  expect(readsDuring([0, "a"], [1500, "b"], [1500, "c"], [1500, "d"])).toBe(1);
});

test("a pause makes it read again", () => {
  expect(readsDuring([0, "a"], [2500, "b"])).toBe(2);
});

test("a file that is linted again gets nothing older than two seconds", () => {
  expect(readsDuring([0, "a"], [1500, "a"])).toBe(1);
  forgetDisk();
  expect(readsDuring([0, "a"], [1500, "b"], [1500, "a"])).toBe(2);
});
