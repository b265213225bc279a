import consistentReturn from "./consistent-return";
import maxConditionalDepth from "./max-conditional-depth";
import noFallthrough from "./no-fallthrough";
import noLoopInvariantDispatch from "./no-loop-invariant-dispatch";
import noUndisposedResource from "./no-undisposed-resource";
import noUseAfterDispose from "./no-use-after-dispose";
import preferDispatchMap from "./prefer-dispatch-map";
import preferGuardClause from "./prefer-guard-clause";
import preferRuleTable from "./prefer-rule-table";
import preferUsing from "./prefer-using";
import requireOwnerDispose from "./require-owner-dispose";
import validDisposer from "./valid-disposer";

export const rules = {
  "consistent-return": consistentReturn,
  "max-conditional-depth": maxConditionalDepth,
  "no-fallthrough": noFallthrough,
  "no-loop-invariant-dispatch": noLoopInvariantDispatch,
  "no-undisposed-resource": noUndisposedResource,
  "no-use-after-dispose": noUseAfterDispose,
  "prefer-dispatch-map": preferDispatchMap,
  "prefer-guard-clause": preferGuardClause,
  "prefer-rule-table": preferRuleTable,
  "prefer-using": preferUsing,
  "require-owner-dispose": requireOwnerDispose,
  "valid-disposer": validDisposer,
};

export type RuleName = keyof typeof rules;
