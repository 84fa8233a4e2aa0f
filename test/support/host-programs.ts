import which from 'which';

/** Finds a program that the scratch PATH does not have. docs/architecture.md lists these as requirements of the tests. */
export function hostProgram(name: 'ssh-keygen' | 'python3') {
  return which.sync(name, { path: '/usr/local/bin:/usr/bin:/bin:/opt/homebrew/bin' });
}
