import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { apiReport } from '../../scripts/api-report.js';
import { shell } from '../support/command.js';
import { CHECKOUT, scratch } from '../support/scratch.js';

test('every export, member, flag and error code of the release is still there', () => {
  const released = readFileSync(join(CHECKOUT, 'test/release/api.txt'), 'utf8').trim().split('\n');
  const now = new Set(apiReport(CHECKOUT));
  expect(released).toEqual(expect.arrayContaining(['convert --offset VALUE', 'pnsurf ErrorCode: "folded"']));
  expect(released.filter((fact) => !now.has(fact))).toEqual([]);
});

test('publint and attw find no fault in the packed package', async () => {
  const folder = scratch();
  await shell(
    `cp -r dist samples package.json README.md LICENSE NOTICE.md ${folder}
    (cd ${folder} && npm pkg delete scripts && npm pack --silent)
    npx publint run ${folder}/*.tgz --strict
    npx attw ${folder}/*.tgz --profile esm-only --no-definitely-typed`,
    CHECKOUT,
  );
});
