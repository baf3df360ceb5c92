# Every kernel is built for 64-bit Arm. Under QEMU, the NEON and portable builds then pass the tests
# of counting and of the analyses that share its rows.
source .ci/other_build.sh
folder=$SCRATCH/aarch64
arm=(-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64
    -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DPython_INCLUDE_DIR="$SCRATCH/arm/include/python3.11")
build_into "$folder" all "${arm[@]}" -DCMAKE_CXX_FLAGS=-O0
# The kernel with the vector code is optimised; all of them would take too long.
build_into "$folder" "count_enumeration_neon count_enumeration_portable" -DCMAKE_CXX_FLAGS=-O2
install_into "$folder"
for source in _ext/*/*.pyx generators/*/*.pyx; do
    module=${source#*/}
    readelf -h "$folder/nx_simplex/_kernels/${module%.pyx}"[._]*so | grep 'Machine: *AArch64' >/dev/null
done

cd "$folder"
python=(env PYTHONPATH="$SCRATCH/arm-packages"
    qemu-aarch64 -L /usr/aarch64-linux-gnu "$SCRATCH/arm/bin/python3.11")
"${python[@]}" -m pytest -q -m "not (slow or full_speed or native)" -k "not (avx or networkx)" \
    tests/counting/test_{counts,local_rows,instruction_sets}.py \
    tests/counting/test_sharing.py::test_methods_agree_on_small_dense_graphs \
    tests/algorithms/test_{maximal,motifs}.py
