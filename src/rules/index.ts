// Every rule by its name, with the core rules whose directives it takes over.
import { coreReportPlaces } from "../features/returns/returned-values";
import consistentReturn from "./consistent-return";
import maxConditionalDepth from "./max-conditional-depth";
import noFallthrough from "./no-fallthrough";
import noLoopInvariantDispatch from "./no-loop-invariant-dispatch";
import noSkippedCleanup from "./no-skipped-cleanup";
import noUndisposedResource from "./no-undisposed-resource";
import noUseAfterDispose from "./no-use-after-dispose";
import preferDispatchMap from "./prefer-dispatch-map";
import preferGuardClause from "./prefer-guard-clause";
import preferRuleTable from "./prefer-rule-table";
import preferUsing from "./prefer-using";
import requireOwnerDispose from "./require-owner-dispose";
import { placesInIf, placesInNest, replacing } from "./support/core-directives";
import validDisposer from "./valid-disposer";

export const rules = {
  "consistent-return": replacing(consistentReturn, {
    coreRules: ["consistent-return", "@typescript-eslint/consistent-return"],
    corePlaces: coreReportPlaces,
  }),
  "max-conditional-depth": replacing(maxConditionalDepth, { coreRules: ["max-depth"], corePlaces: placesInNest }),
  "no-fallthrough": replacing(noFallthrough, { coreRules: ["no-fallthrough"] }),
  "no-loop-invariant-dispatch": noLoopInvariantDispatch,
  "no-skipped-cleanup": noSkippedCleanup,
  "no-undisposed-resource": noUndisposedResource,
  "no-use-after-dispose": noUseAfterDispose,
  "prefer-dispatch-map": preferDispatchMap,
  "prefer-guard-clause": replacing(preferGuardClause, {
    coreRules: ["no-else-return", "max-depth"],
    corePlaces: placesInIf,
  }),
  "prefer-rule-table": preferRuleTable,
  "prefer-using": preferUsing,
  "require-owner-dispose": requireOwnerDispose,
  "valid-disposer": validDisposer,
};

export type RuleName = keyof typeof rules;
