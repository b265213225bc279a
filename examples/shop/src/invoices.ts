import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export type Payment = "card" | "transfer" | "voucher" | "cash";

export function paymentTerms(payment: Payment, total: number): string {
  switch (payment) {
    case "card":
      return `${total} was charged to your card.`;
    case "transfer":
      return `Please transfer ${total} within 14 days.`;
    case "voucher":
      return `${total} was taken from your voucher.`;
    case "cash":
      return `Please pay ${total} on delivery.`;
    default:
      throw new Error("Unknown payment method");
  }
}

export function renderInvoice(html: string): Buffer {
  const workDir = fs.mkdtempSync(path.join(os.tmpdir(), "invoice-"));
  fs.writeFileSync(path.join(workDir, "invoice.html"), html);
  execFileSync("weasyprint", [path.join(workDir, "invoice.html"), path.join(workDir, "invoice.pdf")]);
  const pdf = fs.readFileSync(path.join(workDir, "invoice.pdf"));
  fs.rmSync(workDir, { recursive: true, force: true });
  return pdf;
}
