# The variables and functions that every step has.

# tests/conftest.py then turns a skipped test into a failure, unless it is for want of the folder
# of real graphs.
export CI=true
# These tests run in the environments of their own steps.
export PYTEST_ADDOPTS="--ignore=tests/interop/test_graph_tool.py \
--ignore=tests/generators/hebbian/test_hebbian_simulation.py -p no:cacheprovider"

# Without bytecode, each of the many new processes would compile its libraries again.
unset PYTHONDONTWRITEBYTECODE

# Caches last for one run. Builds happen under TMPDIR, where ccache takes them all for the same.
export TMPDIR=$SCRATCH UV_CACHE_DIR=$SCRATCH/uv CCACHE_DIR=$SCRATCH/ccache CCACHE_BASEDIR=$SCRATCH
export CMAKE_CXX_COMPILER_LAUNCHER=ccache
# The first step's build folder, whose C++ saves later builds from running Cython.
GENERATED=$([[ ! -d $SCRATCH/build ]] || echo "$SCRATCH/build")
export GENERATED

uv() { "$SCRATCH/tools/bin/uv" --quiet "$@"; }

# install_extras ENVIRONMENT EXTRA...: what the package and these extras require.
install_extras() { python3 .ci/requirements.py "${@:2}" | uv pip install --python "$1" -r -; }

# Prints the path of the wheel for Linux, which serves every Python. The first caller builds it.
linux_wheel() {
    (flock 9 && [[ -d $SCRATCH/wheel ]] || .ci/wheels "$SCRATCH/wheel" linux >&2) 9>"$SCRATCH/wheel.lock"
    ls "$SCRATCH"/wheel/*.whl
}

# leave_checkout FOLDER: goes there with the tests, so that the source cannot hide an installed package.
leave_checkout() {
    mkdir -p "$1"
    git ls-files -z tests docs pyproject.toml | xargs -0 cp --parents -t "$1"
    cd "$1"
}

# quick_tests PYTHON ARGUMENT...: in an environment without the peers, whose tests may then skip.
quick_tests() { CI= NX_SIMPLEX_DATA=none "$1" -m pytest -q -m "not slow" "${@:2}"; }

apt_install() {
    local sudo
    sudo=$( ((EUID == 0)) || echo sudo)
    flock 9 # Another step may be installing too.
    $sudo apt-get update -qq
    $sudo apt-get install -qqy --no-install-recommends "$@" >/dev/null
} 9>"$SCRATCH/apt.lock"
