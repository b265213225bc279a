// Reports a dispose method that cannot work, and `using` of a value that cannot be disposed.
import type { TSESTree } from "@typescript-eslint/utils";
import {
  disposerAt,
  expectedArgumentOf,
  idleResultsOf,
  isAsyncUnderSync,
  skipsOf,
} from "../features/resources/findings/disposer-faults";
import { mismatchOf, type Mismatch } from "../features/resources/findings/using-faults";
import {
  cleanUpInFinally,
  dropAsync,
  dropParameters,
  dropResult,
  mendUsing,
  useAsyncSymbol,
} from "../features/resources/fix/repair-disposer";
import { prefilterOf } from "../features/resources/knowledge/prefilter";
import { mention } from "../syntax/mention";
import { isUsing, type Node } from "../syntax/nodes";
import { createRule } from "./support/create-rule";
import { offer, unsafeFixOption } from "./support/offer";
import { resourceContextOf } from "./support/resources";

export interface Options {
  readonly unsafeFix?: boolean;
}

const messages = {
  skipsCleanup: "This `{{exit}}` skips {{cleanup}} on line {{line}}. Move the cleanup to a `finally` block.",
  idleResult:
    "Nothing reads what a disposer returns, so this can neither swallow an error nor change a result. Return nothing.",
  expectsArgument:
    "A disposer gets no arguments, so {{name}} is always undefined. Keep what it needs to know in a field.",
  asyncUnderSync: "`using` does not wait for this asynchronous disposer. Put it under `Symbol.asyncDispose`.",
  notDisposable: "{{value}} has no dispose method, so `using` throws. Give `using` something disposable.",
  needsAwaitUsing: "{{value}} has only `Symbol.asyncDispose`, so `using` throws. Write `await using`.",
  unawaitedPromise: "{{value}} is a promise, so `using` throws and what it gives is never released. Await it.",
  mayBeFalse: "If the test fails, {{value}} is not `null` or `undefined`, so `using` throws. Write `? … : null`.",
  moveToFinally: "Run the cleanup in a `finally` block, on this exit too.",
  dropAsync: "Remove `async`, since it waits for nothing.",
  dropResult: "Return nothing.",
  dropParameters: "Remove the unused parameters.",
  useAsyncSymbol: "Use `Symbol.asyncDispose` (callers then need `await using`).",
  makeDisposable: "Make the value disposable, so that it is released at the end of the block.",
  useAwaitUsing: "Declare it with `await using`.",
  addAwait: "Await the promise, and dispose of what it gives.",
  useNull: "Give `null` when the test fails.",
};
type MessageId = keyof typeof messages;

const BY_FAULT: Readonly<Record<Mismatch["fault"], readonly [problem: MessageId, fix: MessageId]>> = {
  "not-disposable": ["notDisposable", "makeDisposable"],
  "async-only": ["needsAwaitUsing", "useAwaitUsing"],
  promise: ["unawaitedPromise", "addAwait"],
  "maybe-false": ["mayBeFalse", "useNull"],
};

export default createRule<[Options], MessageId>({
  name: "valid-disposer",
  meta: {
    type: "problem",
    docs: { description: "Require dispose methods that work, and `using` only of what can be disposed" },
    fixable: "code",
    hasSuggestions: true,
    schema: [
      {
        type: "object",
        properties: { unsafeFix: unsafeFixOption("repairs a `using` declaration that would throw") },
        additionalProperties: false,
      },
    ],
    defaultOptions: [{ unsafeFix: false }],
    messages,
  },
  create(context, [{ unsafeFix }]) {
    const resourceContext = resourceContextOf(context);
    const { source } = resourceContext;
    const { hasDisposeSymbol, hasUsing } = prefilterOf(source);
    if (!hasDisposeSymbol && !hasUsing) return {};
    const keywordOf = (node: Node): TSESTree.SourceLocation => (source.code.getFirstToken(node) ?? node).loc;

    function checkDisposer(node: Node): void {
      const disposer = disposerAt(node);
      if (!disposer) return;
      if (isAsyncUnderSync(source, disposer)) {
        const rewrite = dropAsync(source, disposer);
        context.report({
          node: disposer.key,
          messageId: "asyncUnderSync",
          ...offer(
            source,
            rewrite.kind === "declined"
              ? { rewrite: useAsyncSymbol(source, disposer), messageId: "useAsyncSymbol" }
              : { rewrite, messageId: "dropAsync" },
          ),
        });
      }
      const parameter = expectedArgumentOf(disposer);
      if (parameter) {
        const fix = offer(source, {
          rewrite: dropParameters(source, disposer, parameter),
          messageId: "dropParameters",
        });
        context.report({
          node: parameter,
          messageId: "expectsArgument",
          data: { name: mention(source, parameter) },
          ...fix,
        });
      }
      for (const result of idleResultsOf(source, disposer)) {
        const loc = keywordOf(result.parent?.type === "ReturnStatement" ? result.parent : result);
        context.report({
          loc,
          messageId: "idleResult",
          ...offer(source, { rewrite: dropResult(source, disposer, result), messageId: "dropResult" }),
        });
      }
      for (const skip of skipsOf(source, disposer)) {
        const exit = skip.exit.type === "ReturnStatement" ? "return" : "throw";
        const data = { exit, cleanup: mention(source, skip.cleanup.callee), line: skip.cleanup.loc.start.line };
        const fix = offer(source, { rewrite: cleanUpInFinally(source, disposer, skip), messageId: "moveToFinally" });
        context.report({ loc: keywordOf(skip.exit), messageId: "skipsCleanup", data, ...fix });
      }
    }

    return {
      AssignmentExpression: checkDisposer,
      MethodDefinition: checkDisposer,
      Property: checkDisposer,
      PropertyDefinition: checkDisposer,
      VariableDeclarator(node): void {
        const mismatch = isUsing(node.parent) ? mismatchOf(resourceContext, node) : undefined;
        if (!mismatch) return;
        const [messageId, title] = BY_FAULT[mismatch.fault];
        const rewrite = mendUsing(resourceContext, node, mismatch);
        context.report({
          node: node.id,
          messageId,
          data: { value: mention(source, mismatch.node) },
          ...offer(source, { rewrite, messageId: title, forced: unsafeFix }),
        });
      },
    };
  },
});
