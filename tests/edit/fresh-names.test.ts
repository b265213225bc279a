import { expect, it } from "vitest";
import { blockLocalName, freshName, isReserved, localName, reserveName } from "../../src/edit/fresh-names";
import { findNode } from "../../src/syntax/walk";
import { sourceFor } from "../support/lint";

function sites() {
  const source = sourceFor({
    code: "function one(seen) { first(); { left(); } { right(); let own; } }\nfunction two() { second(); }",
  });
  const at = (name: string) => findNode(source, source.code.ast, (node) => "name" in node && node.name === name)!;
  return { source, at };
}

it("gives one name to one fix in a function, whichever way each asks", () => {
  const { source, at } = sites();
  expect(blockLocalName(source, ["fd"], at("left"))).toBe("fd");
  expect(localName(source, ["fd"], at("first"))).toBe("fd2");
  expect(freshName(source, ["fd", "descriptor"], at("second"))).toBe("descriptor");
});

it("lets blocks and functions that cannot see each other share a name", () => {
  const { source, at } = sites();
  expect([at("left"), at("right")].map((site) => blockLocalName(source, ["row"], site))).toEqual(["row", "row"]);
  expect([at("first"), at("second")].map((site) => localName(source, ["dir"], site))).toEqual(["dir", "dir"]);
});

it("gives the alternatives of one report the same name", () => {
  const { source, at } = sites();
  expect([1, 2].map(() => localName(source, ["stack"], at("first")))).toEqual(["stack", "stack"]);
});

it("avoids names that are visible, declared or reserved words", () => {
  const { source, at } = sites();
  expect(blockLocalName(source, ["seen", "own", "class", "free"], at("right"))).toBe("free");
});

it("keeps a lifted variable's name from a new one", () => {
  const { source, at } = sites();
  const block = at("second").parent!.parent!.parent!;
  reserveName(source, "item", block, {});
  expect(isReserved(source, "item", block, {})).toBe(true);
  expect(localName(source, ["item"], at("second"))).toBe("item2");
});
