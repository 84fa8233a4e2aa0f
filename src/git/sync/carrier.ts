// Copies landed commits onto other commits, one at a time. It moves no ref.
import { asWrittenRefs } from '../../core/ids.js';
import { asWrittenRef } from '../as-written.js';
import type { Commit } from '../commits.js';
import type { Committer } from '../committer.js';
import { differences } from '../differences.js';
import type { RefUpdate } from '../refs.js';
import type { Repository } from '../repository.js';
import { transplant, type Destination, type Step, type Transplanted } from './transplant.js';

export type Carried =
  { what: 'placed'; to: string; merged: string[] } | { what: 'conflicts'; paths: string[] } | { what: 'empty' };

export class Carrier {
  /** The change as its agent wrote it, by the id of the landed commit or of a copy. */
  readonly #asWritten = new Map<string, Step>();
  readonly #runsRead = new Set<string>();

  constructor(
    private readonly repository: Repository,
    /** Whether Swarm may merge a run's insertions in this file where git gives up. */
    private readonly mayMerge: (run: string, path: string) => boolean,
  ) {}

  async carry(
    committer: Committer,
    commit: Commit,
    { change, ...place }: Omit<Destination, 'mayMerge'> & { change: Step },
  ): Promise<Carried> {
    const { repository } = this;
    if (change.base === place.onto) return { what: 'placed', to: commit.id, merged: [] };
    const mayMerge = (path: string) =>
      commit.tasks.length > 0 && commit.tasks.every(({ run }) => this.mayMerge(run, path));
    const to = { ...place, mayMerge };
    const written = await this.#asWrittenOf(commit);
    const { tree, conflicts, merged } =
      (written && (await this.#fromWritten(written, change, to))) ?? (await transplant(repository, change, to));
    if (conflicts.length > 0) return { what: 'conflicts', paths: conflicts };

    const trees = await repository.git([
      'rev-parse',
      ...[tree, to.onto, change.base, change.commit].map((each) => `${each}^{tree}`),
    ]);
    const [result, onto, before, after] = trees.split('\n');
    if (result === onto && before !== after) return { what: 'empty' };
    const copy = await committer.commit(tree, [to.onto], commit.message, commit.author);
    if (written) this.#asWritten.set(copy, written);
    return { what: 'placed', to: copy, merged };
  }

  /** The refs that let the moved commits be parted from each other later. */
  refUpdates(fates: readonly { commit: Commit; to?: string }[]): RefUpdate[] {
    return fates.flatMap(
      ({
        commit: {
          tasks: [task],
        },
        to,
      }) => {
        const written = to === undefined ? undefined : this.#asWritten.get(to);
        return task && to && written ? { ref: asWrittenRef(task.run, to), to: written.commit } : [];
      },
    );
  }

  /** The landed commit is what passed the checks, so it is preferred unless work that it was merged with is gone. */
  async #fromWritten(written: Step, landed: Step, to: Destination): Promise<Transplanted | undefined> {
    if (to.absent.length === 0) return undefined;
    const [own, around] = await Promise.all([
      differences(this.repository, written.base, written.commit),
      differences(this.repository, landed.base, to.onto),
    ]);
    const paths = new Set(own.map(({ path }) => path));
    const shared = around.map(({ path }) => path).filter((path) => paths.has(path));
    if (shared.length === 0) return undefined;
    const result = await transplant(this.repository, written, to);
    return result.conflicts.length === 0 ? { ...result, merged: [...result.merged, ...shared] } : undefined;
  }

  async #asWrittenOf({ id, tasks: [task] }: Commit): Promise<Step | undefined> {
    if (task && !this.#runsRead.has(task.run)) {
      this.#runsRead.add(task.run);
      for (const { name, commit, parent } of await this.repository.refs(asWrittenRefs(task.run))) {
        this.#asWritten.set(name.slice(name.lastIndexOf('/') + 1), { base: parent, commit });
      }
    }
    return this.#asWritten.get(id);
  }
}
