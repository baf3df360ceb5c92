# The portable kernels compile and link for 64-bit Arm. They are not run.
tools=$SCRATCH/tools
uv pip install --python "$tools" Cython cmake

# This Python's headers serve, as both processors are 64-bit and little-endian.
headers=$(python3 -c 'import sysconfig; print(sysconfig.get_path("include"))')
build=$SCRATCH/aarch64
"$tools/bin/cmake" -S . -B "$build" --log-level WARNING -DPython_EXECUTABLE="$tools/bin/python" \
    -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
    -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DPython_INCLUDE_DIR="$headers" \
    -DCMAKE_CXX_FLAGS=-O0 -DNXS_GENERATED="$GENERATED" >/dev/null
"$tools/bin/cmake" --build "$build" >"$build/log" 2>&1 || { cat "$build/log"; exit 1; }

sources=(_ext/*/*.pyx generators/*/*.pyx)
built=$(readelf -h $(ls "$build"/*.so | grep -v _cython_support) | grep -c 'Machine: *AArch64')
echo "$built of ${#sources[@]} kernels were built for aarch64"
((built == ${#sources[@]}))
