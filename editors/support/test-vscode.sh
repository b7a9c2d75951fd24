#!/usr/bin/env bash
# VS Code's part of editors/test. Takes a scratch folder.
set -euo pipefail

# shellcheck source=editors/support/install.sh
source editors/support/install.sh
need_debian_package chromium chromium fonts-dejavu-core
need_code_server

screenshots=${TAC_SCREENSHOTS:+$(realpath -m "$TAC_SCREENSHOTS")}

cd editors/vscode
export TAC_VSIX=$1/tac.vsix
./package.sh "$TAC_VSIX" >/dev/null
npm run --silent lint
CHROMIUM=$(command -v chromium)
export CHROMIUM TMPDIR=$1
npm test --silent
if [[ -n $screenshots ]]; then
  npx --no-install tsx test/screenshots.ts "$screenshots"
fi
