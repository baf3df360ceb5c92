# graph-tool is on conda-forge and not on PyPI. Its only build for Python 3.11 needs AVX-512; that
# for 3.13 runs on any x86-64 processor.
micromamba create -qy -p "$SCRATCH/graph-tool" --override-channels -c conda-forge --no-pyc \
    python=3.13 graph-tool-base
