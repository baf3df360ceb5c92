# tests/interop/test_graph_tool.py against the real graph-tool, which is on conda-forge and not on PyPI.
# Its only build for Python 3.11 needs AVX-512; that for 3.13 runs on any x86-64 processor.
environment=$SCRATCH/graph-tool
micromamba create -qy -p "$environment" --override-channels -c conda-forge \
    python=3.13 graph-tool-base pip
python=$environment/bin/python
"$python" -m pip install -q pytest -r <(python3 .ci/requirements.py plot)
# The kernels must be built again for this Python. Unoptimised, that is several times quicker.
"$python" -m pip install -q --no-deps -Ccmake.define.CMAKE_CXX_FLAGS_RELEASE=-O0 .
# Keep the source folder, which has no kernels, from hiding the installed package.
export PYTHONSAFEPATH=1
NX_SIMPLEX_NO_SKIPS=1 "$python" -m pytest -q tests/interop/test_graph_tool.py | tee "$SCRATCH/graph-tool.log"
if grep -q skipped "$SCRATCH/graph-tool.log"; then exit 1; fi

# The newest NetworkX may need a newer Python than the other steps have.
"$python" -c 'import networkx; print("NetworkX", networkx.__version__)'
"$python" -m pytest -q tests/backend/test_backend.py tests/backend/test_backend_clustering.py
