// The factory of every rule.
import { RuleCreator } from "@typescript-eslint/utils/eslint-utils";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { PACKAGE_ROOT } from "../../package-root";

const PAGES = pathToFileURL(path.join(PACKAGE_ROOT, "docs/rules")).href;

/** Each rule links to its page in the installed package. */
export const createRule = RuleCreator((name) => `${PAGES}/${name}.md`);
