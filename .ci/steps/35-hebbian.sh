# The Hebbian network, simulated for real. Brian2 limits NumPy, so it gets its own environment.
environment=$SCRATCH/hebbian
uv venv --python python3 "$environment"
uv pip install --python "$environment" "$(linux_wheel)[hebbian]" pytest
tests=$PWD/tests/generators/hebbian
cd "$environment"
# Brian2 reads this file. The networks are small, so optimising their code would take most of the time.
cat >brian_preferences <<END
codegen.cpp.extra_compile_args_gcc = ["-w", "-O0", "-g0"]
codegen.runtime.cython.cache_dir = "$environment/compiled"
END
PYTEST_ADDOPTS= bin/python -m pytest -q "$tests"
