import prettier from "prettier";
import { describe, expect, it } from "vitest";
import { code, hanging, ifStatement, list, print, withBlock, type Text } from "../../src/edit/code";
import { sourceFor } from "../support/lint";

const source = sourceFor({ code: "start();\n", language: "ts" });
const names = (count: number) => Array.from({ length: count }, (_, at) => `argument${at}`);
const call = (name: string, args: Text[]) => code`${name}${list(source, "()", args)}`;

const SHAPES: Record<string, (count: number) => Text> = {
  "a call": (count) => code`const result = ${call("compute", names(count))};`,
  "a call in a call": (count) => code`${call("outer", [call("inner", names(count)), "last"])};`,
  "rest parameters": (count) => withBlock(source, call("function run", [...names(count), "...rest"]), ["go();"]),
  "an object": (count) => code`const all = ${list(source, "{}", names(count))};`,
  "a condition": (count) => ifStatement(source, { operator: "&&", operands: names(count) }, ["one();", "two();"]),
  "a long value": (count) => hanging(source, "const name =", `${names(count).join("_")};`),
};

describe.each(Object.entries(SHAPES))("%s", (_, shape) => {
  it("wraps where Prettier does", async () => {
    for (let count = 1; count <= 9; count++) {
      const text = `${print(withBlock(source, "function around()", [shape(count)]), "")}\n`;
      expect(text).toBe(await prettier.format(text, { parser: "typescript" }));
    }
  });
});
