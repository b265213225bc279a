const RETURN_WINDOW_DAYS = 30;

export function refund(order, payments) {
  if (order) {
    if (order.status === "delivered") {
      // The window counts from delivery, not from purchase.
      if (order.daysSinceDelivery <= RETURN_WINDOW_DAYS) {
        if (!order.refunded) {
          payments.send(order.customer, order.total);
          return { ok: true };
        } else {
          return { ok: false, reason: "already refunded" };
        }
      } else {
        return { ok: false, reason: "too late" };
      }
    } else {
      return { ok: false, reason: "not delivered" };
    }
  } else {
    throw new Error("No such order");
  }
}

export function findVoucher(vouchers, code) {
  for (const voucher of vouchers) {
    if (voucher.code === code) return voucher;
  }
}
