import { setTimeout as sleep } from 'node:timers/promises';
import { idsOf } from '../../src/core/ids.js';
import type { WorkRequest } from '../../src/core/turns/requests.js';
import { midTurnComment } from '../../src/prompts/person.js';
import { CommentFeed } from '../../src/state/comment-feed.js';
import { RunLog } from '../../src/state/run-log.js';
import type { StateFolder } from '../../src/state/state-folder.js';

const POLL_INTERVAL_MS = 200;

type Send = (text: string) => Promise<boolean>;

/** Passes new comments to an agent during its turn, if its adapter can take them. */
export class CommentRelay {
  readonly #heard: string[];
  readonly #ended = new AbortController();
  #send: Send | undefined;
  #relaying: Promise<void> | undefined;

  constructor(
    private readonly state: StateFolder,
    private readonly request: WorkRequest,
  ) {
    this.#heard = idsOf(request.brief.comments);
  }

  readonly start = (send: Send): void => {
    this.#send = send;
    // Whatever stops the relay, the workflow gives the remaining comments in another turn.
    this.#relaying ??= this.#relay().catch(() => undefined);
  };

  /** Resolves to the ids of all comments that the agent was given, in its prompt or later. */
  async stop(): Promise<string[]> {
    this.#ended.abort();
    await this.#relaying;
    return this.#heard;
  }

  async #relay(): Promise<void> {
    const { agent, brief } = this.request;
    const feed = new CommentFeed(this.state, brief.context.run);
    for (;;) {
      for (const comment of await feed.readNew()) {
        if (this.#heard.includes(comment.id) || !(await this.#send?.(midTurnComment(comment)))) continue;
        this.#heard.push(comment.id);
        new RunLog(this.state, brief.context.run).step(
          brief.task.id,
          `${agent} has got the comment of ${comment.from}`,
        );
      }
      await sleep(POLL_INTERVAL_MS, undefined, { signal: this.#ended.signal });
    }
  }
}
