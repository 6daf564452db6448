#!/usr/bin/env bash
# Usage: package_test.sh BUILD_FOLDER COMPILER
# Installs the build outside the checkout, and uses it there as a stranger would.
set -euo pipefail
build=$1
compiler=$2
examples=$(dirname "$(readlink -f "$0")")/../docs/examples
pi_digest=d44e2dba39a378de3f41dace85394c8a02130e8442a61e91f3a8dd8e406f6
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

check_pi() { "$1" pi --digits 10000 | sha256sum | grep -q "^$pi_digest"; }

cmake --install "$build" --prefix "$work/prefix" >/dev/null
check_pi prefix/bin/dcompute
find prefix -type f -name '*.a' -printf '%f\n' | diff <(echo libdcompute.a) -

cmake -S "$examples" -B examples -G Ninja -DCMAKE_PREFIX_PATH="$work/prefix" \
    -DCMAKE_CXX_COMPILER="$compiler" -DCMAKE_CXX_FLAGS="-Wall -Wextra -Werror" >/dev/null
cmake --build examples
for expected in "$examples"/*.out; do
    "examples/$(basename "$expected" .out)" | diff "$expected" -
done

PKG_CONFIG_PATH=$(dirname "$(find "$work/prefix" -name dcompute.pc)")
export PKG_CONFIG_PATH
for pair in digits:dcompute equations:dcompute-solve; do
    read -ra flags <<<"$(pkg-config --cflags --libs "${pair#*:}")"
    "$compiler" -std=c++20 "$examples/${pair%:*}.cpp" "${flags[@]}" -o example
    ./example | diff "$examples/${pair%:*}.out" -
done
[[ $(ldd example) != *libdcompute* ]]
# Only a user of the solver links FLINT.
[[ $(pkg-config --libs dcompute) != *flint* && $(ldd examples/digits) != *flint* ]]

# C takes either library, and C++ finds all of its interface in the shared one.
shared=$(find "$work/prefix" -name libdcompute.so)
export LD_LIBRARY_PATH=${shared%/*}
for package in dcompute dcompute-shared; do
    read -ra flags <<<"$(pkg-config --cflags --libs $package)"
    cc -std=c99 -pedantic -Wall -Wextra -Werror "$examples/replace_mpfr.c" "${flags[@]}" -o example
    ./example | diff "$examples/replace_mpfr.out" -
done
[[ $(ldd example) == *"libdcompute.so.1 => $work"* ]]
for name in digits balls ranges equations; do
    "$compiler" "examples/CMakeFiles/$name.dir/$name.cpp.o" "${flags[@]}" -o example
    ./example | diff "$examples/$name.out" -
done
# It exports what the archive defines outside dcompute::detail, and of that what public templates call.
functions() { nm -C --defined-only "$@" | sed -n 's/^[0-9a-f]* T //; T; s/@.*//; p' | sort -u; }
public='dcompute(_|::(?!detail::(?!call\(std|interval_)))'
functions "${shared%.so}.a" | grep -P "^$public" | diff - <(functions -D "$shared")
nm -DC --defined-only "$shared" | cut -c20- | grep -vP "^([a-z ]+ for )?$public" | diff <(echo DCOMPUTE_1) -

groff -man -Tascii -ww -P-cbou prefix/share/man/man1/dcompute.1 >manual 2>warnings
diff /dev/null warnings
grep -q -- --checkpoint manual

# shellcheck disable=SC1091
source prefix/share/bash-completion/completions/dcompute
COMP_WORDS=(dcompute range --bo) COMP_CWORD=2
_dcompute
[[ ${COMPREPLY[*]} == --box ]]

cpack --config "$build/CPackConfig.cmake" -B "$work/deb" >/dev/null
needs=$(dpkg-deb --field deb/dcompute_*.deb Depends)
[[ $needs == *libgomp* && $needs == *libarchive* && $needs == *libflint* && $needs != *-dev* ]]
[[ $(dpkg-deb --field deb/libdcompute-dev_*.deb Depends) == *libdcompute1*libgmp-dev* ]]
dpkg-deb --extract deb/dcompute_*.deb root
[[ ! -e root/usr/include && -z $(find root -name 'libdcompute*') ]]
dpkg-deb --extract deb/libdcompute1_*.deb root
dpkg-deb --extract deb/libdcompute-dev_*.deb root
shared=$(find root -name libdcompute.so)
cc "$examples/replace_mpfr.c" -Iroot/usr/include "$shared" -lmpfr -o example
LD_LIBRARY_PATH=${shared%/*} ./example | diff "$examples/replace_mpfr.out" -
check_pi root/usr/bin/dcompute
