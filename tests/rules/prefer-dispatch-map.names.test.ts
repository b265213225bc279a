import { describe, expect, test } from "vitest";
import { breaking, returning, switchOn } from "../support/dispatch-samples";
import { expectQuiet } from "../support/expect-quiet";
import { runFix, type Sample } from "../support/lint";

const rule = "prefer-dispatch-map";
const WORDS = returning('"one"', '"two"', '"six"', "null");

/** A function whose body is a switch on its first parameter, unless `selector` names another. */
const functionOf = (signature: string, bodies = WORDS, selector = /\((\w+)/.exec(signature)![1], labels?: string[]) =>
  `export function ${signature} {\n${switchOn(selector, bodies, labels)}\n}\n`;

function namesIn(code: string, more: Partial<Sample> = {}) {
  const { output } = runFix({ rule, code, options: { unsafeFix: true }, ...more });
  return output.match(/(?<=^const )\w+(?= = new)/gm)?.join();
}

describe("a table of values", () => {
  test.each([
    ["colourOf(level)", "COLOUR_BY_LEVEL"],
    ["getIconSize(icon)", "ICON_SIZES"],
    ["getTaskIcon(taskType)", "ICON_BY_TASK_TYPE"],
    ["getIconForFile(type)", "ICON_BY_FILE_TYPE"],
    ["getFileType(ext)", "FILE_TYPE_BY_EXTENSION"],
    ["getFormat(range)", "FORMAT_BY_RANGE"],
    ["humanizeBodyMode(mode)", "BODY_MODE_LABELS"],
    ["normalizeAlgorithm(algo)", "NORMALIZED_ALGORITHMS"],
    ["tokenToField(token)", "TOKEN_TO_FIELD"],
    ["key2MenuIcon(key)", "KEY_TO_MENU_ICON"],
    ["getTimeToLive(plan)", "TIME_TO_LIVE_BY_PLAN"],
    ["tallyScore(grade)", "SCORE_BY_GRADE"],
    ["gradeScore(grade)", "GRADE_SCORES"],
    ["getNext(state)", "NEXT_STATES"],
    ["getOAuthScope(role)", "OAUTH_SCOPE_BY_ROLE"],
    ["getFieldConstructor(kind)", "FIELD_CONSTRUCTOR_BY_KIND"],
    ["getLabel(colourToShow)", "COLOUR_LABELS"],
  ])("in %s is %s", (signature, name) => {
    expect(namesIn(functionOf(signature))).toBe(name);
  });

  test.each([
    ["export const maxSize = 1;\nexport const minSize = 0;\n", "colourByLevel"],
    ["export const MaxSize = 1;\nexport const MinSize = 0;\n", "ColourByLevel"],
    ["export const maxSize = 1;\nexport const MIN_SIZE = 0;\n", "COLOUR_BY_LEVEL"],
  ])("is spelled as the constants in %j are", (constants, name) => {
    expect(namesIn(constants + functionOf("colourOf(level)"))).toBe(name);
  });

  test.each(["mapStatus(status)", "getName(type)", "handleKey(key)", "getUnitType(unitType)", "getWeight(x)"])(
    "has no name in %s",
    (signature) => expectQuiet({ rule, code: functionOf(signature) }, "no-name"),
  );

  test.each([
    [
      "the function that returns its variable",
      "ARROW_MARKER_BY_TYPE",
      functionOf("getArrowMarker(type)", breaking("marker = 1", "marker = 2", "marker = 3", "marker = 0"))
        .replace("{\n", "{\nlet marker;\n")
        .replace(/\}\n$/, "return marker;\n}"),
    ],
    [
      "one of the things that it is added to",
      "BADGE_BY_ROLE",
      functionOf(
        "draw(role, badges)",
        breaking('badges += "<a>"', 'badges += "<b>"', 'badges += "<c>"', 'badges += "<d>"'),
      ),
    ],
    [
      "the object that its selector comes from",
      "ICON_BY_ENTRY_TYPE",
      functionOf("getIcon(entry)", WORDS, "type").replace("{\n", "{\nconst { type } = entry;\n"),
    ],
    [
      "the look of its strings",
      "MIME_TYPE_BY_EXTENSION",
      functionOf("convert(ext)", returning('"image/png"', '"text/css"', '"font/woff"', "null")),
    ],
    [
      "the last word of its cells",
      "TOKEN_BY_WORD",
      `const aToken = 1, bToken = 2, cToken = 3;\n` +
        functionOf("parse(word)", returning("aToken", "bToken", "cToken", "0"), "lower").replace(
          "{\n",
          "{\nconst lower = word.toLowerCase();\n",
        ),
    ],
    [
      "`replace`",
      "REPLACEMENT_BY_CHAR",
      `export const tidy = (text) => text.replace(/./g, (char) => {\n${switchOn("char", WORDS)}\n});`,
    ],
  ])("takes from %s the name %s", (_what, name, code) => {
    expect(namesIn(code)).toBe(name);
  });

  test("calls the strings that spell an enum's members their names, in both directions", () => {
    const [members, strings] = [
      ["LogLevel.A", "LogLevel.B", "LogLevel.C"],
      ['"a"', '"b"', '"c"'],
    ];
    const code =
      "enum LogLevel { A, B, C }\n" +
      functionOf("parse(s: string): LogLevel | null", returning(...members, "null")) +
      functionOf("show(id: LogLevel): string", returning(...strings, '""'), "id", members);
    expect(namesIn(code, { language: "ts" })).toBe("LOG_LEVEL_BY_NAME,LOG_LEVEL_NAMES");
  });

  test("takes its class's name where its own is taken, and never a number", () => {
    const classOf = (name: string, first: string) =>
      `export class ${name} {\ncolourOf(level) {\n${switchOn("level", [`return "${first}";`, ...WORDS.slice(1)])}\n}\n}\n`;
    expect(namesIn(classOf("Pen", "x") + classOf("Ink", "y"))).toBe("COLOUR_BY_LEVEL,INK_COLOUR_BY_LEVEL");
    expectQuiet({ rule, code: `const COLOUR_BY_LEVEL = 1;\n${functionOf("colourOf(level)")}` }, "no-name");
  });
});

test.each([
  ["isImage(mimeType)", true, "IMAGE_MIME_TYPES"],
  ["hasChildren(tag)", true, "TAGS_WITH_CHILDREN"],
  ["hasChildren(tag)", false, "TAGS_WITHOUT_CHILDREN"],
  ["canEdit(role)", true, "ROLES_THAT_CAN_EDIT"],
  ["shouldIncludeProperty(property)", false, "EXCLUDED_PROPERTIES"],
  ["shouldRetry(code)", false, undefined],
  ["check(type)", true, undefined],
])("the keys for which %s is %s are %s", (signature, answer, name) => {
  const code = functionOf(signature, returning(...[answer, answer, answer, !answer].map(String)));
  expect(namesIn(code)).toBe(name);
});

test.each([
  ["run(command)", ["onA", "onB", "onC"], "COMMAND_HANDLERS"],
  ["run(format)", ["parseA", "parseB", "parseC"], "PARSER_BY_FORMAT"],
  ["run(host)", ["isOldArchive", "isNewArchive", "isBigArchive"], "ARCHIVE_CHECK_BY_HOST"],
  ["render(view)", ["list", "grid", "wall"], "RENDERER_BY_VIEW"],
  ["exportSql(database)", ["toOne", "toTwo", "toSix"], "SQL_EXPORTER_BY_DATABASE"],
  ["getArea(shape)", ["disc", "box", "tile"], "SHAPE_AREA_HANDLERS"],
])("the functions that %s picks from %s are %s", (signature, callees, name) => {
  const helpers = callees.map((callee) => `function ${callee}() {}\n`).join("");
  expect(namesIn(helpers + functionOf(signature, returning(...callees.map((one) => `${one}()`), "null")))).toBe(name);
});

test("the attributes of one element are its props", () => {
  const icons = [1, 2, 3].map((n) => `<Icon name="n${n}" size={${n}} />`);
  expect(namesIn(functionOf("Badge(status)", returning(...icons, "null")), { language: "jsx" })).toBe(
    "ICON_PROPS_BY_STATUS",
  );
});
