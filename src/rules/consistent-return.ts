import { createRule } from "./support/create-rule";

// Not written yet.
export default createRule({
  name: "consistent-return",
  meta: { type: "suggestion", docs: { description: "" }, schema: [{ type: "object" }], messages: {} },
  create: () => ({}),
});
