import numpy as np
import pytest

from bridgelife._planning.engine.waiting_line import WaitingLine

ACCOUNTS = 6


@pytest.mark.parametrize("jobs", [0, 1, 7, 600])
@pytest.mark.parametrize("scores", [1, 5, 10**6], ids=["all tied", "many ties", "no ties"])
def test_money_goes_as_it_would_down_a_sorted_list(jobs, scores):
    rng = np.random.default_rng([jobs, scores])
    account, standing = rng.integers(ACCOUNTS, size=jobs), rng.integers(4, size=jobs, dtype=np.int8)
    score, asked = rng.integers(scores, size=jobs) / 3, rng.integers(9, size=jobs) * 100.0
    share_of_all = np.array([0, 0.1, 0.5, 0.9, 1, 2])
    money = (np.bincount(account, asked, ACCOUNTS) * share_of_all).round()

    given, left = WaitingLine(account, standing, score, ACCOUNTS).hand_down(money, asked)

    expected, purse = np.zeros(jobs), money.copy()
    for job in sorted(range(jobs), key=lambda job: (standing[job], -score[job])):
        expected[job] = min(asked[job], purse[account[job]])
        purse[account[job]] -= expected[job]
    assert given.tolist() == expected.tolist()
    assert left.tolist() == purse.tolist()
