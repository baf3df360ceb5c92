# The conversions, against the real graph-tool.
python=$SCRATCH/graph-tool/bin/python
# The kernels must be compiled again for this Python. Unoptimised, that is several times quicker.
uv pip install --python "$python" pytest pandas '.[plot]' -Ccmake.define.NXS_PORTABLE=ON \
    -Ccmake.define.NXS_GENERATED="$GENERATED" -Ccmake.define.CMAKE_CXX_FLAGS_RELEASE=-O0
# The backend is tested too, as the newest NetworkX may need a newer Python than other steps have.
"$python" -c 'import networkx; print("NetworkX", networkx.__version__)'
# Keep the source folder, which has no kernels, from hiding the installed package.
PYTHONSAFEPATH=1 PYTEST_ADDOPTS= "$python" -m pytest -q tests/interop tests/backend
