const SOURCE = /\.(?:[cm]?[jt]sx?|py|go|rs|java|kt|scala|groovy|rb|php|cs|swift|dart|exs|c|cc|cpp|sh|bats)$/;
const TEST_FOLDER = /(?:^|\/)(?:tests?|specs?|__tests__|e2e)\//i;
/** Files in these folders can look like tests, but they are input for tests, or other people's code. */
const NEVER_RUN = /(?:^|\/)(?:node_modules|vendor|testdata|fixtures?|__fixtures__|__snapshots__|__mocks__)\//;
const TEST_NAMES = [
  /[._-](?:test|spec)\.\w+$/,
  /(?:^|\/)(?:test_[^/]*\.(?:py|rb)|tests\.(?:py|rs)|test\.[cm]?[jt]s)$/,
  /(?:Tests?|[a-z]IT)\.(?:java|kt|scala|groovy|php|cs|swift)$/,
  /\.bats$/,
];

/** Whether the path is a source file that has the name of a test, or lies in a folder of tests. */
export function isTestFile(path: string): boolean {
  return hasTestName(path) || (canHoldTests(path) && TEST_FOLDER.test(path));
}

/** A folder of tests also holds helpers. Only the name shows that a file itself is a test. */
export function hasTestName(path: string): boolean {
  return canHoldTests(path) && TEST_NAMES.some((name) => name.test(path));
}

export function canHoldTests(path: string): boolean {
  return SOURCE.test(path) && !NEVER_RUN.test(path);
}
