// npm runs this after installing a checkout, before packing, and when the package is installed from git.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// It also runs it for `npx pnsurf` in a checkout, which should use the build that is there.
const built = process.env.npm_command === 'exec' && existsSync('dist/cli.js');
if (!built) execSync('npm run build', { stdio: 'inherit' });
