// The compilers, test runners and frameworks that fixed code is tried on. Each list is installed on first use.
import path from "node:path";
import { cachedInstall } from "../../scripts/packages.mjs";

const TYPESCRIPT = { typescript: "5.9.3", "@types/node": "20.19.43" };

const TOOLCHAINS = {
  "jest-29": {
    ...TYPESCRIPT,
    jest: "29.7.0",
    "ts-jest": "29.4.15",
    "@babel/core": "7.29.21",
    "@babel/preset-typescript": "7.29.17",
  },
  "jest-30": { ...TYPESCRIPT, jest: "30.5.2", "jest-environment-jsdom": "30.5.2", "ts-jest": "29.4.15" },
  frameworks: {
    ...TYPESCRIPT,
    "@types/react": "19.2.7",
    eslint: "10.17.0",
    svelte: "5.63.0",
    "svelte-eslint-parser": "1.13.0",
    vue: "3.5.48",
    "vue-eslint-parser": "10.5.1",
  },
  tools: {
    ...TYPESCRIPT,
    "typescript-5.0": "npm:typescript@5.0.4",
    "types-18": "npm:@types/node@18.15.13",
    "tslib-2.3": "npm:tslib@2.3.1",
    "@swc/core": "1.16.31",
    esbuild: "0.28.2",
    eslint: "10.17.0",
    "eslint-plugin-react-hooks": "7.1.1",
    tsx: "4.23.16",
    vite: "7.3.8",
    vitest: "3.2.7",
    workerpool: "10.0.3",
  },
  astro: { ...TYPESCRIPT, astro: "7.5.1", "astro-eslint-parser": "1.4.0" },
};

/** The `node_modules` that holds a toolchain. */
export const modulesOf = (name) => path.join(cachedInstall(name, TOOLCHAINS[name]), "node_modules");
