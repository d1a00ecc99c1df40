// Builds dist/ wherever npm prepares the package: in a clone, before packing, and on an install from a git URL.
// It is JavaScript because it may run before the compiler is installed.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

// All output goes to stderr, since scripts read the tarball's name from the stdout of `npm pack`.
const toStderr = { stdio: [0, 2, 2] };

// The build tools are missing on `npm pack` in a fresh clone, and in the clone that a global install makes.
if (!existsSync("node_modules/typescript")) {
  execSync("npm ci --global=false --prefix=. --include=dev --ignore-scripts --no-audit --no-fund", toStderr);
}
execSync("npm run --silent build", toStderr);
