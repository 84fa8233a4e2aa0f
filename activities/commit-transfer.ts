// The coordinator's side of moving commits to and from other hosts.
import { LOCAL_HOST, workRef } from '../src/core/ids.js';
import type { RunContext } from '../src/core/run/context.js';
import type { WorkRequest, WorkResult } from '../src/core/turns/requests.js';
import { CommitTransfer } from '../src/git/commit-transfer.js';
import { addedText } from '../src/git/differences.js';
import { updateRefs } from '../src/git/refs.js';
import { Secrets } from '../src/models/secrets.js';
import type { Dependencies } from './dependencies.js';

export function commitTransferFor({ repository, settingsOf }: Dependencies, context: RunContext): CommitTransfer {
  return new CommitTransfer(repository, settingsOf(context.run).remote, context);
}

export function hasOtherHosts({ agents }: RunContext): boolean {
  return agents.some(({ host }) => host !== LOCAL_HOST);
}

export function createCommitTransferActivities(dependencies: Dependencies) {
  const { repository } = dependencies;
  const tipOf = async ({ branch }: RunContext) => (await repository.existingBranch(branch)).commit;

  return {
    /**
     * Returns the commit that roles and meetings read (by default the team branch's tip), and lets every host fetch it.
     */
    async commitToRead(context: RunContext, requested?: string): Promise<string> {
      const commit = requested ?? (await tipOf(context));
      if (hasOtherHosts(context)) await commitTransferFor(dependencies, context).send(commit);
      return commit;
    },

    async sendTask(context: RunContext, task: string): Promise<WorkRequest['sent']> {
      const ref = workRef(context.run, task, context.pass);
      const [tip, saved] = [await tipOf(context), (await repository.refs(ref)).find(({ name }) => name === ref)];
      const secrets = new Secrets(dependencies.settingsOf(context.run));
      const isSafe =
        saved &&
        secrets.foundIn(await addedText(repository, { base: saved.parent, commit: saved.commit, paths: [] })).length ===
          0;
      const sent = { tip, saved: isSafe ? saved.commit : null };
      await commitTransferFor(dependencies, context).send(sent.tip, sent.saved);
      return sent;
    },

    async receiveWork(
      context: RunContext,
      task: string,
      { saved, change }: Pick<WorkResult, 'saved' | 'change'>,
    ): Promise<void> {
      await commitTransferFor(dependencies, context).fetch(saved, change.commit);
      if (saved) await updateRefs(repository, [{ ref: workRef(context.run, task, context.pass), to: saved }]);
    },
  };
}
