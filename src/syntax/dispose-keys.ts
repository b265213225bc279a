export const DISPOSE = "[Symbol.dispose]";
export const ASYNC_DISPOSE = "[Symbol.asyncDispose]";
