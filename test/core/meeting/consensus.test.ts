import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { judge, openObjections, quorumOf, recordComment, recordRound } from '../../../src/core/meeting/consensus.js';
import { openRecord } from '../../../src/core/meeting/record.js';

const RULES = { quorum: null, max_rounds: 5, at_limit: 'weigh' };

const meetingOf = (weights) =>
  openRecord({ guests: [], attendees: weights.map((weight, index) => ({ agent: `a${index}`, weight })) }, 0);

/** `verdicts` has one entry for each attendee. The chair always claims that every objection is settled. */
function holdRound(meeting, verdicts, chairFailure = null) {
  const considered = openObjections(meeting).map(({ id }) => id);
  const answers = considered.map((objection) => ({ objection, answer: 'Settled.' }));
  recordRound(meeting, {
    number: meeting.rounds.length + 1,
    draft: { proposal: 'A draft', tasks: [], answers, converged: true },
    chairFailure,
    considered,
    reviews: meeting.attendees
      .map(({ agent }, index) => ({ agent, verdict: verdicts[index] }))
      .filter(({ verdict }) => verdict !== 'absent'),
  });
}

const objectors = (meeting) => openObjections(meeting).map(({ author }) => author);
const personObjects = (meeting) =>
  recordComment(meeting, { id: crypto.randomUUID(), from: 'a0', content: 'No.', blocking: true, at: 0 });

describe('in any meeting', () => {
  const verdict = fc.constantFrom('accept', 'accept', 'amend', 'object', 'object', 'absent');
  const scripts = fc.record({
    weights: fc.array(fc.constantFrom(1, 1.2, 1.3, 1.5, 100), { minLength: 1, maxLength: 7 }),
    rounds: fc.array(fc.array(verdict, { minLength: 7, maxLength: 7 }), { minLength: 5, maxLength: 5 }),
    rules: fc.record({
      quorum: fc.option(fc.integer({ min: 1, max: 7 })),
      max_rounds: fc.integer({ min: 1, max: 5 }),
      at_limit: fc.constantFrom('weigh', 'dissent', 'ask'),
    }),
  });

  function hold({ weights, rounds, rules }) {
    const meeting = meetingOf(weights);
    const outcomes = [];
    for (const verdicts of rounds) {
      holdRound(meeting, verdicts);
      outcomes.push(judge(meeting, rules));
      if (outcomes.at(-1)) break;
    }
    const held = rounds.slice(0, outcomes.length);
    const lastVerdicts = weights.map((_, index) => held.map((round) => round[index]).findLast((v) => v !== 'absent'));
    const present = held.at(-1).filter((verdict, index) => index < weights.length && verdict !== 'absent');
    return { meeting, outcome: outcomes.at(-1), lastVerdicts, present };
  }

  const always = (check) => () => fc.assert(fc.property(scripts, (script) => void check(hold(script), script)));

  test(
    'an objection is open exactly while it is the latest verdict of its author',
    always(({ meeting, lastVerdicts }) => {
      const expected = lastVerdicts.flatMap((word, index) => (word === 'object' ? `a${index}` : []));
      expect(objectors(meeting).toSorted()).toEqual(expected);
    }),
  );

  test(
    'there is consensus exactly when a quorum has reviewed and nobody still objects',
    always(({ outcome, lastVerdicts, present }, { weights, rules }) => {
      const needed = Math.min(weights.length, rules.quorum ?? Math.floor(weights.length / 2) + 1);
      expect(outcome === 'consensus').toBe(present.length >= needed && !lastVerdicts.includes('object'));
    }),
  );

  test(
    'the meeting ends by the round limit, and overrules no objection before the limit',
    always(({ meeting, outcome }, { rules }) => {
      const isAtLimit = meeting.rounds.length === rules.max_rounds;
      expect(meeting.rounds.length).toBeLessThanOrEqual(rules.max_rounds);
      expect(['consensus', 'no_quorum', ...(isAtLimit ? ['dissent', 'escalated'] : [])]).toContain(outcome);
    }),
  );

  test(
    'weights affect only the outcome at the round limit',
    always(({ meeting, outcome }, script) => {
      const equal = hold({ ...script, weights: script.weights.map(() => 1) });
      expect(equal.meeting.rounds.length).toBe(meeting.rounds.length);
      expect(equal.outcome === 'consensus').toBe(outcome === 'consensus');
    }),
  );

  test(
    'open objections are ordered by weight',
    always(({ meeting }) => {
      const weights = openObjections(meeting).map(({ weight }) => weight);
      expect(weights).toEqual(weights.toSorted((a, b) => b - a));
    }),
  );
});

test.for([
  ['weigh', [1.5, 1, 1.2], ['accept', 'accept', 'object'], 'dissent'],
  ['weigh', [1.5, 1], ['object', 'accept'], 'escalated'],
  ['weigh', [0.1, 0.2, 0.3], ['accept', 'accept', 'object'], 'escalated'],
  ['weigh', [1, 1.2, 100], ['accept', 'object', 'absent'], 'escalated'],
  ['dissent', [1.5, 1], ['object', 'accept'], 'dissent'],
  ['ask', [100, 1], ['accept', 'object'], 'escalated'],
])(
  'at the round limit, the rule %s with weights %j and verdicts %j gives %s',
  ([at_limit, weights, verdicts, outcome]) => {
    const meeting = meetingOf(weights);
    holdRound(meeting, verdicts);
    expect(judge(meeting, { ...RULES, max_rounds: 1, at_limit })).toBe(outcome);
  },
);

test("a person's objection stays open until a chair answers it, even if the person has an attendee's name", () => {
  const meeting = meetingOf([1]);
  personObjects(meeting);
  holdRound(meeting, ['accept'], 'the chair crashed');
  expect(judge(meeting, RULES)).toBeNull();
  holdRound(meeting, ['accept']);
  expect(judge(meeting, RULES)).toBe('consensus');
});

test("a person's objection is never outweighed by agents", () => {
  const meeting = meetingOf([100]);
  holdRound(meeting, ['accept']);
  personObjects(meeting);
  expect(judge(meeting, { ...RULES, max_rounds: 1, at_limit: 'dissent' })).toBe('escalated');
});

test.for([
  [1, null, 0, 1],
  [2, null, 0, 2],
  [4, null, 0, 3],
  [5, null, 0, 3],
  [3, 2, 0, 2],
  [2, 5, 0, 2],
  [2, null, 1, 1],
  [2, null, 2, 1],
  [2, 2, 1, 2],
])(
  'of %i attendees, with the quorum set to %s and %i excused, %i must answer',
  ([invited, quorum, excused, needed]) => {
    const absent = [{ excused: false }, ...Array(excused).fill({ excused: true })];
    expect(quorumOf({ attendees: Array(invited), guests: [], absent }, { quorum })).toBe(needed);
  },
);

test('a guest who is present counts towards a configured quorum', () => {
  const meeting = { attendees: Array(2), guests: ['user001'], absent: [] };
  expect(quorumOf(meeting, { quorum: 3 })).toBe(2);
  expect(quorumOf({ ...meeting, absent: [{ agent: 'user001' }] }, { quorum: 3 })).toBe(3);
  expect(quorumOf(meeting, { quorum: 1 })).toBe(1);
});
