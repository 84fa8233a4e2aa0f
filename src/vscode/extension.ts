import { workspace, type ExtensionContext } from 'vscode';
import { registerCommands } from './commands.js';
import { registerDocuments } from './documents.js';
import { markLeasedFiles } from './leases.js';
import { notifyOfNeeds } from './notifications.js';
import { Projects } from './projects.js';
import { showStatus } from './status-bar.js';
import { RunTree } from './tree.js';

export async function activate({ subscriptions }: ExtensionContext): Promise<void> {
  // The manifest also requires a trusted workspace, but a user setting can override the manifest.
  if (!workspace.isTrusted) return;
  const projects = new Projects();
  subscriptions.push(
    projects,
    new RunTree(projects),
    showStatus(projects),
    markLeasedFiles(projects),
    notifyOfNeeds(projects),
    registerDocuments(),
    registerCommands(projects),
  );
  await projects.findRepositories();
}
