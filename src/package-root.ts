// Where the package is installed.
import path from "node:path";

/** The folder of the installed package. This file lies one level below it, as source and in the bundle. */
export const PACKAGE_ROOT = path.join(__dirname, "..");
