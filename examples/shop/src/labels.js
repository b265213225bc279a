import fs from "node:fs/promises";

export async function readHeader(labelFile) {
  const handle = await fs.open(labelFile);
  const { buffer } = await handle.read(Buffer.alloc(8), 0, 8, 0);
  if (!buffer.includes("%PDF")) throw new Error("The label is not a PDF");
  await handle.close();
  return buffer.toString();
}
