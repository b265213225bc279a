import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/**/*.test.{ts,mjs}"],
    exclude: ["tests/integration/**", "tests/corpus/**"],
    globalSetup: ["tests/support/global-setup.mjs"],
    setupFiles: ["tests/support/fresh-disk.ts", "tests/support/hear-refusals.ts"],
    reporters: ["default", "./tests/support/refusals-reporter.mjs"],
    // Files share a worker, and with it the compiler's parsed libraries.
    isolate: false,
    testTimeout: 60_000,
  },
});
