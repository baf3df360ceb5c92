micromamba create -qy -p "$SCRATCH/newest" --override-channels -c conda-forge --no-pyc python
