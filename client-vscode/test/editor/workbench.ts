/** What a user does and sees in VS Code. Every step waits for a condition, never for a time. */

import assert from "node:assert/strict";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";
import { PROJECT, writeFiles } from "../files";
import { CodeServer, given, type Options, PATIENCE } from "./code-server";

const FOLDERS_ON_PATH = (process.env.PATH ?? "").split(delimiter);
export const PATH_WITHOUT_SERVER = FOLDERS_ON_PATH.filter(
  (folder) => !existsSync(join(folder, "xqtype")),
).join(delimiter);

const CALM = {
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "workbench.editor.enablePreview": false,
  "workbench.reduceMotion": "on",
  "workbench.startupEditor": "none",
};
/** How long one try may take, where a step is tried again until it works. */
const ONE_TRY = { timeout: 10_000 };

export async function eventually<Result>(
  attempt: () => Result | Promise<Result>,
  patience = PATIENCE,
): Promise<Result> {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(100);
    }
  }
}

export class Workbench {
  private readonly home = mkdtempSync(join(tmpdir(), "xqtype-"));
  /** The workspace: a copy of examples/, and the files given. */
  readonly folder = join(this.home, "library");
  page!: Page;
  private server?: CodeServer;
  private browser?: Browser;

  constructor(files: Record<string, string> = {}) {
    cpSync(join(PROJECT, "examples"), this.folder, { recursive: true });
    writeFiles(this.folder, files);
  }

  async start({ settings, path, asksForTrust = false }: Partial<Options> = {}): Promise<void> {
    const server = new CodeServer(join(this.home, "code"), {
      settings: { ...CALM, ...settings },
      path: path ?? given("BIN") + delimiter + PATH_WITHOUT_SERVER,
      asksForTrust,
    });
    this.server = server;
    this.browser = await launchChromium();
    this.page = await this.browser.newPage({
      viewport: { width: 1400, height: 800 },
      deviceScaleFactor: 1,
    });
    this.page.setDefaultTimeout(PATIENCE);
    const url = await eventually(() => server.url ?? assert.fail(server.output));
    await this.page.goto(`${url}/?folder=${encodeURIComponent(this.folder)}`);
    await this.page.getByRole("treeitem", { name: "library.dtd" }).waitFor();
  }

  async stop(): Promise<void> {
    await Promise.allSettled([this.browser?.close(), this.server?.stop()]);
    rmSync(this.home, { recursive: true, force: true, maxRetries: 10 });
  }

  /** What is on the screen and in the extension's log, to explain a failure. */
  async describe(): Promise<string> {
    const logs = readdirSync(this.home, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith("xqtype.log"))
      .map((name) => readFileSync(join(this.home, name), "utf8"));
    return [await this.page.locator("body").innerText(), ...logs].join("\n\n");
  }

  get editor(): Locator {
    return this.page.locator(".editor-group-container.active .editor-instance");
  }

  get status(): Locator {
    return this.page.locator('.statusbar-item[id$="xqtype.status"]');
  }

  /** Presses a notification's button in the list, since its pop-up fades. */
  async answer(text: string, button: string): Promise<void> {
    await this.run("Notifications: Show Notifications");
    const row = this.page.locator(".notifications-center .monaco-list-row", { hasText: text });
    await row.getByRole("button", { name: button, exact: true }).click();
    await this.page.keyboard.press("Escape");
  }

  async open(name: string): Promise<void> {
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.page
        .locator(".explorer-folders-view")
        .getByRole("treeitem", { name, exact: true })
        .dblclick(ONE_TRY);
      await this.editor.locator(`.monaco-editor.focused[data-uri$="/${name}"]`).waitFor(ONE_TRY);
    });
  }

  /** Runs a command from the palette. */
  async run(title: string): Promise<void> {
    await eventually(async () => {
      await this.page.keyboard.press("F1");
      await this.page.locator(".quick-input-box input").fill(`>${title}`, ONE_TRY);
      await this.choice(title).click(ONE_TRY);
    });
  }

  /** A row of the list at the top of the window. */
  choice(label: string): Locator {
    return this.page
      .locator(".quick-input-list .label-name")
      .getByText(label, { exact: true })
      .first();
  }

  /** Puts the cursor at the start of a text in a file, as that was last saved. */
  async goTo(name: string, text: string): Promise<void> {
    const content = readFileSync(join(this.folder, name), "utf8");
    assert.ok(content.includes(text), `${text} is not in ${name}`);
    const lines = content.slice(0, content.indexOf(text)).split("\n");
    const [line, before = ""] = [lines.length, lines.at(-1)];
    await eventually(async () => {
      await this.open(name);
      await this.page.keyboard.press("Control+g");
      await this.page
        .locator(".quick-input-box input")
        .fill(`:${line}:${before.length + 1}`, ONE_TRY);
      await this.page
        .locator(".quick-input-list", { hasText: `line ${line} and` })
        .waitFor(ONE_TRY);
      await this.page.keyboard.press("Enter");
      await this.editor.locator(".monaco-editor.focused").waitFor(ONE_TRY);
    });
  }

  /** Shows the hover at the cursor, once it matches, and returns it. */
  async hover(expected: RegExp): Promise<Locator> {
    const hover = this.editor.locator(".monaco-hover:visible");
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("Control+k");
      await this.page.keyboard.press("Control+i");
      await shows(hover, expected, ONE_TRY.timeout);
    });
    return hover;
  }

  /** Shows the completion list, once its labels match, and returns it. */
  async suggestions(labels: RegExp): Promise<Locator> {
    const list = this.editor.locator(".suggest-widget.visible");
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("Control+Space");
      await shows(list.locator(".label-name"), labels, ONE_TRY.timeout);
    });
    return list;
  }

  /** Applies a code action at the cursor. */
  async act(menu: "Quick Fix..." | "Refactor...", title: RegExp): Promise<void> {
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.run(menu);
      const action = this.page
        .locator(".action-widget .monaco-list-row", { hasText: title })
        .first();
      await action.waitFor(ONE_TRY);
      // A sheet covers the menu until the mouse moves.
      await action.hover({ ...ONE_TRY, force: true });
      await action.click(ONE_TRY);
    });
  }

  /** Saves a file until its text on the disk matches, and returns that text. */
  async saved(name: string, expected: RegExp): Promise<string> {
    return eventually(async () => {
      await this.page.keyboard.press("Control+s");
      const text = readFileSync(join(this.folder, name), "utf8");
      assert.match(text, expected);
      return text;
    });
  }
}

/** Waits until a part of the window has this text. */
export function shows(part: Locator, expected: RegExp, patience = PATIENCE): Promise<void> {
  return eventually(async () => {
    const text = (await part.allInnerTexts()).join("\n");
    assert.match(text.replaceAll("\u00a0", " ").trim(), expected);
  }, patience);
}

function launchChromium(): Promise<Browser> {
  const found = FOLDERS_ON_PATH.map((folder) => join(folder, "chromium")).find(existsSync);
  return chromium.launch({
    executablePath:
      process.env.CHROMIUM ?? found ?? assert.fail("Put chromium on PATH, or set CHROMIUM."),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-proxy-server",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}
