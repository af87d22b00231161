"""HiGHS as this project uses it."""

from collections.abc import Callable

import highspy


def new_model() -> highspy.Highs:
    make: Callable[[], highspy.Highs] = highspy.Highs
    model = make()
    model.silent()
    # A threaded solve in a parent hangs the workers that it forks.
    model.setOptionValue("threads", 1)
    return model
