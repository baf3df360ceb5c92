# The README's two commands, exactly as it gives them. uv installs their libraries sooner than pip
# would, and adds the programs that the tests compare with.
python3 -m venv .venv
UV_COMPILE_BYTECODE=1 install_extras .venv test
uv pip install --python .venv pyflagser pyflagsercount
export SKBUILD_BUILD_DIR=$SCRATCH/build
bash -ec "$(grep -m1 '^python3 .*nx-simplex signature' README.md)"
touch "$SCRATCH/built"
bash -ec "$(grep -m1 '^python3 .*pytest' README.md)"
if find "$SKBUILD_BUILD_DIR/kernels" -name '*.o' -newer "$SCRATCH/built" | grep .; then
    echo "the second command compiled the files above again" >&2
    exit 1
fi
