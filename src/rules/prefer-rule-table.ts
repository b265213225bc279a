import { createRule } from "./support/create-rule";

// Not written yet.
export default createRule({
  name: "prefer-rule-table",
  meta: { type: "suggestion", docs: { description: "" }, schema: [{ type: "object" }], messages: {} },
  create: () => ({}),
});
