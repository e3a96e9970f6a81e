# Where the tools of the web build are, for the scripts that source this. They are shared by all checkouts.
emscripten_version=4.0.9
toolchain=${XDG_CACHE_HOME:-$HOME/.cache}/flowrel/emscripten-$emscripten_version
# A change to the recipe gives the libraries a new folder.
libraries=$toolchain-libraries-$(sha256sum <"$(dirname "${BASH_SOURCE[0]}")/libraries.sh" | cut -c 1-12)

# The toolchain's bin/ stays off the PATH, since its compilers and linker would hide the system's.
export PATH=$toolchain/lib/emscripten-$emscripten_version:$PATH EMSDK_PYTHON=$toolchain/bin/python3
# Runs a command with the toolchain's Node.js, which is new enough to run TypeScript.
with_node() { PATH=$toolchain/bin:$PATH "$@"; }
