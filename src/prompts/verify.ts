import { bullets, clip, code, fenced, paragraphs, unique } from '../core/text.js';
import type { VerifyRequest } from '../core/turns/requests.js';
import type { Finding } from '../core/verify/findings.js';
import { codeList, commentsSection, replyLanguage, requestFolder, section, teamKnowledge } from './parts.js';
import { earlierRunSection } from './person.js';
import type { SharedNotes } from './shared-notes.js';
import { withSharedPrefix } from './shared-prefix.js';

interface Background {
  diff: string;
  shared: SharedNotes;
  hasShell: boolean;
}

const WHAT_COUNTS = paragraphs(
  'A finding is a real fault, which the person who made the request would want fixed before they merge:',
  bullets([
    'The change misses or contradicts a requirement or an example of the request.',
    'Something that worked before now breaks or behaves differently, and the request did not ask for that.',
    'The new code crashes or gives a wrong result on input that its users will plausibly give it.',
  ]),
  'These are not findings: style, naming, structure, missing tests, a design that you would have chosen instead, a sensible ' +
    'choice where the request is open, a fault that was there before, and parts of the request that belong to other tasks.',
  'Nobody looks at this change as closely after you, but each finding costs a repair. So report the faults that its users are ' +
    'most likely to meet, rarely more than four, also if the author admits them in the reply. If an honest search finds none, an empty list is a good answer.',
);

const HOW_TO_WORK = paragraphs(
  'Changes that pass their own tests often still have a fault or two, and reading alone rarely finds them. The author has tried the obvious cases, so aim elsewhere:',
  bullets([
    'Read the diff for what it assumes: the types, shapes and order of its input, the state it keeps, and what happens halfway through an error. Each assumption is a case to try.',
    'Write one script with a few dozen such cases, run it, and read every result against the request. Include each example of the request exactly as it is written, and a counterexample for each "every", "any", "never" and "always".',
    'Where there is something to compare with (the old code at `HEAD~1`, a round trip, a simple reference), compare on many generated inputs.',
    'Use the change as its users will: on realistic input, through its other callers, and together with existing options.',
    'Follow up what looks odd, and then stop: the change waits for you, and three or four commands are usually enough. Do not fix anything, and do not run the checks.',
  ]),
);

const COMMANDS = paragraphs(
  'Prove each finding with a `command`. Swarm runs it from the root of a clean checkout of the change, and again after the repair.',
  bullets([
    'It must exit with an error now, and with 0 once the fault is fixed in any reasonable way. So assert the behaviour that is required, and never the text of the source.',
    'It must be complete in itself, since no file that you create is kept. Put a script in a here-document.',
    'It must need no network, and change nothing outside the checkout.',
    'Run it before you report it, and make sure that it fails for the reason that you give.',
  ]),
  'Leave `command` empty only for a fault that no command can show, such as documentation that says something false.',
);

export function verifyPrompt(
  { brief, summary, questions = [] }: VerifyRequest,
  { diff, shared, hasShell }: Background,
): string {
  const { context, task, comments } = brief;
  const checks = unique([...context.checks, ...task.checks]);
  const isPart = context.request !== '' && context.request !== task.prompt;
  const answers = questions.flatMap(({ question, answer }) => (answer === null ? [] : `${question}\n${answer}`));
  const prefix = [
    'You verify a change that a coding agent has just made, before it lands. Your working directory is a checkout of it, ' +
      'at `HEAD`. It is thrown away afterwards, so you may change it as you like.',
    section('What counts as a finding', WHAT_COUNTS),
    hasShell
      ? paragraphs(section('How to work', HOW_TO_WORK), section('Commands', COMMANDS))
      : section('How to work', 'You have no shell. Read the change against the request, and leave `command` empty.'),
    teamKnowledge(shared),
    earlierRunSection(brief.earlierRun, { withDiff: false }),
    section('The request', isPart ? context.request : task.prompt, requestFolder(context)),
  ];
  return withSharedPrefix(prefix, [
    isPart &&
      section(
        `The task: ${task.id}`,
        'The change carries out only this part of the request. If the two disagree, the request decides.',
        task.prompt,
      ),
    commentsSection(comments),
    section('What the author asked the person, and their answers', bullets(answers)),
    section('The checks', checks.length > 0 && `Swarm is running these on the change:\n${codeList(checks)}`),
    section("The author's reply", summary && `Its claims are not verified.\n${fenced(summary)}`),
    section('The change', fenced(diff), `${code('git show HEAD')} prints all of it.`),
    replyLanguage(context),
  ]);
}

/** For the author's repair. */
export function findingsSection(findings: readonly Finding[]): string {
  const described = findings.map(({ title, evidence, command, output }, index) =>
    paragraphs(
      `### ${index + 1}. ${title}`,
      clip(evidence, 3000),
      command && `This command fails on your change:\n${fenced(command)}\nIts output:\n${fenced(output)}`,
    ),
  );
  return section(
    'What a verifier found in your change',
    findings.length > 0 &&
      'You have one turn for these. Fix the cause of each, and keep its case as a test in the test suite of the project. ' +
        'Swarm then runs the commands again. If a finding is mistaken, or asks for something that the request rules out, ' +
        'change nothing for it, and say why in your reply. The person will read that.',
    ...described,
  );
}
