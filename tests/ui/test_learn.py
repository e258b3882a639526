import re

import pytest

from probdom.lesson import STEPS
from tests.ui.visiting import visit, words


@pytest.mark.parametrize(
    ("step", "part"), [(s, p + 1) for s, topics in STEPS.items() for p in range(len(topics))]
)
def test_a_step_reveals_its_answer_only_after_a_prediction(step, part):
    assert not re.search("Right|The answer", words(visit("learn", step=step, part=part).markdown))
    assert re.search("Right|The answer", words(visit("learn", step=step, part=part, guess=1).markdown))
