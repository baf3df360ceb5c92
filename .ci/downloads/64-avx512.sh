micromamba create -qy -p "$SCRATCH/simde" --override-channels -c conda-forge simde=0.8.2
