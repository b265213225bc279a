import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/integration/*.test.mjs"],
    globalSetup: ["tests/integration/support/global-setup.mjs"],
    // The files share installs, which the first to need one makes.
    fileParallelism: false,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
