/** Gets hold of a server program, with the user's help if there is none. */

import * as vscode from "vscode";
import { findServer } from "./discovery";
import { Installation } from "./installation";
import type { Surroundings } from "./programs";

/** The part of the Python extension's API that is used here. */
interface PythonApi {
  environments?: { getActiveEnvironmentPath(folder: vscode.Uri): { path: string } };
}

export class ServerProvider {
  private readonly installation: Installation;
  private isInstalling = false;

  constructor(context: vscode.ExtensionContext) {
    const storage = context.globalStorageUri.fsPath;
    this.installation = new Installation(context.asAbsolutePath("dist"), storage);
  }

  async find(): Promise<string | undefined> {
    const path = setting("path");
    return findServer({
      ...surroundings(),
      setting: path,
      selectedPythons: !path && vscode.workspace.isTrusted ? await selectedPythons() : [],
      ownEnvironment: this.installation.environment,
    });
  }

  /** Resolves to whether a server was installed. The user may never answer. */
  async offerToInstall(): Promise<boolean> {
    if (this.isInstalling) return false;
    const [install, choose] = ["Install", "Set Its Path"];
    const answer = await vscode.window.showInformationMessage(
      "xqtype found no server. Install the one that comes with the extension? " +
        "It goes into the extension's own storage, and pip downloads the libraries that it needs.",
      install,
      choose,
    );
    if (answer === choose) openServerSettings();
    return answer === install && !this.isInstalling && (await this.install());
  }

  private async install(): Promise<boolean> {
    const abort = new AbortController();
    const options = {
      location: vscode.ProgressLocation.Notification,
      title: "Installing the xqtype server",
      cancellable: true,
    };
    this.isInstalling = true;
    try {
      await vscode.window.withProgress(options, (_, cancellation) => {
        cancellation.onCancellationRequested(() => abort.abort());
        return this.installation.install(setting("python"), surroundings(), abort.signal);
      });
      return true;
    } catch (error) {
      if (abort.signal.aborted) return false;
      throw error;
    } finally {
      this.isInstalling = false;
    }
  }
}

export function openServerSettings(): void {
  void vscode.commands.executeCommand("workbench.action.openSettings", "xqtype.server");
}

/** VS Code withholds what an untrusted workspace sets: see `restrictedConfigurations`. */
function setting(name: "path" | "python"): string {
  return vscode.workspace.getConfiguration("xqtype.server").get(name, "").trim();
}

function surroundings(): Surroundings {
  return {
    folders: folders().map((uri) => uri.fsPath),
    isTrusted: vscode.workspace.isTrusted,
    path: process.env.PATH ?? "",
  };
}

function folders(): vscode.Uri[] {
  const all = vscode.workspace.workspaceFolders ?? [];
  return all.map((folder) => folder.uri).filter((uri) => uri.scheme === "file");
}

async function selectedPythons(): Promise<string[]> {
  try {
    const python = await vscode.extensions.getExtension<PythonApi>("ms-python.python")?.activate();
    return folders().flatMap(
      (uri) => python?.environments?.getActiveEnvironmentPath(uri).path ?? [],
    );
  } catch {
    return []; // Its troubles are not ours: the usual folders are still searched.
  }
}
