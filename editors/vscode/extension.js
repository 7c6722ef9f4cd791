// Starts `schemaglot lsp`, which does all the work.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const LANGUAGES = ["json", "jsonc", "jsonl", "yaml", "dockercompose", "github-actions-workflow", "medea"];

/**
 * @param {import("vscode").ExtensionContext} context
 * @returns {Promise<void>}
 */
exports.activate = async (context) => {
  const settings = workspace.getConfiguration("schemaglot");
  const server = {
    command: settings.get("path", "schemaglot"),
    args: ["lsp", ...settings.get("arguments", [])],
  };
  const documentSelector = [
    ...LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
    // The editor has no language of its own for these.
    { pattern: "**/*.{toml,json5}", scheme: "file" },
  ];
  const client = new LanguageClient("schemaglot", "Schemaglot", server, { documentSelector });
  context.subscriptions.push(client);
  await client.start();
};
