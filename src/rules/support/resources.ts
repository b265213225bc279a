// What the resource rules share: the `resources` option and setting, and the context of the analysis.
import type { JSONSchema, TSESLint } from "@typescript-eslint/utils";
import type { Pair } from "../../features/resources/knowledge/catalogue";
import type { ResourceContext } from "../../features/resources/model/context";
import { settingsOf } from "../../semantics/project/settings";
import { isCall, unwrap, type Node } from "../../syntax/nodes";
import { perSource, sourceOf } from "../../syntax/source";

type Context = Readonly<TSESLint.RuleContext<string, readonly unknown[]>>;

const PAIR_KEYS = ["module", "acquire", "release"] as const;

export const resourcesOption: JSONSchema.JSONSchema4 = {
  type: "array",
  description: "Your own pairs of acquire and release calls, besides those in the shared settings.",
  items: {
    type: "object",
    properties: {
      module: { type: "string", minLength: 1, description: "The module, as it is imported." },
      acquire: { type: "string", minLength: 1, description: "The export that acquires." },
      release: { type: "string", minLength: 1, description: "The export, or the result's method, that releases." },
    },
    required: [...PAIR_KEYS],
    additionalProperties: false,
  },
};

const show = (value: unknown): string => JSON.stringify(value) ?? String(value);

function pairsIn(resources: unknown): Pair[] {
  const name = 'settings["clean-exit"].resources';
  if (!Array.isArray(resources)) throw new TypeError(`${name} must be an array, but it is ${show(resources)}.`);
  return resources.map((entry: Readonly<Record<string, unknown>> | null, index) => {
    const missing = PAIR_KEYS.find((key) => typeof entry?.[key] !== "string" || entry[key] === "");
    if (missing) throw new TypeError(`${name}[${index}] needs "${missing}" as a string, but it is ${show(entry)}.`);
    const stray = Object.keys(entry ?? {}).find((key) => !PAIR_KEYS.some((known) => known === key));
    if (stray) {
      throw new TypeError(`${name}[${index}] has "${stray}", but takes only "module", "acquire" and "release".`);
    }
    return entry as unknown as Pair;
  });
}

const contextsOf = perSource(() => new Map<string, ResourceContext>());

/** The file as the ownership analysis gets it. Rules that agree on the pairs share one analysis. It checks the settings. */
export function resourceContextOf(context: Context, own: readonly Pair[] = []): ResourceContext {
  const source = sourceOf(context);
  const { resources } = settingsOf(source);
  const pairs = resources === undefined ? own : [...pairsIn(resources), ...own];
  const key = pairs.length > 0 ? JSON.stringify(pairs) : "";
  const resourceContext = contextsOf(source).get(key) ?? { source, pairs, cwd: context.cwd };
  contextsOf(source).set(key, resourceContext);
  return resourceContext;
}

/** The name that a call calls, which is what a report underlines. */
export function calledName(call: Node): Node {
  // For an object literal it is the variable that holds it.
  if (!isCall(call)) return call.parent?.type === "VariableDeclarator" ? call.parent.id : call;
  const outer = unwrap(call.callee);
  const callee = outer.type === "SequenceExpression" ? (outer.expressions.at(-1) ?? outer) : outer;
  return callee.type === "MemberExpression" ? callee.property : callee;
}
