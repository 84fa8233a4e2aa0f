// Read-only virtual documents, which are shown in an editor but are not files.
import { Disposable, EventEmitter, Uri, window, workspace } from 'vscode';

const SCHEME = 'swarm';
const texts = new Map<string, string>();
const changed = new EventEmitter<Uri>();

export function registerDocuments(): Disposable {
  return Disposable.from(
    workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: changed.event,
      provideTextDocumentContent: (uri) => texts.get(uri.toString()),
    }),
    workspace.onDidCloseTextDocument(({ uri }) => texts.delete(uri.toString())),
  );
}

/** The extension of `path` selects the language mode. */
export async function showText(path: string, text: string): Promise<void> {
  const uri = Uri.from({ scheme: SCHEME, path: `/${path}` });
  texts.set(uri.toString(), text);
  changed.fire(uri);
  await window.showTextDocument(uri);
}
