# The test command, exactly as the README gives it.
command=$(grep -m1 '^python3 .*pytest' README.md)
bash -ec "$command"
