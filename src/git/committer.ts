import { messageOf } from '../core/errors.js';
import { headline } from '../core/text.js';
import type { Author } from './commits.js';
import type { Repository } from './repository.js';

/** Signing may open a dialog for a passphrase, which nobody answers during an unattended run. */
const SIGNING_TIMEOUT_MS = 30_000;

/** Makes the commits that become part of a branch. They are signed if the user signs their own. */
export class Committer {
  /** Says why commits are unsigned although the user signs theirs. */
  readonly notes: string[] = [];
  #shouldSign: Promise<boolean> | undefined;

  constructor(readonly repository: Repository) {}

  /** For commits that are made only to see what would happen. */
  static unsigned(repository: Repository): Committer {
    const committer = new Committer(repository);
    committer.#shouldSign = Promise.resolve(false);
    return committer;
  }

  async commit(tree: string, parents: readonly string[], message: string, author?: Author): Promise<string> {
    const { repository } = this;
    const env = author?.name
      ? { GIT_AUTHOR_NAME: author.name, GIT_AUTHOR_EMAIL: author.email, GIT_AUTHOR_DATE: `@${author.date}` }
      : undefined;
    this.#shouldSign ??= repository
      .tryGit(['config', '--bool', 'commit.gpgSign'])
      .then(({ stdout }) => stdout === 'true');
    if (!(await this.#shouldSign)) return repository.commitTree(tree, parents, message, { env });
    try {
      return await repository.commitTree(tree, parents, message, { env, sign: true, timeoutMs: SIGNING_TIMEOUT_MS });
    } catch (error) {
      // If this throws too, then signing was not the cause.
      const unsigned = await repository.commitTree(tree, parents, message, { env });
      this.#shouldSign = Promise.resolve(false);
      this.notes.push(
        `Swarm's commits are not signed, although commit.gpgSign is set (${headline(messageOf(error), 200)}). ` +
          'If your key needs a passphrase, unlock it in ssh-agent or gpg-agent before you submit.',
      );
      return unsigned;
    }
  }
}
