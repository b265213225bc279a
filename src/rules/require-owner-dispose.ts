// Reports a class that keeps a resource in a field and has no method that releases it.
import { mayHaveResources } from "../features/resources/analyse";
import { unreleasedFieldsOf } from "../features/resources/findings/unreleased-fields";
import { disposeField } from "../features/resources/fix/dispose-field";
import { describe } from "../features/resources/wording";
import { createRule } from "./support/create-rule";
import { offer, unsafeFixOption } from "./support/offer";
import { calledName, resourceContextOf } from "./support/resources";

export interface Options {
  readonly unsafeFix?: boolean;
}

const messages = {
  noDisposer: "{{owner}} keeps a {{noun}} in `{{field}}`, and no method releases it. Add a dispose method.",
  forgottenField: "{{owner}} keeps a {{noun}} in `{{field}}`, which `{{method}}` leaves behind. {{Release}} it there.",
  addDisposer: "Add a dispose method that releases `{{field}}`.",
  addRelease: "{{Release}} `{{field}}` in `{{method}}`.",
};

export default createRule<[Options], keyof typeof messages>({
  name: "require-owner-dispose",
  meta: {
    type: "problem",
    docs: { description: "Require a class that keeps a resource in a field to have a method that releases it" },
    fixable: "code",
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        properties: { unsafeFix: unsafeFixOption("adds the dispose method, or the missing line in it") },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ unsafeFix: false }],
    messages,
  },
  create(context, [{ unsafeFix }]) {
    const resourceContext = resourceContextOf(context);
    if (!mayHaveResources(resourceContext)) return {};
    const { source } = resourceContext;
    return {
      "Program:exit"(): void {
        for (const unreleased of unreleasedFieldsOf(resourceContext)) {
          const { resource, field } = unreleased;
          const { rewrite, existing } = disposeField(resourceContext, unreleased);
          const owner = field.owner.id ? `\`${field.owner.id.name}\`` : "This class";
          const data = {
            ...describe(source, resource),
            owner,
            noun: resource.site.kind.noun,
            field: field.key,
            method: existing,
          };
          const fix = offer(source, {
            rewrite,
            messageId: existing ? "addRelease" : "addDisposer",
            data,
            forced: unsafeFix,
          });
          context.report({
            node: calledName(resource.site.shownAt),
            messageId: existing ? "forgottenField" : "noDisposer",
            data,
            ...fix,
          });
        }
      },
    };
  },
});
