// How test runners and compilers print a failure.

export interface FailureFormat {
  /** The first line. If it names a test, the group `name` holds the name. */
  heading: RegExp;
  /** Failures of tests come first, because a test that passes can print something that looks like any other error. */
  isTest?: boolean;
  /** The body is the blank lines and the lines that are indented more than the heading, and also these lines. */
  alsoBody?: RegExp;
  /** With this, the body is every line up to one that matches, whatever its indentation. */
  until?: RegExp;
  /** The first line of the message. By default, it is the first line of the body. */
  message?: RegExp;
  /** The end of the message and the start of what the test printed. */
  captured?: RegExp;
  /** The heading is a failure only if a line of the body matches. */
  needs?: RegExp;
  /** A line which shows that this is a suite that failed only because of its tests. */
  suite?: RegExp;
  /** A line which shows that the process crashed, so the reason is above the heading. */
  crash?: RegExp;
  /** Several headings in a row have one body. */
  sharesBody?: boolean;
  /** The runner's summary gives a fuller name. */
  hasShortName?: boolean;
}

const NODE_TAP: FailureFormat = {
  heading: /^\s*not ok \d+(?!.* # (?:TODO|SKIP|todo|skip)\b) (?:- )?(?<name>.+)/,
  isTest: true,
  message: /^\s*(?:error|message):/,
  suite: /^\s*failureType: '(?:subtestsFailed|cancelledByParent)'/,
  crash: /^\s*error: 'test failed'$/,
};

const NODE_SPEC: FailureFormat = {
  heading: /^\s*✖ (?<name>.+) \([\d.]+ms\)$/,
  isTest: true,
  needs: /\S/,
  suite: /^\s*'\d+ subtests? failed'$/,
  crash: /^\s*'test failed'$/,
};

const JEST: FailureFormat = {
  heading: /^ {2}● (?!Console$)(?:Test suite failed to run$|(?<name>.+))/,
  isTest: true,
};

const VITEST: FailureFormat = {
  // Jest in colour starts a file in the same way, but with only the path.
  heading: /^ FAIL {2}(?:(?<name>.+ > .+)|.+ \[ .+ \]$)/,
  isTest: true,
  until: /^⎯{3}/,
  sharesBody: true,
};

const PYTEST: FailureFormat = {
  heading: /^_+ (?:ERROR collecting .+|(?:ERROR at \w+ of )?(?<name>[^\s_].*)) _+$/,
  isTest: true,
  until: /^=+ .+ =+$/,
  message: /^E {2}/,
  captured: /^-+ Captured /,
  hasShortName: true,
};

export const GO: FailureFormat = {
  heading: /^\s*--- FAIL: (?<name>\S+) \(/,
  isTest: true,
  alsoBody: /^(?:panic: |\[signal |goroutine \d|created by |\t|\S+\(.*\)$)/,
  // Go prints a log line and an error in the same way, so only the words can tell them apart.
  message: /^panic: |\b(?:got|want|wanted|expected|unexpected|error|failed|mismatch)\b/i,
};

const CARGO: FailureFormat = {
  heading: /^---- (?<name>.+) stdout ----$/,
  isTest: true,
  until: /^(?:failures|successes):$/,
  message: /^(?:thread '.*panicked at |Error: |note: test did not panic|error(?:\[E\d+\])?: )/,
  captured: /^stack backtrace:$/,
};

const SUREFIRE: FailureFormat = {
  heading: /^(?!.*Tests run:)(?:\[ERROR\] )?(?<name>\S.*?) (?:--)? Time elapsed: .*<<< (?:FAILURE|ERROR)!$/,
  isTest: true,
  until: /^(?:\[(?:INFO|WARNING|ERROR)\]|Running |Results ?:)/,
  captured: /^$/,
};

const OTHER_ERRORS: FailureFormat[] = [
  // tsc
  { heading: /^(?:\S.*(?:\(\d+,\d+\):|:\d+:\d+ -) )?error TS\d+: /, alsoBody: /^\d+ / },
  // rustc
  { heading: /^error(?:\[E\d+\])?: /, alsoBody: /^(?:\d+ +[|+~-]|\.\.\.|help: |note: )/, needs: /^\s*--> / },
  // go build and go vet
  { heading: /^(?:vet: )?\S+\.go:\d+:\d+: / },
  // javac, alone and under Maven, and C compilers
  { heading: /^(?:\S+:\d+: (?:fatal )?error: |\[ERROR\] \S+:\[\d+,\d+\] )/ },
  // A Go program that crashes or times out
  { heading: /^(?:panic|fatal error): /, until: /^(?:FAIL\b|exit status )/ },
  // A Rust panic whose output is not captured
  { heading: /^thread '.*panicked at /, until: /^(?:$|note: |test |stack backtrace:)/ },
  // An error that Vitest caught outside a test
  { heading: /^⎯+ (?:Unhandled Rejection|Uncaught Exception|Unhandled Error|Startup Error) ⎯/, until: /^⎯{3}/ },
];

export const FORMATS = [NODE_TAP, NODE_SPEC, JEST, VITEST, PYTEST, GO, CARGO, SUREFIRE, ...OTHER_ERRORS];

/** Lines that name a failed test without its message: those of pytest, and that of Cargo. */
export const NAME_LINES = [
  /^(?:FAILED|ERROR) (?<name>\S+\.py::[^\s[]+(?:\[.*?\](?= - |$))?)/,
  /^(?<name>[^\s:]+\.py::.+) (?:FAILED|ERROR)(?: +\[ *\d+%\])?$/,
  /^test (?<name>.+?)(?: - should panic)? \.\.\. FAILED$/,
];

/** The line in which a runner counts its failures. */
export const TOTALS =
  /^(?:[#ℹ] fail [1-9]|\s*Tests:? +\d+ failed|(?:=+ )?\d+ (?:failed|errors?)\b.* in [\d.]+s|test result: FAILED|FAIL\t|(?:\[ERROR\] )?Tests run: .*Skipped: \d+$)/;

/** Stack frames of a runner or a runtime, which say nothing about the project. */
export const RUNTIME_FRAME =
  /^\s+(?=\S)(?:at )?(?:[^()]*\()?node:[\w/]+:\d+:\d+\)?$|^\s+at (?:java\.base\/|org\.junit\.|org\.apache\.maven\.|.*node_modules\/(?:@?jest|@?vitest))/;
