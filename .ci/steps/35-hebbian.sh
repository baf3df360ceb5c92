# The Hebbian network, simulated for real. Brian2 limits NumPy, so it gets its own environment.
environment=$SCRATCH/hebbian
uv venv --python python3 "$environment"
uv pip install --python "$environment" -Ccmake.define.NXS_GENERATED="$GENERATED" '.[hebbian]' pytest
# Keep the source folder, which has no kernels, from hiding the installed package.
PYTHONSAFEPATH=1 PYTEST_ADDOPTS= "$environment/bin/python" -m pytest -q tests/generators/hebbian
