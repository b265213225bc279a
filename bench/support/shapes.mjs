export const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const inFunction = (body) => `import fs from "node:fs";\n\nexport function run(input, sink) {\n${body}\n}\n`;

/** The levels are not indented, or the text would grow with the square of the depth. */
export const deepNest = (depth) =>
  inFunction(
    `${repeat(depth, (n) => `if (input.ok${n}) {`)}\nreturn sink(input);\n${repeat(depth, (n) => `} else {\nreturn ${n};\n}`)}`,
  );

/** A module with a helper that makes a temp directory, and code that leaks what that helper gives. */
export const helperOf = (n) =>
  `import fs from "node:fs";\nimport os from "node:os";\n\nexport function scratch${n}() {\n  return fs.mkdtempSync(os.tmpdir() + "/work-");\n}\n`;
export const callerOf = (n, specifier) =>
  `import { scratch${n} } from "${specifier}";\nimport { readdirSync as list${n} } from "node:fs";\n\nexport function count${n}() {\n  const dir = scratch${n}();\n  return list${n}(dir).length;\n}\n`;

/** Code that the rules report, growing in one direction; the smaller size at which it is timed; and files beside it. */
export const SHAPES = {
  "Many functions": {
    size: 200,
    write: (count) =>
      repeat(
        count,
        (n) =>
          `export function run${n}(a, b) {\n  if (a) {\n    if (b) {\n      if (a.c) {\n        if (b.d) {\n          return a(b);\n        }\n      }\n    }\n  }\n}`,
      ),
  },
  "Many switches": {
    size: 100,
    write: (count) =>
      inFunction(
        repeat(
          count,
          (n) =>
            `  switch (input.level${n}Name) {\n${repeat(6, (arm) => `    case "k${arm}":\n      sink.setColour("m${arm}x${n}");\n      break;`)}\n  }`,
        ),
      ),
  },
  "Many rows in one table": {
    size: 500,
    write: (count) =>
      inFunction(
        `  switch (input.level) {\n${repeat(count, (n) => `    case "k${n}":\n      return sink.setColour(${n});`)}\n    default:\n      return null;\n  }`,
      ),
  },
  "One long chain": {
    size: 100,
    write: (count) =>
      inFunction(
        `${repeat(count, (n) => `  if (input.level === "k${n}") return sink.setColour(${n});\n  else`)} return null;`,
      ),
  },
  "Many elses in one function": {
    size: 200,
    write: (count) =>
      inFunction(
        repeat(
          count,
          (n) =>
            `  if (input.bad${n}) {\n    return;\n  } else {\n    const value = sink(${n});\n    sink(value);\n  }`,
        ),
      ),
  },
  "One deep nest": { size: 45, write: deepNest },
  "Many branches over one resource": {
    size: 300,
    write: (count) =>
      inFunction(
        `  const fd = fs.openSync(input.file, "w");\n${repeat(count, (n) => `  if (input.has(${n})) fs.writeSync(fd, "${n}");`)}\n  fs.closeSync(fd);`,
      ),
  },
  "Many resources": {
    size: 100,
    write: (count) =>
      inFunction(
        repeat(
          count,
          (n) => `  const dir${n} = fs.mkdtempSync(input);\n  fs.writeFileSync(dir${n} + "/file", "${n}");`,
        ),
      ),
  },
  "Many helpers in other files": {
    size: 30,
    write: (count) => repeat(count, (n) => callerOf(n, `./helper${n}.js`)),
    beside: (count) => Array.from({ length: count }, (_, n) => [`helper${n}.js`, helperOf(n)]),
  },
  "Many skipped cleanups": {
    size: 50,
    write: (count) =>
      `export async function run(pool) {\n${repeat(count, (n) => `  const client${n} = await pool.connect();\n  await client${n}.query("q${n}");\n  client${n}.release();`)}\n}\n`,
  },
  "Many branches before one cleanup": {
    size: 200,
    write: (count) =>
      `export async function run(pool, input) {\n  const client = await pool.connect();\n${repeat(count, (n) => `  if (input.has(${n})) await client.query("q${n}");`)}\n  client.release();\n}\n`,
  },
};
