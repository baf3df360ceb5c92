# The package must work outside the checkout: from its wheel with no compiler, its sdist and git.
root=$PWD
wheel=$(linux_wheel)
[[ $wheel == *-abi3-manylinux_* ]]
uv build --python python3 --sdist --out-dir "$SCRATCH/dist" .
# Cython does not run again, so it would not notice a missing source.
if git ls-files _ext generators | grep -vxFf <(tar tf "$SCRATCH"/dist/*.tar.gz | cut -d/ -f2-); then
    echo "the files above are missing from the sdist" >&2
    exit 1
fi
cd "$SCRATCH"
python3 -m venv installed
(cd "$root" && install_extras "$SCRATCH/installed")

check() {
    installed/bin/nx-simplex signature --json | installed/bin/python -W error -c '
import importlib.resources, json, sys
import networkx as nx
import nx_simplex as nxs
assert json.load(sys.stdin)["almost_simplices"]["8"] == 172
assert nxs.simplex_counts(nx.complete_graph(4))[3] == 1
assert importlib.resources.files(nxs).joinpath("py.typed").is_file()'
    installed/bin/pip uninstall -qy nx-simplex
}
PATH=/nowhere installed/bin/pip install -q --only-binary :all: "$wheel"
check
for source in dist/*.tar.gz "git+file://$root"; do
    installed/bin/pip install -q -Ccmake.define.NXS_GENERATED="$GENERATED" "$source"
    check
done
