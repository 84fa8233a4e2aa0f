// The watchdog of one repository's service. Argument: the repository's root.
import { watch } from '../src/service/watchdog.js';
import { StateFolder } from '../src/state/state-folder.js';

const say = (text: string) =>
  console.log(JSON.stringify({ time: new Date().toISOString(), from: 'watchdog', msg: text }));

say(`Stopping: ${await watch(new StateFolder(process.argv[2] ?? ''), say)}`);
process.exit();
