// How each language declares tests and switches them off. The patterns get a line without its indentation.
import { canHoldTests, isTestFile } from './test-files.js';

export interface TestSyntax {
  extension: RegExp;
  /** Whether tests can be in any source file. */
  inline?: boolean;
  comment: RegExp;
  /** The quotes of strings that can have several lines. */
  longQuotes?: string[];
  /** The group `name` holds the name. */
  test: RegExp;
  suite?: RegExp;
  /** A function that is not a test. A skip inside it says nothing about the suite around it. */
  helper?: RegExp;
  /** A line that belongs to the next declaration. */
  annotation?: RegExp;
  /** An annotation that makes a test of the helper below it. */
  testAnnotation?: RegExp;
  /** An annotation that makes a helper of a function that has the name of a test. */
  helperAnnotation?: RegExp;
  /** Switches a test off from its annotations or its declaration. The text of strings is removed first. */
  skipMark: RegExp | null;
  /** Switches a test off from inside its body. */
  skipCall?: RegExp;
  /** Switches off the whole file from its top level. */
  skipFile?: RegExp;
  /** Switches off all other tests. */
  focus?: RegExp;
}

const JAVASCRIPT: TestSyntax = {
  extension: /\.[cm]?[jt]sx?$/,
  comment: /^\/\/+/,
  longQuotes: ['`'],
  // The second form is the line that ends the table of `test.each`.
  test: /^(?:(?:await )?(?:t\.test|[xf]?it|x?test|x?specify)(?!\.(?:describe|step))(?:\.\w+(?:\(.*\))?){0,3}|\](?: as const)?\)|`)\(\s*(?<quote>['"`])(?<name>(?:\\.|(?!\k<quote>)[^\\])+)/,
  suite:
    /^(?:test\.)?(?:[xf]?describe|x?context|suite)(?:\.\w+(?:\(.*\))?){0,3}\(\s*(?<quote>['"`])(?<name>(?:\\.|(?!\k<quote>)[^\\])+)/,
  annotation: /^(?:x?it|x?test|x?describe)(?:\.\w+)*\.(?:each|for)(?:\(\[|`)$/,
  skipMark:
    /^x(?:it|test|specify|describe|context)\b|^[\w. ]+\.(?:skip|skipIf|runIf|todo|fixme|fails|failing)\b|"",\s*\{[^{}]*\b(?:skip|todo)\b(?!:\s*(?:false|undefined))|^\w+\(""\);?$/,
  skipCall: /^(?:if \(.*\) (?:\{ )?)?(?:return )?(?:t|this|ctx|context|test)\.(?:skip|todo|fixme)\(/,
  focus: /^(?:(?:it|test|describe|context|suite|specify)(?:\.\w+)*\.only\b|f(?:it|describe)\("")/,
};

const PYTHON: TestSyntax = {
  extension: /\.py$/,
  comment: /^#+/,
  longQuotes: ['"""', "'''"],
  test: /^(?:async )?def (?<name>test\w*)\(/,
  suite: /^class (?<name>\w+)/,
  helper: /^(?:async )?def (?!set_?up)(?<name>\w+)\(/i,
  annotation: /^@\w/,
  helperAnnotation: /^@(?:\w+\.)*(?:fixture|route|command)\b/,
  skipMark: /^@(?:\w+\.)*(?:skip\w*|xfail|expectedFailure)\b/,
  skipCall:
    /^(?:if .*: )?(?:pytest\.(?:skip|xfail)\(|self\.skipTest\(|raise (?:unittest\.)?SkipTest\b|pytestmark\b.*\.(?:skip|xfail))/,
  skipFile: /^(?:pytestmark\b.*\.(?:skip|xfail)|pytest\.skip\(|raise (?:unittest\.)?SkipTest\b)/,
};

const GO: TestSyntax = {
  extension: /_test\.go$/,
  comment: /^\/\/+/,
  test: /^(?:func (?:\([^)]*\) )?(?=(?:Test(?!Main\()|Fuzz)\w*\()|t\.Run\("(?=[^"]+",))(?<name>\w+(?=\()|[^"]+)/,
  skipMark: null,
  skipCall: /^(?:if .* \{ )?(?:t|f|\w+\.T\(\))\.Skip(?:f|Now)?\(/,
  skipFile: /^\/\/go:build ignore$/,
};

const RUST: TestSyntax = {
  extension: /\.rs$/,
  inline: true,
  comment: /^\/\/(?![/!])/,
  test: /^#\[(?:\w+::)*test\].* fn (?<name>\w+)/,
  helper: /^(?:pub(?:\(\w+\))? )?(?:async )?fn (?<name>\w+)/,
  annotation: /^#\[/,
  testAnnotation: /^#\[(?:\w+::)*(?:test|rstest|test_case|quickcheck)\b/,
  skipMark: /#\[(?:ignore\b|cfg_attr\(.*\bignore\b)/,
};

const JUNIT: TestSyntax = {
  extension: /\.(?:java|kt)$/,
  comment: /^\/\/+/,
  test: /^(?:@Test\b.* (?:void|fun) |public void (?=test))(?<name>\w+)\(/,
  suite: /^(?:(?:public|static|final|abstract|internal|inner) )*class (?<name>\w+)/,
  helper: /^(?:(?:public|protected|private|static|final|suspend) )*(?:void|fun) `?(?<name>(?<=`)[^`]+|\w+)`?\s*\(/,
  annotation: /^@\w/,
  testAnnotation: /^@(?:\w+\.)*(?:Test|ParameterizedTest|RepeatedTest|TestTemplate)\b/,
  skipMark: /@(?:\w+\.)*(?:Disabled\w*|Ignore)\b|@Test\(.*\benabled\s*=\s*false/,
  skipCall: /^(?:Assum\w+\.)?assume(?:True\(false|False\(true)\b/,
};

const RSPEC: TestSyntax = {
  extension: /\.rb$/,
  comment: /^#+/,
  test: /^(?:(?:[xf]?(?:it|specify|example|scenario)|test|(?:skip|pending)(?=.* do$))[ (](?<quote>['"])|def (?=test_))(?<name>(?<!['"])\w+|(?:\\.|(?!\k<quote>)[^\\])+)/,
  suite:
    /^(?:RSpec\.)?[xf]?(?:describe|context|feature)[ (](?<quote>['"]?)(?<name>(?<!['"])[\w:]+|(?:\\.|(?!\k<quote>)[^\\])+)/,
  skipMark: /^(?:RSpec\.)?x\w+|^(?:skip|pending)\b|,\s*(?::(?:skip|pending)\b|(?:skip|pending):(?!\s*false))|^it ""$/,
  skipCall: /^(?:before \{ )?(?:skip|pending)(?:$|\(| ['"}]| if | unless )/,
  focus: /^(?:RSpec\.)?f(?:it|describe|context)[ (]|^(?:it|describe|context)\b.*,\s*(?::focus\b|focus: true)/,
};

export function syntaxOf(path: string): TestSyntax | undefined {
  const syntax = [JAVASCRIPT, PYTHON, GO, RUST, JUNIT, RSPEC].find(({ extension }) => extension.test(path));
  return (syntax?.inline ? canHoldTests(path) : isTestFile(path)) ? syntax : undefined;
}
