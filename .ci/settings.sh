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

uv() { "$SCRATCH/tools/bin/uv" --quiet "$@"; }

# install_extras ENVIRONMENT EXTRA...: what the package and these extras require.
install_extras() { python3 .ci/requirements.py "${@:2}" | uv pip install --python "$1" -r -; }

apt_install() {
    local sudo
    sudo=$( ((EUID == 0)) || echo sudo)
    flock 9 # Another step may be installing too.
    $sudo apt-get update -qq
    $sudo apt-get install -qqy --no-install-recommends "$@" >/dev/null
} 9>"$SCRATCH/apt.lock"
