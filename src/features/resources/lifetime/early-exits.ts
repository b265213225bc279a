// The records that the path walker keeps of throws, returns and jumps.
import { firstIndexFrom, type Node, type Range } from "../../../syntax/nodes";

/** Where control goes: "failure" is a throw from a call, "exit" is `process.exit`, a range is the loop of a `continue`. */
export type Destination = "throw" | "failure" | "return" | "exit" | Node | Range;

/** What is known about one resource on one path. States with equal keys are the same to the analysis. */
export interface State {
  readonly key: string;
}

export interface EarlyExit<S> {
  readonly to: Destination;
  readonly node: Node;
  readonly state: S;
}

/** The ways in which control leaves a piece of code early. Only the first of each sort is kept, so it stays small. */
export class EarlyExits<S extends State> {
  private readonly byDestination = new Map<Destination, Map<string, EarlyExit<S>>>();

  add(to: Destination, node: Node, states: readonly S[]): void {
    const known = this.byDestination.get(to) ?? new Map<string, EarlyExit<S>>();
    this.byDestination.set(to, known);
    for (const state of states) if (!known.has(state.key)) known.set(state.key, { to, node, state });
  }

  /** Removes those that go to `to`, and gives them. */
  take(to: Destination): EarlyExit<S>[] {
    const exits = [...(this.byDestination.get(to)?.values() ?? [])];
    this.byDestination.delete(to);
    return exits;
  }

  list(): EarlyExit<S>[] {
    const exits: EarlyExit<S>[] = [];
    for (const known of this.byDestination.values()) exits.push(...known.values());
    return exits;
  }
}

export function distinct<S extends State>(...lists: (readonly S[])[]): S[] {
  const states: S[] = [];
  for (const list of lists) {
    for (const state of list) if (!states.some(({ key }) => key === state.key)) states.push(state);
  }
  return states;
}

/** How code that does not touch the resource can end. */
export interface Summary {
  readonly completes: boolean;
  readonly exits: readonly { readonly to: Destination; readonly node: Node }[];
}

/** Answers for any stretch of one list of statements, without going through the stretch. */
export class ListSummary {
  private readonly exits = new Map<Destination, { index: number; node: Node }[]>();
  private readonly stops: number[] = [];

  constructor(summaries: readonly Summary[]) {
    for (const [index, { completes, exits }] of summaries.entries()) {
      if (!completes) this.stops.push(index);
      for (const { to, node } of exits) {
        const places = this.exits.get(to) ?? [];
        this.exits.set(to, places);
        places.push({ index, node });
      }
    }
  }

  between(start: number, end: number): Summary {
    const stop = this.stops[firstIndexFrom(this.stops, start, (index) => index)] ?? Infinity;
    const exits = [...this.exits].flatMap(([to, places]) => {
      const first = places[firstIndexFrom(places, start, ({ index }) => index)];
      return first && first.index < end && first.index <= stop ? [{ to, node: first.node }] : [];
    });
    return { completes: stop >= end, exits };
  }
}
