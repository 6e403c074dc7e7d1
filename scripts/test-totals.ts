/** Adds up vitest's JSON reports and prints `N passed, N failed`. Whatever did not run counts as failed. */
import { existsSync, readFileSync } from 'node:fs';

interface VitestReport {
  readonly testResults: readonly { status: string; assertionResults: readonly { status: string }[] }[];
}

let passed = 0;
let failed = 0;
for (const path of process.argv.slice(2)) {
  if (!existsSync(path)) {
    failed++;
    continue;
  }
  const report = JSON.parse(readFileSync(path, 'utf8')) as VitestReport;
  for (const { status, assertionResults: tests } of report.testResults) {
    const good = tests.filter((test) => test.status === 'passed').length;
    passed += good;
    // A file can fail outside its tests: in an import or a hook.
    failed += Math.max(tests.length - good, status === 'passed' ? 0 : 1);
  }
}
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
