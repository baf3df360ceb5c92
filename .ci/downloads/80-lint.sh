micromamba create -qy -p "$SCRATCH/actionlint" --override-channels -c conda-forge actionlint
