# The test command, exactly as the README gives it. uv installs its libraries sooner than pip would,
# and adds the programs that the tests compare with.
python3 -m venv .venv
UV_COMPILE_BYTECODE=1 install_extras .venv test
uv pip install --python .venv pyflagser pyflagsercount
command=$(grep -m1 '^python3 .*pytest' README.md)
SKBUILD_BUILD_DIR=$SCRATCH/build bash -ec "$command"
