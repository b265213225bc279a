import { filter, from, map } from "rxjs";
import { z } from "zod/v4";

const Order = z.object({ id: z.number().int(), email: z.email() });

export async function start(orders) {
  const [{ default: lodash }, { parse }] = await Promise.all([import("lodash"), import("acorn")]);
  return from(lodash.sortBy(orders, "id")).pipe(
    filter((order) => Order.safeParse(order).success),
    map((order) => parse(`(${JSON.stringify(order)})`, { ecmaVersion: "latest" })),
  );
}

globalThis.start = start;
