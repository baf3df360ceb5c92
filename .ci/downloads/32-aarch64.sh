apt_install g++-aarch64-linux-gnu qemu-user

# A Python for 64-bit Arm, with the package's requirements.
micromamba create -qy -p "$SCRATCH/arm" --platform linux-aarch64 --override-channels \
    -c conda-forge --no-pyc python=3.11
(python3 .ci/requirements.py && echo pytest) | uv pip install --python "$SCRATCH/tools" -r - \
    --python-platform aarch64-manylinux_2_28 --python-version 3.11 --only-binary :all: \
    --target "$SCRATCH/arm-packages"
# Bytecode is the same on every processor, and slow to make under emulation.
python3 -m compileall -qq "$SCRATCH"/arm-packages/{networkx,_pytest,numpy,scipy/sparse} || true
