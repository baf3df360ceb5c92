# NetworkX's own tests and doctests of the functions that the backend serves, run through it.
python=$PWD/.venv/bin/python
networkx=$("$python" -c 'import networkx; print(networkx.__path__[0])')
log=$SCRATCH/networkx-suite.log
cd "$SCRATCH"

# Calls that the backend declines, and the functions that build the tests' graphs, fall back.
NETWORKX_TEST_BACKEND=simplex NETWORKX_FALLBACK_TO_NX=True "$python" -m pytest -q \
    -c /dev/null --rootdir "$networkx" --confcutdir "$networkx" -p no:cacheprovider \
    --log-file "$log" --log-file-level DEBUG --doctest-modules \
    "$networkx"/algorithms/{cluster.py,tests/test_cluster.py,triads.py,tests/test_triads.py}

# A fallback passes the tests too, so the dispatcher's log has to show who answered.
for name in triangles transitivity clustering average_clustering triadic_census; do
    served=$(grep -c "Using backend 'simplex' for call to .$name'" "$log" || true)
    echo "$name: $served calls reached the backend"
    ((served > 0))
done
if grep -E "Backend 'simplex' (can't run|raised)" "$log" |
    grep -vE 'because: (weights|multigraphs) are not supported'; then
    echo "the backend declined the calls above, which it should serve"
    exit 1
fi
