// New declarations go where the real compilers, test runners and bundlers can reach them.
import { describe, expect, test } from "vitest";
import { node24 } from "../support/node24.mjs";
import { JEST, planSwitch, toolProject, TSC, tsconfig, VITEST } from "./support/tool-project.mjs";

const seatsOf = (type = "", result = type && ": number") =>
  `function seatsOf(plan${type})${result} {\n  ${planSwitch("plan")}\n}`;
const switchesIn = (text) => text.split("switch (").length - 1;

describe("components", () => {
  const RENDER_VUE = `import fs from "node:fs";
    import ts from "typescript";
    import { createSSRApp } from "vue";
    import { compileScript, parse } from "vue/compiler-sfc";
    import { renderToString } from "vue/server-renderer";
    const script = compileScript(parse(fs.readFileSync("Plan.vue", "utf8")).descriptor, { id: "plan", inlineTemplate: true });
    fs.writeFileSync("Plan.js", ts.transpile(script.content, { target: "es2022", module: "esnext" }));
    const Plan = (await import("./Plan.js")).default;
    for (const plan of ["team", "other"]) console.log(await renderToString(createSSRApp(Plan, { plan })));`;

  const plain = `<script lang="ts">\nexport const unit = "seats";\n</script>\n`;
  const setup = `<script setup lang="ts" generic="T extends Array<string>">
const props = defineProps({
  plan: {
    type: String,
    validator(plan: string): boolean {
      ${planSwitch("plan", (seats) => String(seats !== 50))}
    },
  },
});

${seatsOf(": string | undefined")}
</script>\n`;
  const template = "<template><p>{{ seatsOf(props.plan) }} {{ unit }}</p></template>\n";

  test.each([
    ["<script> first", plain + setup + template],
    ["<script setup> first", template + setup + plain],
  ])("Vue with %s gets a table, but not out of defineProps", (_, component) => {
    const files = { "Plan.vue": component, "render.js": RENDER_VUE };
    const project = toolProject({ toolchain: "frameworks", packages: ["vue", "typescript"], files });
    expect(switchesIn(project.fix("Plan.vue"))).toBeLessThan(2);
    expect(project.run("render.js")).toBe("<p>10 seats</p>\n<p>0 seats</p>");
  });

  const RENDER_SVELTE = `import fs from "node:fs";
    import { compile } from "svelte/compiler";
    import { render } from "svelte/server";
    const text = fs.readFileSync("Plan.svelte", "utf8");
    for (const { code } of compile(text, {}).warnings) console.log(code);
    fs.writeFileSync("Plan.js", compile(text, { generate: "server" }).js.code);
    const Plan = (await import("./Plan.js")).default;
    for (const plan of ["team", "other"]) console.log(render(Plan, { props: { plan } }).body.replace(/<.*?>/g, ""));`;

  test("Svelte gets a table in each script, and its markup and reactive reads stay", () => {
    const handler = `onclick={() => {\n  ${planSwitch("plan")}\n}}`;
    const component = `<script module>
${seatsOf()}
</script>

<script>
let { plan, price = 3 } = $props();

${seatsOf().replace("seatsOf", "guestsOf")}

const total = $derived.by(() => {
  ${planSwitch("plan", (seats) => `price * ${seats}`)}
});
</script>

<button ${handler}>{seatsOf(plan)} {guestsOf(plan)} {total}</button>
`;
    const files = { "Plan.svelte": component, "render.js": RENDER_SVELTE };
    const project = toolProject({ toolchain: "frameworks", packages: ["svelte"], files });
    const fixed = project.fix("Plan.svelte");
    expect(switchesIn(fixed)).toBeLessThan(3);
    expect(fixed).toMatch(/^<script module>[^]*<\/script>\n\n<script>[^]*<\/script>\n\n<button/);
    expect(project.run("render.js")).toBe("10 10 30\n0 0 0");
  });

  test("Astro builds the same page", () => {
    const page = `---
export function getStaticPaths() {
  ${seatsOf(": string").replace("seatsOf", "limitOf")}
  return [{ params: { plan: "team" }, props: { limit: limitOf("campus") } }];
}

${seatsOf(": string")}
---
<p>{seatsOf(Astro.params.plan)} of {Astro.props.limit}</p>
`;
    const file = "src/pages/[plan].astro";
    const project = toolProject({ toolchain: "astro", packages: ["astro", "cookie"], files: { [file]: page } });
    expect(switchesIn(project.fix(file))).toBeLessThan(2);
    project.run("node_modules/astro/bin/astro.mjs build", node24());
    expect(project.read("dist/team/index.html").replace("<!DOCTYPE html>", "").trim()).toBe("<p>10 of 500</p>");
  });
});

describe("a function that must stand alone", () => {
  const mocking = (runner, load) => `${load}

${runner}.mock("./plans.js", () => ({
  seatsOf(plan) {
  ${planSwitch("plan")}
  },
}));

${seatsOf().replace("seatsOf", "expectedSeatsOf")}

test("seats", () => expect(teamSeats).toBe(expectedSeatsOf("team")));
`;

  test("the factory of jest.mock names nothing outside it", () => {
    const files = {
      "plans.js": "",
      "team.js": 'exports.teamSeats = require("./plans.js").seatsOf("team");',
      "team.test.js": mocking("jest", 'const { teamSeats } = require("./team.js");'),
    };
    const project = toolProject({
      toolchain: "jest-29",
      packages: ["jest"],
      manifest: { type: "commonjs", jest: {} },
      files,
    });
    expect(switchesIn(project.fix("team.test.js"))).toBeLessThan(2);
    project.run(JEST);
  });

  test("the factories of vi.mock and vi.hoisted run before the rest of their file", () => {
    const hoisted = `const early = vi.hoisted(() => {\n${seatsOf()}\nreturn seatsOf("free");\n});\ntest("early", () => expect(early).toBe(1));\n`;
    const files = {
      "plans.js": "",
      "team.js": 'import { seatsOf } from "./plans.js";\nexport const teamSeats = seatsOf("team");',
      "team.test.js":
        mocking("vi", 'import { expect, test, vi } from "vitest";\nimport { teamSeats } from "./team.js";') + hoisted,
    };
    const project = toolProject({ packages: ["vitest"], files });
    expect(switchesIn(project.fix("team.test.js"))).toBeLessThan(3);
    project.run(VITEST);
  });

  test("a worker pool and toString() take its text", () => {
    const main = `import vm from "node:vm";
import workerpool from "workerpool";

${seatsOf()}

${seatsOf().replace("seatsOf", "guestsOf")}

const pool = workerpool.pool({ maxWorkers: 1 });
console.log(await pool.exec(seatsOf, ["team"]).finally(() => pool.terminate()));
console.log(vm.runInNewContext(\`(\${guestsOf})("campus")\`));
`;
    const project = toolProject({ packages: ["workerpool"], files: { "main.js": main } });
    project.fix("main.js");
    expect(project.run("main.js")).toBe("10\n500");
  });
});

test("React's lint finds nothing new in a fixed component", () => {
  const component = `import { useContext, useRef } from "react";
import { Billing, Guests, Members, Owners } from "./contexts";

export function useHolder(role: string) {
  switch (role) {
    case "guest":
      return useContext(Guests).first;
    case "member":
      return useContext(Members).last;
    case "owner":
      return useContext(Owners).only;
    default:
      return useContext(Billing);
  }
}

export function Seats({ plan }: { plan: string }) {
  const field = useRef<HTMLInputElement>(null);
  function onKeyDown({ key }: { key: string }) {
    switch (key) {
      case "Enter":
        return field.current?.select();
      case "Escape":
        return field.current?.blur();
      case "Home":
        return field.current?.setSelectionRange(0, 0);
      case "Tab":
        return field.current?.reportValidity();
      default:
        return undefined;
    }
  }
  return <input ref={field} onKeyDown={onKeyDown} value={seatsOf(plan)} />;
}

${seatsOf(": string")}
`;
  const project = toolProject({ files: { "Seats.tsx": component } });
  const config = project.require("eslint-plugin-react-hooks").configs.flat.recommended;
  const findings = () => project.lint("Seats.tsx", config).map(({ message }) => message.split("\n")[0]);
  const before = findings();
  expect(before.join()).toContain("conditionally");
  expect(switchesIn(project.fix("Seats.tsx"))).toBeLessThan(3);
  expect(findings()).toEqual(before);
});

test("esbuild still drops the code that a build-time flag rules out", () => {
  const main = `export function endpoint() {
  switch (process.env.STAGE) {
    case "dev":
      return "secret-dev";
    case "test":
      return "secret-test";
    case "preview":
      return "secret-preview";
    default:
      return "public";
  }
}

export function inspect(order) {
  if (process.env.STAGE === "dev") {
    if (order.lines) {
      require("./secret-panel.js").open(order);
      console.log("secret-log", order.lines);
      console.log("secret-log", order.total);
    }
  }
}
`;
  const project = toolProject({ files: { "main.js": main } });
  const { transformSync } = project.require("esbuild");
  const secretsIn = (text) =>
    transformSync(text, { minify: true, define: { "process.env.STAGE": '"live"' } }).code.match(/secret-\w+/g);
  expect(secretsIn(project.fix("main.js"))).toEqual(secretsIn(main));
  expect(String(secretsIn(main))).not.toContain("panel");
});

describe("an import cycle", () => {
  test("through a barrel calls a function before its module has run", () => {
    const files = {
      "index.js": 'export * from "./plans.js";\nexport * from "./limits.js";',
      "plans.js": `import { spare } from "./limits.js";\n\nexport ${seatsOf()}\n\nexport ${seatsOf().replace("seatsOf", "guestsOf")}\n\nexport const free = () => spare;\n`,
      "limits.js":
        'import { guestsOf, seatsOf } from "./index.js";\nexport const spare = seatsOf("team");\nexport const guests = () => guestsOf("campus");',
      "main.js": 'import { free, guests } from "./index.js";\nconsole.log(free(), guests());',
    };
    const project = toolProject({ files });
    expect(switchesIn(project.fix("plans.js"))).toBeLessThan(2);
    expect(project.run("main.js")).toBe("10 500");
  });

  test("through require calls a hoisted export", () => {
    const files = {
      "plans.cjs": `exports.seatsOf = seatsOf;\nconst { spare } = require("./limits.cjs");\nconsole.log(spare);\n\n${seatsOf()}\n`,
      "limits.cjs": 'exports.spare = require("./plans.cjs").seatsOf("team");',
    };
    const project = toolProject({ files });
    expect(switchesIn(project.fix("plans.cjs"))).toBe(0);
    expect(project.run("plans.cjs")).toBe("10");
  });
});

test("TypeScript infers the same types for the callers of a fixed function", () => {
  const plans = `export type Plan = "free" | "team" | "business" | "campus";

export ${seatsOf(": Plan", "")}

export function labelOf(plan: string) {
  ${planSwitch("plan", (seats) => `"up to ${seats}"`)}
}

export function priceOf(plan: Plan): number {
  ${planSwitch("plan")}
}
`;
  const caller = `import { labelOf, seatsOf } from "./plans.js";

let seats = seatsOf("team");
seats = 7;
const label: \`up to \${number}\` = labelOf("team");
const order = { label: labelOf("free") };
order.label = "up to 10";
export { label, order, seats };
`;
  const files = { "tsconfig.json": tsconfig({ types: [] }), "src/plans.ts": plans, "src/caller.ts": caller };
  const project = toolProject({ packages: ["typescript"], files });
  expect(project.run(TSC)).toBe("");
  expect(switchesIn(project.fix("src/plans.ts"))).toBeLessThan(3);
  expect(project.run(TSC)).toBe("");
});

test("a fix compiles under the `lib` of ES5", () => {
  const seats = `export function seatsOf(plan: string): number {\n  ${planSwitch("plan")}\n}\n`;
  const options = { target: "ES5", module: "commonjs", lib: ["ES5"], types: [] };
  const project = toolProject({
    packages: ["typescript"],
    files: { "tsconfig.json": tsconfig(options), "src/seats.ts": seats },
  });
  expect(project.fix("src/seats.ts")).not.toContain("Map");
  expect(project.run(TSC)).toBe("");
});
