// A client for the language server of the ESLint extension for VS Code, which other editors use too.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { cachedInstall } from "../../../scripts/packages.mjs";

const PACKAGES = {
  "vscode-langservers-extracted": "4.10.0",
  "vscode-jsonrpc": "8.2.1",
  "vscode-languageserver-textdocument": "1.0.12",
};

/** Without any one of these the server fails a request, or reports nothing. */
const SETTINGS = {
  validate: "on",
  nodePath: null,
  experimental: {},
  problems: { shortenToSingleLine: false },
  rulesCustomizations: [],
  codeActionOnSave: { mode: "all" },
  codeAction: { disableRuleComment: { enable: true, location: "separateLine" }, showDocumentation: { enable: true } },
};

export async function startEditor(folder, settings) {
  const require = createRequire(path.join(cachedInstall("language-server", PACKAGES), "package.json"));
  const rpc = require("vscode-jsonrpc/node");
  const { TextDocument } = require("vscode-languageserver-textdocument");
  const binary = require.resolve("vscode-langservers-extracted/bin/vscode-eslint-language-server");
  const server = spawn(process.execPath, [binary, "--stdio"], { cwd: folder, stdio: ["pipe", "pipe", "inherit"] });
  const connection = rpc.createMessageConnection(server.stdout, server.stdin);

  const rootUri = pathToFileURL(folder).href;
  const errors = [];
  const configuration = { ...SETTINGS, ...settings, workspaceFolder: { uri: rootUri, name: "project" } };
  connection.onRequest((method, params) =>
    method === "workspace/configuration" ? params.items.map(() => configuration) : null,
  );
  // A rule that throws gives no failed request, only a message of type 1.
  connection.onNotification(
    (method, params) => method.startsWith("window/") && params.type === 1 && errors.push(params.message),
  );
  connection.listen();
  await connection.sendRequest("initialize", { processId: process.pid, rootUri, capabilities: {} });
  await connection.sendNotification("initialized", {});

  async function open(file, text) {
    const uri = `${rootUri}/${file}`;
    const languageId = file.endsWith(".ts") ? "typescript" : "javascript";
    const document = TextDocument.create(uri, languageId, 1, text);
    await connection.sendNotification("textDocument/didOpen", { textDocument: { uri, languageId, version: 1, text } });
    const { items: diagnostics } = await connection.sendRequest("textDocument/diagnostic", { textDocument: { uri } });
    const actions = (kind, chosen) => {
      const range = chosen[0]?.range ?? { start: document.positionAt(0), end: document.positionAt(0) };
      const context = { diagnostics: chosen, only: [kind] };
      return connection.sendRequest("textDocument/codeAction", { textDocument: { uri }, range, context });
    };
    const edited = (edit) =>
      TextDocument.applyEdits(document, edit?.changes?.[uri] ?? edit?.documentChanges[0].edits ?? []);
    return {
      diagnostics,
      underlined: ({ range }) => document.getText(range),
      quickFixes: (diagnostic) => actions("quickfix", [diagnostic]),
      /** The text after the user has picked a quick fix. The server asks the editor to make the edit. */
      async pick({ command }) {
        const asked = new Promise((resolve) =>
          connection.onRequest("workspace/applyEdit", ({ edit }) => (resolve(edit), { applied: true })),
        );
        await connection.sendRequest("workspace/executeCommand", command);
        return edited(await asked);
      },
      fixedOnSave: async () => edited((await actions("source.fixAll.eslint", []))[0]?.edit),
    };
  }

  async function close() {
    connection.dispose();
    server.kill();
    await once(server, "exit");
  }

  return { open, close, errors };
}
