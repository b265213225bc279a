/** Records an effect of a sample. */
declare function log(...values: unknown[]): void;

declare namespace JSX {
  interface IntrinsicElements {
    [tag: string]: unknown;
  }
}
