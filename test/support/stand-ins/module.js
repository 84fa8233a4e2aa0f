import { existsSync, readFileSync } from 'node:fs';
import { isWithin, loadHistory, work } from './mini-agent.js';

export default {
  async run({ emit, access, ...turn }) {
    const isKnown = turn.session !== null && existsSync(`${process.env.HOME}/mini-${turn.session}.json`);
    const session = isKnown ? turn.session : crypto.randomUUID();
    const images = turn.images.map(({ path }) => readFileSync(path, 'base64'));
    emit({ type: 'session', id: session });
    try {
      const reply = await work(
        { ...turn, session, images, history: isKnown ? loadHistory(session) : [] },
        {
          usage: (tokens) => emit({ type: 'usage', ...tokens }),
          call(name, input) {
            emit({ type: 'tool', name, detail: input.path });
            return isWithin(access, name, input);
          },
        },
      );
      console.log(reply);
      return { reply };
    } catch (error) {
      const kind = { 401: 'unusable', 429: 'quota', 500: 'outage' }[error.status];
      if (!kind) throw error;
      return { failure: { kind, reason: `got ${error.status}` } };
    }
  },
};
