#!/usr/bin/env bash
# Neovim's part of editors/test. Takes a scratch folder.
set -euo pipefail

# shellcheck source=editors/support/install.sh
source editors/support/install.sh
need_debian_package luacheck lua-check
need_neovim

cd editors/neovim
luacheck --quiet --no-color .
XDG_STATE_HOME=$1 nvim --clean --headless -l test/run.lua "$1"
