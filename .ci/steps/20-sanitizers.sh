# The tests of the native code under AddressSanitizer and UBSan, with Cython's bounds checks on.
# An environment with the .venv's libraries, but without its own build of the package.
python3 -m venv --without-pip "$SCRATCH/sanitized"
python=$SCRATCH/sanitized/bin/python
packages=$("$python" -c 'import sysconfig; print(sysconfig.get_path("platlib"))')
.venv/bin/python -c 'import sys; print(*(p for p in sys.path if p.endswith("-packages")), sep="\n")' \
    >"$packages/libraries.pth"
uv pip install --python .venv --no-deps --target "$packages" . \
    -Ccmake.define.NXS_SANITIZE=ON -Cinstall.strip=false

# Python is not instrumented, so the runtimes have to come first. It never frees some memory.
sanitized=(
    env "LD_PRELOAD=$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)"
    ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:malloc_context_size=2
    UBSAN_OPTIONS=print_stacktrace=1 PYTHONSAFEPATH=1 "$python"
)

# A kernel is given an array that claims more memory than it has. Unless that is caught, the
# tests below prove nothing.
if "${sanitized[@]}" -c '
import numpy as np
from nx_simplex.graph import Edges
short = np.lib.stride_tricks.as_strided(np.zeros(1000, np.int64), [1001])
Edges.from_rows(np.array([0, 1001]), short)' 2>"$SCRATCH/canary.log" ||
    ! grep -q "AddressSanitizer: heap-buffer-overflow" "$SCRATCH/canary.log"; then
    cat "$SCRATCH/canary.log"
    echo "the sanitizers missed a read out of bounds" >&2
    exit 1
fi

# Real graphs take too long here, so their tests may skip. --capture=sys lets a report through.
export CI= NX_SIMPLEX_DATA=$SCRATCH/none
pytest=("${sanitized[@]}" -m pytest -q --capture=sys)
"${pytest[@]}" -m "not full_speed" \
    tests/{graph,counting,algorithms,homology,backend/test_backend_*.py,readwrite/formats/test_text.py}
# The generators' slow tests only draw more samples.
"${pytest[@]}" -m "not full_speed and not slow" tests/generators/{test_growth.py,null_models}
