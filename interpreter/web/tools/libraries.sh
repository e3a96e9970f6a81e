#!/usr/bin/env bash
# libraries.sh FOLDER: compiles the libraries that flowrel links to WebAssembly, into FOLDER/include and FOLDER/lib.
# Their sources are those of this system's Debian release. Emscripten must be on the PATH.
set -euo pipefail
prefix=$1
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$prefix/include" "$prefix/lib" "$work/lists/partial"
cd "$work"

# A system that has cleared its lists of packages knows its archives only after an update.
list_archives() {
  apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' 'Label: Debian' 'Component: main' | sort -u
}
[[ -n $(list_archives) ]] || ((EUID != 0)) || apt-get update -qq
list_archives >sources.list
if [[ ! -s sources.list ]]; then
  echo "apt knows no Debian archive to take the libraries' sources from; run apt-get update" >&2
  exit 1
fi
# apt gets a list of sources of its own, so that the system's stays as it is.
apt=(apt-get -qq -o "Dir::Etc::SourceList=$work/sources.list" -o Dir::Etc::SourceParts=- -o "Dir::Cache=$work"
  -o "Dir::State::Lists=$work/lists" -o "APT::Sandbox::User=$(id -un)" -o Acquire::Retries=3)
"${apt[@]}" update
"${apt[@]}" source fmtlib gmp libxlsxwriter libzip pugixml utf8proc zlib >/dev/null

# compile LIBRARY FLAGS FILE...: adds the files to a library. The compiler starts slowly, so each run takes many.
compile() {
  local library=$1 flags=$2 objects
  shift 2
  objects=$(mktemp -d -p "$work")
  # shellcheck disable=SC2086  # the flags are several words
  realpath -z "$@" | (cd "$objects" && xargs -0 -n 24 -P "$jobs" emcc -c -O2 -w -fwasm-exceptions -DNDEBUG \
    -I"$prefix/include" $flags)
  emar qcs "$prefix/lib/lib$library.a" "$objects"/*.o
}

# GMP's own configure script takes minutes under Emscripten, and finds only what is written here. Limbs have 64 bits,
# as the solver needs.
build_gmp() {
  sed -e 's/@GMP_LIMB_BITS@/64/' -e 's/@DEFN_LONG_LONG_LIMB@/#define _LONG_LONG_LIMB 1/' -e 's/@CC@\|@CFLAGS@//' \
    -e 's/@[A-Za-z_]*@/0/' gmp-h.in >"$prefix/include/gmp.h"
  printf '#define %s 1\n' HAVE_{ALLOCA,ALLOCA_H,DOUBLE_IEEE_LITTLE_ENDIAN,INTTYPES_H,LIMB_LITTLE_ENDIAN,LONG_LONG} \
    HAVE_{MEMSET,RAISE,STDINT_H,UINT_LEAST32_T,UNISTD_H} NO_ASM WANT_FFT WANT_TMP_ALLOCA >config.h
  printf '#define %s\n' 'SIZEOF_MP_LIMB_T 8' 'SIZEOF_UNSIGNED 4' 'SIZEOF_UNSIGNED_LONG 4' 'SIZEOF_UNSIGNED_SHORT 2' \
    'SIZEOF_VOID_P 4' 'GMP_MPARAM_H_SUGGEST ""' >>config.h
  cp mpn/generic/gmp-mparam.h .
  for table in bases fac fib jacobitab psqr trialdivtab; do gcc -w "gen-$table.c" -o "gen-$table" -lm; done
  ./gen-bases header 64 0 >mp_bases.h
  ./gen-bases table 64 0 >mpn/generic/mp_bases.c
  ./gen-fac 64 0 >fac_table.h
  ./gen-fib header 64 0 >fib_table.h
  ./gen-fib table 64 0 >mpn/generic/fib_table.c
  ./gen-jacobitab >jacobitab.h
  ./gen-psqr 64 0 >perfsqr.h
  ./gen-trialdivtab 64 8000 >trialdivtab.h
  # Two files hold several functions each, of which a macro picks one.
  for name in popcount hamdist; do
    printf '#define OPERATION_%s 1\n#include "popham.c"\n' "$name" >"mpn/generic/$name.c"
  done
  for name in {and,andn,nand,ior,iorn,nior,xor,xnor}_n; do
    printf '#define OPERATION_%s 1\n#include "logops_n.c"\n' "$name" >"mpn/generic/$name.c"
  done
  mv mpn/generic/{popham,logops_n}.c .
  rm mpn/generic/{sec_*,udiv_w_sdiv.c,div_qr_1[nu]_pi2.c}
  local flags="-D__GMP_WITHIN_GMP -I$PWD"
  compile gmp "$flags" {assert,errno,extract-dbl,invalid,memory,nextprime,primesieve,tal-reent}.c mp_*.c
  for folder in mpn/generic mpz mpq mpf; do compile gmp "$flags" "$folder"/*.c; done
}

build_zlib() {
  cp zlib.h zconf.h "$prefix/include"
  compile z "" {adler32,crc32,deflate,inffast,inflate,inftrees,trees,zutil}.c
}

# Its own CMake script takes over a minute under Emscripten, to write these three files.
build_libzip() {
  printf '#include "zipconf.h"\n' >lib/config.h
  printf '#define HAVE_%s\n' {FILENO,FSEEKO,FTELLO,LOCALTIME_R,MKSTEMP,SNPRINTF,STRCASECMP,STRDUP} \
    {STDBOOL,STRINGS,UNISTD}_H >>lib/config.h
  printf '#define %s\n' 'SIZEOF_OFF_T 8' 'SIZEOF_SIZE_T 4' >>lib/config.h
  sed -E -e 's/\$\{ZIP_(U?INT[0-9]+_T)\}/\L\1/' -e 's/\$\{LIBZIP_TYPES_INCLUDE\}/#include <inttypes.h>/' \
    -e 's/\$\{libzip_\w+\}/0/' -e '/cmakedefine|NULLABLE/d' cmake-zipconf.h.in >"$prefix/include/zipconf.h"
  cp lib/zip.h "$prefix/include"
  of_each_error() { sed -nE "s|^#define ZIP_ER_\w+ [0-9]+\s+/\* (\w) (.*) \*/|$1,|p" lib/zip.h; }
  cat >lib/zip_err_str.c <<END
#include "zipint.h"
enum { N = ZIP_ET_NONE, S = ZIP_ET_SYS, Z = ZIP_ET_ZLIB };
const char* const _zip_err_str[] = {$(of_each_error '"\2"')};
const int _zip_err_type[] = {$(of_each_error '\1')};
const int _zip_nerr_str = sizeof _zip_err_type / sizeof(int);
END
  rm lib/*{aes,bzip2,crypto,uwp,win32,xz}*.c
  compile zip "" lib/*.c
}

build_libxlsxwriter() {
  cp -r include/* "$prefix/include"
  compile xlsxwriter "-DUSE_STANDARD_TMPFILE -DUSE_NO_MD5 -DNOCRYPT" src/*.c third_party/minizip/{ioapi,zip}.c
}

build_fmtlib() {
  cp -r include/fmt "$prefix/include"
  compile fmt "" src/format.cc
}

build_pugixml() {
  cp src/*.hpp "$prefix/include"
  compile pugixml "" src/pugixml.cpp
}

build_utf8proc() {
  cp utf8proc.h "$prefix/include"
  compile utf8proc "" utf8proc.c
}

for name in fmtlib gmp zlib libzip libxlsxwriter pugixml utf8proc; do
  echo "Compiling $name to WebAssembly"
  (
    cd "$name"-*/
    "build_$name"
    { printf '\n==== %s\n\n' "$name" && cat debian/copyright; } >>"$prefix/licences.txt"
  )
done

# These are only headers. The rest of the system's headers must stay out of sight.
for headers in boost CLI histedit.h nlohmann tao; do ln -sfn "/usr/include/$headers" "$prefix/include/$headers"; done
