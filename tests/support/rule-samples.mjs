/**
 * One short JavaScript module per rule, which that rule reports under `strict` on Node 24. Tests of what all rules
 * share (hosts, editors, odd input) use them. Every statement ends in a semicolon or a brace, so lines can be joined.
 */
export const RULE_SAMPLES = {
  "consistent-return": `export function indexOf(items, wanted) {
  for (const [index, item] of items.entries()) {
    if (item === wanted) return index;
  }
}
`,
  "max-conditional-depth": `export function publish(items, site) {
  if (items) {
    if (site.open) {
      if (site.owner) {
        if (items.length) {
          site.show(items);
          site.notify();
        } else {
          throw new Error("empty");
        }
      } else {
        throw new Error("no owner");
      }
    } else {
      throw new Error("closed");
    }
  } else {
    throw new Error("no items");
  }
}
`,
  "no-fallthrough": `export function apply(step, items) {
  switch (step) {
    case "clear":
      items.clear();
    case "fill":
      items.fill();
      break;
  }
}
`,
  "no-loop-invariant-dispatch": `export function draw(items, shape, pen) {
  for (const item of items) {
    switch (shape) {
      case "dot":
        pen.dot(item);
        break;
      case "ring":
        pen.ring(item);
        break;
      default:
        pen.cross(item);
    }
  }
}
`,
  "no-skipped-cleanup": `export async function count(pool, items) {
  const client = await pool.connect();
  await client.query(items);
  client.release();
}
`,
  "no-undisposed-resource": `import fs from "node:fs";

export function roundTrip(prefix, items) {
  const dir = fs.mkdtempSync(prefix);
  fs.writeFileSync(dir + "/items", items);
  return fs.readFileSync(dir + "/items", "utf8");
}
`,
  "no-use-after-dispose": `import { open } from "node:fs/promises";

export async function append(file, items) {
  const handle = await open(file, "a");
  await handle.close();
  await handle.write(items);
}
`,
  "prefer-dispatch-map": `export function iconOf(items) {
  switch (items) {
    case "books":
      return "shelf";
    case "songs":
      return "note";
    case "films":
      return "reel";
    default:
      return "box";
  }
}
`,
  "prefer-guard-clause": `export function save(items, store) {
  if (items.changed) {
    store.open();
    store.write(items);
    store.flush();
  }
}
`,
  "prefer-rule-table": `export function laneFor(plan, weight) {
  if (plan === "express") {
    if (weight === "heavy") return "freight";
    if (weight === "light") return "courier";
    return "van";
  } else if (plan === "standard") {
    if (weight === "heavy") return "rail";
  }
  return "post";
}
`,
  "prefer-using": `import { open } from "node:fs/promises";

export async function store(file, items) {
  const handle = await open(file, "w");
  try {
    await handle.writeFile(items);
  } finally {
    await handle.close();
  }
}
`,
  "require-owner-dispose": `import fs from "node:fs";

export class Journal {
  constructor(file) {
    this.fd = fs.openSync(file, "a");
  }

  add(items) {
    fs.writeSync(this.fd, items);
  }
}
`,
  "valid-disposer": `export function lease(items) {
  return {
    async [Symbol.dispose]() {
      await items.release();
    },
  };
}
`,
};

/** In TypeScript, a table is written only if the types of its keys, inputs and values are known. */
const SIGNATURES = {
  "no-loop-invariant-dispatch": "(items: string[], shape: string, pen: Record<string, (item: string) => void>)",
  "prefer-dispatch-map": "(items: string): string",
  "prefer-rule-table": "(plan: string, weight: string)",
};

/** The same modules in TypeScript. */
export const TYPESCRIPT_SAMPLES = Object.fromEntries(
  Object.entries(RULE_SAMPLES).map(([rule, code]) => [
    rule,
    rule in SIGNATURES ? code.replace(/\(.*\)/, SIGNATURES[rule]) : code,
  ]),
);
