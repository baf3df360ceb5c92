# The AVX-512 kernel is tested on every machine, with its instructions emulated. A processor that has
# them has also run the real ones, in the first step.
source .ci/other_build.sh
folder=$SCRATCH/avx512
emulation="-O1;-Wno-psabi;-I$SCRATCH/simde/include;-include;$PWD/.ci/emulated_avx512.hpp"
build_into "$folder" count_enumeration_avx512 -DNXS_AVX512_FLAGS="$emulation"
kernel=$(echo "$folder"/build/kernels/enumeration_avx512.*.so)
objdump -d "$kernel" | awk '/%zmm/ { print "the emulation uses AVX-512"; exit 1 }'

python=$PWD/.venv/bin/python
packages=$("$python" -c 'import sysconfig; print(sysconfig.get_path("platlib"))')
git ls-files -z nx_simplex tests pyproject.toml | xargs -0 cp --parents -t "$folder"
cp -r "$packages/nx_simplex" "$folder"
cp "$kernel" "$folder/nx_simplex/_kernels/count"
cd "$folder"
# Without `site`, the editable install cannot put its own build first.
PYTHONPATH=$packages "$python" -S - -q -m "not slow and not full_speed" -k avx512 tests/counting <<'END'
import sys

import pytest

from nx_simplex._runtime import instruction_sets

instruction_sets.SUPPORTED = ("portable", "avx2", "avx512")
sys.exit(pytest.main())
END
