import { createRule } from "./support/create-rule";

// Not written yet.
export default createRule({
  name: "no-loop-invariant-dispatch",
  meta: { type: "suggestion", docs: { description: "" }, schema: [{ type: "object" }], messages: {} },
  create: () => ({}),
});
