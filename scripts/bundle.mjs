// One file loads in half the time that its modules do. `tsc` then adds the declarations.
import { build } from "rolldown";

await build({
  input: "src/index.ts",
  platform: "node",
  external: /^[^./](?!:)/,
  output: { dir: "dist", format: "cjs", strict: true, cleanDir: true },
});
