const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const inFunction = (body) => `import fs from "node:fs";\n\nexport function run(input, sink) {\n${body}\n}\n`;

/** The levels are not indented, or the text would grow with the square of the depth. */
export const tower = (depth) =>
  inFunction(
    `${repeat(depth, (n) => `if (input.ok${n}) {`)}\nreturn sink(input);\n${repeat(depth, (n) => `} else {\nreturn ${n};\n}`)}`,
  );

/** Code that the rules report, growing in one direction, and the smaller of the two sizes at which it is timed. */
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
            `  switch (input.kind${n}) {\n${repeat(4, (arm) => `    case "k${arm}":\n      sink.on${arm}(${n});\n      break;`)}\n  }`,
        ),
      ),
  },
  "One wide switch": {
    size: 500,
    write: (count) =>
      inFunction(
        `  switch (input) {\n${repeat(count, (n) => `    case "k${n}":\n      return sink(${n});`)}\n    default:\n      return null;\n  }`,
      ),
  },
  "One long chain": {
    size: 100,
    write: (count) =>
      inFunction(`${repeat(count, (n) => `  if (input === "k${n}") return sink(${n});\n  else`)} return null;`),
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
  "One deep tower": { size: 45, write: tower },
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
};
