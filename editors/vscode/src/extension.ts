// Starts `ttac lsp`. The grammar and the snippets do not depend on it.
import { window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(): Promise<void> {
  const command: string = workspace.getConfiguration("tta").get("serverPath", "ttac");
  const starting = new LanguageClient("tta", "ttac", { command, args: ["lsp"] }, { documentSelector: [{ language: "tta" }] });
  try {
    await starting.start();
    client = starting;
  } catch {
    void window.showWarningMessage(`Could not start "${command} lsp". Install ttac, or set tta.serverPath, to see weights and errors.`);
  }
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
