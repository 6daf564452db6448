# shellcheck shell=bash
# Set-up shared by the scripts in this folder. Nothing here changes the directory, reads standard
# input or writes to standard output: those belong to the program that the script starts.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
build=$root/build
cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)

# The system's packages serve the system's Python, whichever comes first on the path.
python=$(PATH=/usr/bin:$PATH command -v python3 || echo /usr/bin/python3)
# shellcheck disable=SC2034
python_settings=(DCOMPUTE_PYTHON=ON "Python_EXECUTABLE=$python")

say() { echo "${0##*/}: $*" >&2; }

fail() {
    say "$@"
    exit 1
}

# Prints the first of the alternatives `a|b` that apt can install, or else the last.
offered_package() {
    local name
    for name in ${1//|/ }; do
        [[ $1 == *"|"* && $(LC_ALL=C apt-cache policy "$name") =~ Candidate:\ [0-9] ]] && break
    done
    echo "$name"
}

# Prints the entries of packages.txt, for the given purposes, whose offered package is not installed.
missing_packages() {
    local installed purpose entry
    installed=,$(dpkg-query -W -f '${db:Status-Status} ${Package},')
    while read -r purpose entry; do
        [[ " $* " == *" $purpose "* && $installed != *",installed ${entry%%|*},"* ]] || continue
        [[ $installed == *",installed $(offered_package "$entry"),"* ]] || echo "$entry"
    done <"$root/tools/packages.txt"
}

# install_packages PURPOSE...
# Where there is no apt, CMake names the libraries that are missing.
install_packages() {
    command -v apt-get >/dev/null || return 0
    local entry missing packages=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q)
    missing=$(missing_packages "$@")
    [[ -n $missing ]] || return 0
    if ((EUID == 0)); then
        say "installing missing packages: ${missing//$'\n'/ }"
    else
        command -v sudo >/dev/null || fail "ask an administrator to install: ${missing//$'\n'/ }"
        say "installing missing packages with sudo: ${missing//$'\n'/ }"
        apt=(sudo "${apt[@]}")
    fi
    "${apt[@]}" update || say "could not update every package list; trying with those at hand"
    for entry in $missing; do packages+=("$(offered_package "$entry")"); done
    "${apt[@]}" install -y --no-install-recommends -o DPkg::Lock::Timeout=300 "${packages[@]}" ||
        fail "could not install: ${packages[*]}"
} </dev/null >&2

# configure DIRECTORY [NAME=VALUE]...
# Runs CMake unless the directory already has these settings.
configure() {
    local directory=$1 cache=$1/CMakeCache.txt setting current=true generator=()
    shift
    if [[ -f $cache ]] && ! grep -qxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$cache"; then
        say "$directory was configured in another place; configuring it again"
        rm -rf "$cache" "$directory/CMakeFiles"
    fi
    [[ -f $cache && (-f $directory/build.ninja || -f $directory/Makefile) ]] || current=false
    for setting; do
        $current && [[ $(sed -n "s/^${setting%%=*}:[A-Z]*=//p" "$cache") == "${setting#*=}" ]] ||
            current=false
    done
    $current && return
    [[ ! -f $cache ]] && command -v ninja >/dev/null && generator=(-G Ninja)
    cmake -S "$root" -B "$directory" "${generator[@]}" --log-level=WARNING "${@/#/-D}" || {
        rm -f "$directory/build.ninja" "$directory/Makefile"
        fail "CMake could not configure $directory"
    }
} </dev/null >&2

# build_target TARGET [NAME=VALUE]...
# Silent when nothing changed. The lock lets several scripts start at once, as in a pipeline.
build_target() {
    mkdir -p "$build"
    {
        flock 9
        configure "$build" "${@:2}"
        cmake --build "$build" --target "$1" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$cores}" \
            2>&1 9>&- | sed -u -e '/^ninja: no work to do/d' -e '/Re-checking globbed dir/d' ||
            fail "the build failed"
    } 9>"$build/.lock"
} </dev/null >&2

# run_tests [CTEST ARGUMENT]...
run_tests() {
    # Tests run side by side, so a waiting OpenMP thread must give up its core.
    OMP_WAIT_POLICY=${OMP_WAIT_POLICY:-passive} ctest --test-dir "$build" --output-on-failure \
        --no-tests=error --timeout 600 --parallel "${CTEST_PARALLEL_LEVEL:-$cores}" "$@"
}

# install_from_pypi REQUIREMENT...
# For tools that Debian lacks. They go into the environment $build/pypi.
install_from_pypi() {
    install_packages pypi
    [[ -x $build/pypi/bin/pip ]] || "$python" -m venv "$build/pypi"
    "$build/pypi/bin/pip" install --quiet --disable-pip-version-check "$@" ||
        fail "could not install from PyPI: $*"
} </dev/null >&2
