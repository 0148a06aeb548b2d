"""How long the proof runs, from the environment.

With SOAK_STEPS set, the state machine plays that many steps and every sweep takes every level.
Each SOAK_SEED gives other programs, so that the steps of several runs add up.
"""

import os

SOAK_STEPS = int(os.environ.get("SOAK_STEPS", 0))
SOAK_SEED = os.environ.get("SOAK_SEED", "0")
