import path from "node:path";
import { pathToFileURL } from "node:url";
import { RuleCreator } from "@typescript-eslint/utils/eslint-utils";

const PAGES = pathToFileURL(path.join(__dirname, "../../../docs/rules")).href;

/** Each rule links to its page in the installed package. */
export const createRule = RuleCreator((name) => `${PAGES}/${name}.md`);
