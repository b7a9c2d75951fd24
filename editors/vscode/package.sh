#!/usr/bin/env bash
# Builds the VS Code extension. Usage: package.sh [OUT.vsix]   (default: tac.vsix beside this script)
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
out=${1:-$here/tac.vsix}
[[ $out == /* ]] || out=$PWD/$out
mkdir -p "$(dirname "$out")"

# shellcheck source=editors/support/install.sh
source "$here/../support/install.sh"

cd "$here"
need_npm_packages
npm run --silent build
npx --no-install vsce package --no-dependencies --allow-missing-repository --skip-license --out "$out"
