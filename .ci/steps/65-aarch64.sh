# The portable kernels compile and link for 64-bit Arm. They are not run.
compiler=aarch64-linux-gnu-g++
if ! command -v $compiler >/dev/null; then
    sudo=$( ((EUID == 0)) || echo sudo)
    $sudo apt-get update -qq
    $sudo apt-get install -qqy --no-install-recommends g++-aarch64-linux-gnu >/dev/null
fi
.venv/bin/python -m pip install -q --target "$SCRATCH/tools" Cython cmake

# This Python's headers serve, as both processors are 64-bit and little-endian.
headers=$(.venv/bin/python -c 'import sysconfig; print(sysconfig.get_path("include"))')
build=$SCRATCH/aarch64
export PYTHONPATH=$SCRATCH/tools
cmake=(.venv/bin/python -m cmake)
"${cmake[@]}" -S . -B "$build" --log-level WARNING -DPython_EXECUTABLE="$PWD/.venv/bin/python" \
    -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_CXX_COMPILER=$compiler \
    -DPython_INCLUDE_DIR="$headers" -DCMAKE_CXX_FLAGS=-O0 >/dev/null
"${cmake[@]}" --build "$build" --parallel "$(nproc)" >"$build/log" 2>&1 ||
    { cat "$build/log"; exit 1; }

sources=(_ext/*.pyx generators/*.pyx)
built=$(readelf -h $(ls "$build"/*.so | grep -v _cython_support) | grep -c 'Machine: *AArch64')
echo "$built of ${#sources[@]} kernels were built for aarch64"
((built == ${#sources[@]}))
