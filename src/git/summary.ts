import { clip, count, list, paragraphs } from '../core/text.js';
import type { Repository } from './repository.js';

/** Returns a few lines from which a model can judge the size and kind of a repository. */
export async function summarize(repository: Repository, commit: string): Promise<string> {
  const files = await repository.filesAt(commit);
  const sizes = new Map<string, number>();
  for (const file of files) {
    const top = file.replace(/\/.*/s, '/');
    sizes.set(top, (sizes.get(top) ?? 0) + 1);
  }
  const entries = [...sizes]
    .sort((a, b) => b[1] - a[1])
    .map(([name, size]) => (name.endsWith('/') ? `${name} (${size})` : name));
  const readme = files.find((file) => /^readme(\.\w+)?$/i.test(file));
  const introduction = readme && (await repository.git(['cat-file', 'blob', `${commit}:${readme}`]));
  return paragraphs(
    `${count(files.length, 'file')}. At the top: ${list(entries, 40)}`,
    introduction && `${readme} begins:\n${clip(introduction, 500)}`,
  );
}
