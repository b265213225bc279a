// `tsc` leaves the output of a deleted source file in place, and it would be packed.
import fs from "node:fs";

fs.rmSync(new URL("../dist", import.meta.url), { recursive: true, force: true });
