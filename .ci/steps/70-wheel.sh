# The package must work outside the checkout, from a wheel built from its sdist and from git.
root=$PWD
reuse=-Ccmake.define.NXS_GENERATED=$GENERATED
uv build --python python3 --out-dir "$SCRATCH/dist" "$reuse" .
# Cython does not run again, so it would not notice a missing source.
if git ls-files _ext generators | grep -vxFf <(tar tf "$SCRATCH"/dist/*.tar.gz | cut -d/ -f2-); then
    echo "the files above are missing from the sdist" >&2
    exit 1
fi
cd "$SCRATCH"
python3 -m venv installed
(cd "$root" && install_extras "$SCRATCH/installed")
for source in dist/*.whl "git+file://$root"; do
    installed/bin/pip install -q "$reuse" "$source"
    installed/bin/nx-simplex signature --json | installed/bin/python -W error -c '
import importlib.resources, json, sys
import networkx as nx
import nx_simplex as nxs
assert json.load(sys.stdin)["almost_simplices"]["8"] == 172
assert nxs.simplex_counts(nx.complete_graph(4))[3] == 1
assert importlib.resources.files(nxs).joinpath("py.typed").is_file()'
    installed/bin/pip uninstall -qy nx-simplex
done
