#!/usr/bin/env bash
# Installs what is missing on Debian 12 or a relative, and builds build/flowrel.
#   ./setup.sh          then answers one question, and says what to try next
#   ./setup.sh test     then builds the Python package too, and runs the tests
#   ./setup.sh mpi      installs Open MPI too, and builds build/flowrel-mpi
#   ./setup.sh web      installs Emscripten too, and builds the web page in build/web and the npm package in build/npm
#   ./setup.sh python   only installs, with what pip needs to build the Python package
#   ./setup.sh tools    only installs, with the formatter, the linters, the fuzzers' compiler and a browser too
set -euo pipefail
cd "$(dirname "$0")"

build_packages=(cmake g++ make libboost-dev libgmp-dev libfmt-dev libtbb-dev coinor-libclp-dev tao-pegtl-dev libcli11-dev libedit-dev
  libpugixml-dev libzip-dev libutf8proc-dev libxlsxwriter-dev nlohmann-json3-dev graphviz libgtest-dev)
python_packages=(python3-dev pybind11-dev python3-pybind11 python3-setuptools python3-wheel python3-pip python3-venv)
mpi_packages=(libopenmpi-dev openmpi-bin)
test_packages=(git dpkg-dev file "${mpi_packages[@]}" "${python_packages[@]}" python3-pytest python3-networkx
  python3-pandas python3-ipykernel python3-nbclient)
# Of the libraries, these are only headers. The others are compiled to WebAssembly from their sources.
web_packages=(cmake gcc make dpkg-dev libboost-dev tao-pegtl-dev libcli11-dev libedit-dev nlohmann-json3-dev)
tool_packages=(clang-16 clang-format-16 clang-tidy-16 libclang-rt-16-dev python3-flake8 python3-mypy chromium
  ccache ninja-build mold)

install() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is no Debian system, so nothing is installed. The build needs its equivalents of: $*" >&2
    return
  fi
  local missing=() package as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing: ${missing[*]}"
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

build() {
  cmake --build build --parallel "$(nproc)" "$@"
}

greet() {
  printf '\nflowrel is built. How likely is a 4 x 4 grid, whose links each work 90%% of the time, to carry 2 units?\n\n'
  local question='reliability(grid(4, 4, updown(1, 0.9)), 2)'
  printf "  \$ build/flowrel -e '%s'\n  " "$question"
  build/flowrel -e "$question"
  cat <<'END'

Try next:
  build/flowrel examples/first_model.sfn    a small model, with comments that explain it
  build/flowrel                             the REPL, in which :help lists the functions
  docs/tutorial.md                          ten minutes; docs/python.md is for Python and notebooks
END
}

case "${1:-}" in
  "")
    install "${build_packages[@]}"
    cmake -S . -B build
    build --target flowrel
    greet
    ;;
  test)
    install "${build_packages[@]}" "${test_packages[@]}"
    # Debian's Python packages belong to its own interpreter, which need not be the first on the PATH.
    python=$(command -v dpkg-query >/dev/null && echo /usr/bin/python3 || command -v python3)
    cmake -S . -B build -DFLOWREL_PYTHON=ON -DPython_EXECUTABLE="$python"
    build
    ctest --test-dir build --parallel "$(nproc)" --output-on-failure --label-exclude slow
    ;;
  mpi)
    install "${build_packages[@]}" "${mpi_packages[@]}"
    cmake -S . -B build
    build --target flowrel flowrel-mpi
    ;;
  web)
    install "${web_packages[@]}"
    interpreter/web/tools/build.sh
    cat <<'END'

The site is in build/web. To open it, run this and go to http://localhost:8000
  python3 -m http.server --bind 127.0.0.1 --directory build/web
docs/web.md says how to publish it, and how to pack the command line for Node.js.
END
    ;;
  python)
    install "${build_packages[@]}" "${python_packages[@]}"
    ;;
  tools)
    install "${build_packages[@]}" "${test_packages[@]}" "${tool_packages[@]}"
    ;;
  *)
    echo "usage: ./setup.sh [test | mpi | web | python | tools]" >&2
    exit 2
    ;;
esac
