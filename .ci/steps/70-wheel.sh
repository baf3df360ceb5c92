# The package must work outside the checkout, from a wheel built from its sdist and from git.
# Later steps reuse the wheel in $SCRATCH/dist.
root=$PWD
.venv/bin/pip install -q build
# Optimising is most of a build's time, and the first step has tested the optimised kernels.
unoptimised=-Ccmake.define.CMAKE_CXX_FLAGS_RELEASE=-O0
.venv/bin/python -m build $unoptimised --outdir "$SCRATCH/dist" . >"$SCRATCH/build.log" 2>&1 ||
    { cat "$SCRATCH/build.log"; exit 1; }
cd "$SCRATCH"
python3 -m venv installed
for source in dist/*.whl "git+file://$root"; do
    installed/bin/pip install -q $unoptimised "$source"
    installed/bin/nx-simplex signature --json | installed/bin/python -W error -c '
import importlib.resources, json, sys
import networkx as nx
import nx_simplex as nxs
assert json.load(sys.stdin)["almost_simplices"]["8"] == 172
assert nxs.simplex_counts(nx.complete_graph(4))[3] == 1
assert importlib.resources.files(nxs).joinpath("py.typed").is_file()'
    installed/bin/pip uninstall -qy nx-simplex
done
