// Uses the packaged extension in code-server on loopback, and takes the picture that the README shows.
//
// usage: node trial.mjs CODE_SERVER CHROMIUM SCHEMAGLOT EXTENSION.vsix PICTURE.png

import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import readline from "node:readline";

import { chromium } from "playwright-core";

const [codeServer, executablePath, schemaglot, extension, picture] = process.argv.slice(2);
const home = fs.mkdtempSync(path.join(os.tmpdir(), "schemaglot-editor-"));

function write(name, text) {
  fs.mkdirSync(path.dirname(path.join(home, name)), { recursive: true });
  fs.writeFileSync(path.join(home, name), text);
}

write("shop/order.medea", fs.readFileSync(path.join(import.meta.dirname, "../../docs/examples/order.medea")));
write("shop/order.yaml", "# $schema: order.medea\nid: 1043\nstatus: shiped\nitems:\n  - sku: cup\n    quantity: 4\n");
write("config.yaml", "auth: none\n");
write("data/Machine/settings.json", JSON.stringify({ "schemaglot.path": schemaglot }));
write("data/User/settings.json", JSON.stringify({
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "files.autoSave": "off",
  "telemetry.telemetryLevel": "off",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
}));

const folders = ["--config", `${home}/config.yaml`, "--user-data-dir", `${home}/data`, "--extensions-dir", `${home}/extensions`];
const offline = ["--disable-telemetry", "--disable-update-check", "--disable-workspace-trust", "--bind-addr", "127.0.0.1:0"];
// It needs the Node.js that came with it. With no gallery, it has nobody to ask about extensions.
const PATH = path.dirname(codeServer) + path.delimiter + process.env.PATH;
const env = { ...process.env, PATH, EXTENSIONS_GALLERY: "{}" };
execFileSync(codeServer, [...folders, "--install-extension", extension], { env });
const server = spawn(codeServer, [...folders, ...offline], { env, detached: true, stdio: ["ignore", "pipe", "inherit"] });

async function addressOfServer() {
  for await (const line of readline.createInterface({ input: server.stdout })) {
    const found = line.match(/listening on (http:\S+)/);
    if (found) return found[1];
  }
  throw new Error("code-server did not start");
}

async function openFile(page, name) {
  await page.locator(".explorer-folders-view").getByText(name).dblclick();
  await page.locator(".tab.active", { hasText: name }).waitFor();
}

async function use(page) {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key, { delay: 100 });
  };
  const errors = page.locator(".squiggly-error");
  await openFile(page, "order.medea");
  await openFile(page, "order.yaml");
  await press("Control+Alt+ArrowRight", "Control+b");
  await errors.waitFor();

  await page.locator(".view-line", { hasText: "shiped" }).click();
  await press("Control+Home", "F8");
  await page.getByText("did you mean").first().waitFor();
  await page.screenshot({ path: picture });
  await press("Escape", "Control+.");
  await page.getByText("Change it to").waitFor();
  await press("Enter");
  await errors.waitFor({ state: "detached" });

  await press("Control+End", "Control+Space");
  await page.locator(".suggest-widget .monaco-list-row", { hasText: "note" }).waitFor();
  await press("Enter");
  await page.locator(".view-line", { hasText: /^note:/ }).waitFor();
}

const browser = await chromium.launch({ executablePath });
try {
  const page = await browser.newPage({ viewport: { width: 1100, height: 460 } });
  await page.route((url) => url.hostname !== "127.0.0.1", (route) => route.abort());
  await page.goto(`${await addressOfServer()}?folder=${home}/shop`);
  await use(page).catch(async (error) => {
    await page.screenshot({ path: path.join(os.tmpdir(), "schemaglot-editor-failure.png") });
    throw error;
  });
} finally {
  await browser.close();
  process.kill(-server.pid, "SIGKILL");
  fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
}
