// The factory of every rule.
import type { ESLintUtils, TSESLint } from "@typescript-eslint/utils";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { PACKAGE_ROOT } from "../../package-root";
import { keepDiskFor } from "../../semantics/project/disk";
import { perSource, sourceOf } from "../../syntax/source";

const PAGES = pathToFileURL(path.join(PACKAGE_ROOT, "docs/rules")).href;

const startFile = perSource((source) => {
  keepDiskFor(source.filename);
  return source;
});

/** A rule that links to its page in the installed package, and gets its option with the defaults filled in. */
export function createRule<Options extends readonly [unknown], MessageId extends string>({
  name,
  meta,
  create,
}: Readonly<ESLintUtils.RuleWithMetaAndName<Options, MessageId>>): TSESLint.RuleModule<MessageId, Options> & {
  name: string;
} {
  const defaults = meta.defaultOptions?.[0] as object;
  return {
    name,
    meta: { ...meta, docs: { ...meta.docs, url: `${PAGES}/${name}.md` } },
    create(context) {
      startFile(sourceOf(context));
      // ESLint 8 does not know `defaultOptions`. Options are flat, and a deep copy for each file would cost more than most rules.
      const given = context.options[0] ?? {};
      return create(context, [typeof given === "object" ? { ...defaults, ...given } : given] as unknown as Options);
    },
  };
}
