#!/usr/bin/env bash
# Builds the site in build/web and the npm package in build/npm. `./setup.sh web` installs Debian's part, and runs this.
set -euo pipefail
source "$(dirname "$0")/toolchain.sh"
cd "$(dirname "$0")/../../.."

if [[ ! -e $toolchain/complete ]]; then
  if ! command -v micromamba >/dev/null; then
    echo "Emscripten comes from conda-forge, through micromamba, which is not on the PATH. Install it, and try again." >&2
    exit 1
  fi
  echo "Installing Emscripten $emscripten_version in $toolchain"
  rm -rf "$toolchain"
  micromamba create --yes --quiet --prefix "$toolchain" --override-channels --channel conda-forge \
    "emscripten=$emscripten_version" 'nodejs>=24'
  touch "$toolchain/complete"
fi

if [[ ! -e $libraries/complete ]]; then
  rm -rf "$libraries"
  interpreter/web/tools/libraries.sh "$libraries"
  touch "$libraries/complete"
fi

mkdir -p build/wasm
ln -sfn "$libraries" build/wasm/libraries
emcmake cmake -S interpreter/web -B build/wasm >/dev/null
cmake --build build/wasm --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"

cd interpreter/web
[[ node_modules/.package-lock.json -nt package-lock.json ]] || with_node npm ci --ignore-scripts --no-audit --no-fund
with_node node tools/bundle.ts
